package core

import (
	"context"
	"runtime"
	"sync"
	"sync/atomic"
	"time"

	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
	"github.com/lcr-adapter/lcr-adapter/core/internal/search"
)

// Engine answers questions about one graph.
type Engine struct {
	*indexes
	// current is the graph that answers are about. Until a Live changes it, it is the indexed one.
	current *graph.Graph
}

// indexes is what an engine shares with those that differ from it only by an overlay.
type indexes struct {
	graph   *graph.Graph
	options Options
	pins    []graph.Step
	// These repeat what options.Index says, for the paths on which a string comparison would count.
	usesViews, waitsForViews, forwardOnly bool
	// restored says that saved indexes leave Build nothing to do.
	restored bool
	// workers is how many cores Build uses.
	workers int
	// missed says that changes have kept a question from the indexes.
	missed atomic.Bool

	// building admits one Build at a time.
	building sync.Mutex
	// background ends at Close, and makers counts the goroutines that make views.
	background context.Context
	stop       context.CancelFunc
	makers     sync.WaitGroup

	// mu guards the rest. Questions read only the plans that are published under it.
	mu        sync.Mutex
	sets      labelSets
	general   *general
	views     viewCache
	inBuild   bool
	buildTime time.Duration
	rebuilds  int64

	readers readerPool
}

// NewEngine returns an engine that answers at once, by search.
//
// For a graph from [Restore], options that are not set take their saved values,
// and the saved indexes that fit them are in use at once. Build makes only the rest.
func NewEngine(g *Graph, options Options) (*Engine, error) {
	if s, restored := g.arrays.Saved.(*saved); restored {
		return s.newEngine(g.arrays, options)
	}
	return newEngine(g.arrays, options)
}

func newEngine(g *graph.Graph, options Options) (*Engine, error) {
	options, err := options.complete()
	if err != nil {
		return nil, err
	}
	flat, err := g.Flatten(context.Background())
	if err != nil {
		return nil, err
	}
	e := &Engine{&indexes{graph: flat, options: options, general: new(general), workers: runtime.GOMAXPROCS(0)}, flat}
	e.usesViews, e.waitsForViews, e.forwardOnly = options.Index.usesViews(), options.Index == Views, options.Index == BFS
	for _, path := range options.Precompute {
		rules, err := path.rules(e.graph)
		if err != nil {
			return nil, err
		}
		e.pins = append(e.pins, rules.Step)
	}
	e.readers.idle = make([]*Reader, 0, 4*runtime.GOMAXPROCS(0))
	e.background, e.stop = context.WithCancel(context.Background())
	return e, nil
}

// Build makes the precomputed views and then the landmark index, and returns
// when they are in use. Questions may be asked meanwhile. After an error the
// engine still answers, and Build may be called again.
func (e *Engine) Build(ctx context.Context) error {
	if e.restored {
		return nil
	}
	e.building.Lock()
	defer e.building.Unlock()
	start := time.Now()
	e.locked(func() { e.inBuild = true })
	defer e.locked(func() { e.inBuild, e.buildTime = false, time.Since(start) })

	if err := e.precompute(ctx); err != nil {
		return err
	}
	var room int64
	var present *general
	e.locked(func() { room, present = e.options.Memory-e.views.bytes(pinnedOnly), e.general })
	if present.finished && present.bytes <= room {
		return nil
	}
	built, err := buildGeneral(ctx, e.graph, e.options, room, e.workers)
	if err != nil {
		return err
	}
	e.locked(func() {
		e.general = built
		e.evict(e.victims(0, anyRate))
		for set := range e.sets.all() {
			e.publish(set)
		}
	})
	return nil
}

// Graph returns the graph that the engine answers for.
func (e *Engine) Graph() *Graph { return &Graph{e.current} }

func (e *Engine) locked(do func()) {
	e.mu.Lock()
	defer e.mu.Unlock()
	do()
}

// Close stops the building of views and waits until it has. Questions are still answered.
//
// After Close the engine does no work in the background. Its arrays, and so the parts given to
// [Restore], are then read only during a call. Build too leaves nothing running when it
// returns, even if it was cancelled.
func (e *Engine) Close() {
	e.locked(e.stop)
	e.makers.Wait()
}

// Query is a Path made ready for the Engine that prepared it.
type Query struct {
	// quick is where Reachable looks first: the label set's plan, or an empty
	// one if the path has bounds or changed edges that no index knows.
	quick *planSlot
	slot  *planSlot
	set   *labelSet
	// bounded is true for a path with a hop bound or avoided vertices.
	bounded bool
	rules   search.Rules
	engine  *Engine
	detour  detour
}

// Prepare checks a path against the graph. It takes time in proportion to the
// number of labels, so a query that is asked often is worth keeping.
func (e *Engine) Prepare(path Path) (*Query, error) {
	rules, err := path.rules(e.current)
	if err != nil {
		return nil, err
	}
	q := &Query{rules: rules, bounded: rules.Restricted(), engine: e}
	if e.current.Overlay != nil {
		q.detour = e.newDetour(path, &q.rules)
	}
	e.locked(func() { q.set, q.slot = e.labelSet(q.rules.Step) })
	if q.quick = q.slot; q.bounded || q.detour.always {
		q.quick = new(planSlot)
		q.quick.Store(new(plan))
	}
	return q, nil
}

// Status describes the engine now.
func (e *Engine) Status() Status {
	e.mu.Lock()
	defer e.mu.Unlock()
	status := Status{
		Index: e.options.Index, Building: e.inBuild || e.views.making, BuildTime: e.buildTime, Memory: e.options.Memory,
		Landmarks: e.general.landmarks, IndexedLabels: e.general.labels, LandmarkBytes: e.general.bytes, Stopped: e.general.stopped,
		ViewBytes: e.views.bytes(pinnedOrNot), ViewsBuilt: e.views.built, ViewsEvicted: e.views.evicted,
		Answered: e.readers.totals(), Rebuilds: e.rebuilds,
	}
	if overlay := e.current.Overlay; overlay != nil {
		status.OverlayEdges = overlay.Size
	}
	for _, set := range e.views.resident {
		status.Views = append(status.Views, describe(set.step, set.view, set.pinned))
	}
	return status
}
