package core

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
)

// Live is a graph that changes. Each batch of changes gives a new [Engine], which
// shares the indexes of the last and keeps the differences in an overlay. In the
// background Live folds the overlay into new indexes, on all cores but one.
//
// Every engine that it hands out answers exactly, for the graph as it was then,
// for as long as anyone holds it. Live is safe for any number of goroutines.
type Live struct {
	engine     atomic.Pointer[Engine]
	rebuilt    func(error)
	stop       context.CancelFunc
	background sync.WaitGroup
	// rebuildMu admits one Rebuild at a time, and is taken before mu.
	rebuildMu sync.Mutex
	// urgent says that a change has found no room since the last rebuild.
	urgent atomic.Bool

	// mu admits one writer, and guards the rest.
	mu sync.Mutex
	// backlog is not nil during a rebuild, and holds the changes that it has not seen.
	backlog []Changes
}

// Changes turns one graph into the next, all at once.
type Changes struct {
	// Vertices and Labels are the graph's new size. It never shrinks, so 0 keeps it.
	Vertices, Labels int
	// Remove goes first, then Add. Removing a missing edge and adding a present one change nothing.
	Add, Remove []Edge
	// Declassify and then Classify do the same for the classes of vertices.
	Classify, Declassify []Membership
	// Resolve, unless nil, gives the paths of [Options.PrecomputeNamed] anew. It is called if the
	// changes may bring a label, class or vertex that they name. The next rebuild makes their views.
	Resolve Resolver
}

// NewLive takes over an engine, whose Build may still be running. Unless rebuilt
// is nil, it is called after each background rebuild, with the error if some
// index could not be built. A rebuild under a tight memory limit also calls it halfway, when
// the new arrays are in use: it should then drop all engines but the latest. The caller must call Close.
func NewLive(e *Engine, rebuilt func(error)) *Live {
	ctx, stop := context.WithCancel(context.Background())
	l := &Live{rebuilt: rebuilt, stop: stop}
	l.engine.Store(e)
	l.background.Go(func() { l.keepRebuilding(ctx) })
	l.background.Go(func() { l.keepCompacting(ctx) })
	return l
}

// Engine returns the engine of the graph as it is now.
func (l *Live) Engine() *Engine { return l.engine.Load() }

// Apply makes the changes, or none of them if it fails. It takes time in
// proportion to the degrees of the vertices that they touch. It fails only if
// [Graph.CheckGrowth] does, or if an added edge or membership lies outside the new size.
func (l *Live) Apply(c Changes) error {
	l.mu.Lock()
	defer l.mu.Unlock()
	before := l.Engine()
	next, err := before.apply(c)
	if err != nil {
		return err
	}
	if c.Resolve != nil && before.mayResolveOtherwise(c) {
		next.named.Store(new(c.Resolve.all(next.options.PrecomputeNamed)))
	}
	if l.backlog != nil {
		c.Add, c.Remove, c.Resolve = slices.Clone(c.Add), slices.Clone(c.Remove), nil
		c.Classify, c.Declassify = slices.Clone(c.Classify), slices.Clone(c.Declassify)
		l.backlog = append(l.backlog, c)
	}
	l.engine.Store(next)
	return nil
}

// Close stops all background work, also that of every engine that the Live has handed out, and
// waits until it has. Questions are still answered. From then on the parts given to [Restore]
// are read only during a call: Close does not wait for the caller's own Build, Rebuild or questions.
func (l *Live) Close() {
	l.stop()
	l.background.Wait()
	l.Engine().Close()
}

// apply returns an engine that shares e's indexes and answers for the changed graph.
func (e *Engine) apply(c Changes) (*Engine, error) {
	patched, err := e.current.Patched(c.Vertices, c.Labels, asEdges[graph.Edge](c.Add), asEdges[graph.Edge](c.Remove))
	if err == nil && len(c.Classify)+len(c.Declassify) > 0 {
		patched.Classes, err = classified(patched, c.Classify, c.Declassify)
	}
	if err != nil {
		return nil, err
	}
	return &Engine{e.shared, patched}, nil
}
