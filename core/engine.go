package core

import (
	"cmp"
	"context"
	"runtime"
	"sync"
	"sync/atomic"
	"time"

	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
	"github.com/lcr-adapter/lcr-adapter/core/internal/indexset"
	"github.com/lcr-adapter/lcr-adapter/core/internal/ledger"
	"github.com/lcr-adapter/lcr-adapter/core/internal/product"
	"github.com/lcr-adapter/lcr-adapter/core/internal/search"
	"github.com/lcr-adapter/lcr-adapter/core/internal/viewcache"
)

// Engine answers questions about one graph.
type Engine struct {
	*shared
	// current is the graph that answers are about. Until a Live changes it, it is the indexed one.
	current *graph.Graph
}

// shared is what engines have in common that differ only by an overlay.
type shared struct {
	graph   *graph.Graph // the indexed one
	options Options
	// named has the latest path of each name in options.PrecomputeNamed. The graph may lack some of its labels.
	named atomic.Pointer[[]Path]
	// These repeat what options.Index says, for the paths on which a string comparison would be too slow.
	usesViews, waitsForViews, forwardOnly bool
	// limited says that the process had a memory limit when the engine was made.
	limited bool
	// budget is options.Memory, or less if that yields to the limit.
	budget int64
	// restored says that saved indexes leave Build nothing to do.
	restored bool
	// workers is how many cores Build uses.
	workers int
	// overlayUsed says that some query could not use the indexes because of a change.
	overlayUsed atomic.Bool
	views       *viewcache.Cache[plan]
	readers     readerPool

	// buildMu admits one Build at a time.
	buildMu sync.Mutex
	// mu guards the rest, and is taken before the view cache's lock. Questions never take it.
	mu        sync.Mutex
	indexes   *indexset.Set
	building  bool
	buildTime time.Duration
	// earlier is the status of the engine that this one replaced, so that totals do not fall at a rebuild.
	earlier Status
	// roomAfterBuild is set by a build that the memory limit has cut down.
	roomAfterBuild int64
	// rebuildErr is the text of the error of the rebuild that made the engine, if it had one.
	rebuildErr string
}

// NewEngine returns an engine that answers at once, by search.
//
// For a graph from [Restore], options that are not set take their saved values,
// and the saved indexes that fit them are in use at once. Build makes only the rest.
func NewEngine(g *Graph, options Options) (*Engine, error) {
	options.limitsMemory = options.Memory == 0
	if s, restored := g.arrays.Saved.(*saved); restored {
		return s.newEngine(g.arrays, options)
	}
	return newEngine(g.arrays, options)
}

func newEngine(g *graph.Graph, options Options) (*Engine, error) { return newEngineWith(g, options, 0) }

// newEngineWith leaves a budget that yields to the limit at least the size of the indexes that exist already.
func newEngineWith(g *graph.Graph, options Options, savedBytes int64) (*Engine, error) {
	options, err := options.complete(g)
	if err != nil {
		return nil, err
	}
	flat, err := g.Flatten(context.Background())
	if err != nil {
		return nil, err
	}
	e := &Engine{&shared{graph: flat, options: options, indexes: new(indexset.Set), workers: runtime.GOMAXPROCS(0)}, flat}
	e.usesViews, e.waitsForViews, e.forwardOnly = options.Index.usesViews(), options.Index == Views, options.Index == BFS
	limit := ledger.Refresh()
	e.limited, e.budget = limit != ledger.Unlimited, options.Memory
	if options.limitsMemory {
		e.budget = min(e.budget, max(savedBytes, limit/budgetDivisor))
	}
	e.views = viewcache.New(flat, e.budget, e.waitsForViews, planner(e.indexes))
	if e.limited {
		ledger.AddPool(e.shared, func(s *shared) { s.readers.drain() })
		e.views.Limit(e.keptFromBuilds(), func(err error) { e.noteShortage(viewShortage, err) })
	}
	e.named.Store(new(options.Resolve.all(options.PrecomputeNamed)))
	e.options.Resolve = nil
	e.readers.idle = make([]*Reader, 0, 4*runtime.GOMAXPROCS(0))
	return e, nil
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
func (e *Engine) Close() { e.views.Close() }

// Query is a Path made ready for the Engine that prepared it.
type Query struct {
	// plan is where the plan of the query's step is published. Reachable takes its shortcuts from the
	// plan in shortcuts, which is the same one unless the path is restricted or needs the overlay.
	shortcuts, plan *atomic.Pointer[plan]
	entry           *viewcache.Entry[plan]
	restricted      bool
	// provable is the verdict of an index that holds for the query too, or Unknown if neither does.
	provable graph.Verdict
	rules    search.Rules
	engine   *Engine
	overlay  overlayPlan
	// regular is nil for a closure. Otherwise rules has no step, and product is set from the start.
	regular *viewcache.Regular
	product atomic.Pointer[product.Rules]
	// maxHops is the bound as it was given. Even one that no shortest walk reaches may keep an edge out of a subgraph.
	maxHops int
}

// Bytes returns about the memory that keeping the query takes.
func (q *Query) Bytes() int64 {
	// Its steps and the key of its view each have a bit for each label and direction.
	bytes := int64(1024 + q.engine.current.Labels() + 4*len(q.rules.Avoid))
	if q.regular != nil {
		bytes += q.regular.Automaton.Bytes
	}
	return bytes
}

// Prepare checks a path against the graph, and compiles an expression. It takes some microseconds, and more for a great
// number of labels, so a query that is asked often is worth keeping.
func (e *Engine) Prepare(path Path) (*Query, error) {
	if err := path.check(e.current); err != nil {
		return nil, err
	}
	path, regular, err := path.compile(e.current.Labels())
	if err != nil {
		return nil, err
	}
	q := &Query{engine: e, regular: regular, maxHops: path.MaxHops}
	if regular == nil {
		q.rules = path.rules(e.current, 1)
	} else {
		q.rules = path.rules(e.current, regular.Automaton.Sides[0].States())
		q.product.Store(productRules(regular, q.rules.MaxHops, q.rules.Avoid))
	}
	q.classify(path)
	return q, nil
}

// Build makes the precomputed views and then the landmark index, and returns
// when they are in use. Questions may be asked meanwhile. After an error the
// engine still answers, with every index that did not fail, and Build may be called again.
func (e *Engine) Build(ctx context.Context) error {
	if e.restored {
		return nil
	}
	return e.build(ctx)
}

func (e *Engine) build(ctx context.Context) error {
	e.buildMu.Lock()
	defer e.buildMu.Unlock()
	start := time.Now()
	var present *indexset.Set
	e.locked(func() { e.building, present = true, e.indexes })
	defer e.locked(func() { e.building, e.buildTime = false, time.Since(start) })

	account := e.buildAccount(ctx)
	defer account.Close()
	pinErr := e.pinViews(account)
	room := e.budget - e.views.Status().PinnedBytes
	var err error
	if fits := present.Bytes() <= room; ctx.Err() == nil && (!present.Finished || present.CutDown || !fits) {
		var built *indexset.Set
		built, err = e.buildIndexes(account, room)
		if err == nil && (!fits || !built.CutDown || built.Bytes() >= present.Bytes()) {
			e.use(built)
		}
	}
	if ctx.Err() == nil {
		e.noteBuildShortage(account.Refusal())
	}
	return cmp.Or(err, pinErr, ctx.Err())
}

// noteBuildShortage also remembers the room that there was, so that a Live can tell when there is more.
func (e *Engine) noteBuildShortage(cause error) {
	if cause != nil {
		room := e.roomWithoutIndexes()
		e.locked(func() { e.roomAfterBuild = room })
	}
	e.noteShortage(indexShortage, cause)
}

func (e *Engine) buildIndexes(ctx context.Context, room int64) (*indexset.Set, error) {
	o := &e.options
	config := indexset.Config{Memory: room, Landmarks: o.Landmarks, Entries: o.Entries, Workers: e.workers, Progress: o.Progress, Frugal: e.limited}
	switch o.Index {
	case LI, LIPlus:
		return indexset.BuildLI(ctx, e.graph, config, o.Index == LIPlus)
	case Auto:
		config.Memory /= 2 // at least half stays free for views
		fallthrough
	case Pruned:
		return indexset.BuildPruned(ctx, e.graph, config, o.Index == Auto)
	}
	return &indexset.Set{Finished: true}, ctx.Err()
}

// use puts indexes in use, for the queries that exist too.
func (e *Engine) use(indexes *indexset.Set) {
	e.mu.Lock()
	defer e.mu.Unlock()
	e.indexes = indexes
	e.views.Replan(indexes.Bytes(), planner(indexes))
}
