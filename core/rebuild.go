package core

import (
	"context"
	"errors"
	"runtime"
	"slices"
	"time"

	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
	"github.com/lcr-adapter/lcr-adapter/core/internal/indexset"
	"github.com/lcr-adapter/lcr-adapter/core/internal/ledger"
)

// A build takes about so many times the size of its result.
const landmarkBuildFactor, viewBuildFactor = 6, 2

// Rebuild folds the overlay into new indexes now. They are put in use even if
// some failed, unless the context has ended.
//
// If the memory limit has no room for new indexes beside the old, the new arrays are put in use
// first, and search answers until their indexes are built. If it has none for the
// arrays either, the overlay stays, and the error matches memory.ErrShort.
func (l *Live) Rebuild(ctx context.Context) error {
	_, err := l.rebuild(ctx)
	return err
}

// rebuild also reports whether there is a new engine.
func (l *Live) rebuild(ctx context.Context) (replaced bool, err error) {
	l.rebuildMu.Lock()
	defer l.rebuildMu.Unlock()
	start, recurring := time.Now(), l.Engine().recurringPaths()
	index := func(next *Engine) error { return next.buildAsSuccessor(ctx, recurring, start) }
	if l.Engine().hasRoomForSuccessor() {
		return l.replaceEngine(ctx, index)
	}
	replaced, err = l.replaceEngine(ctx, func(*Engine) error { return nil })
	if !replaced {
		return false, err
	}
	// The old arrays are freed once the Live's owner and the running requests have let go of them.
	if l.rebuilt != nil {
		l.rebuilt(nil)
	}
	sleep(ctx, pollInterval)
	return true, index(l.Engine())
}

func (e *Engine) hasRoomForSuccessor() bool {
	if !e.limited {
		return true
	}
	landmarks, views := e.indexBytes()
	wanted := e.current.FlatBytes() + landmarkBuildFactor*landmarks + viewBuildFactor*views
	return !e.options.shortages.has(indexShortage) && e.roomForBuilds(wanted) >= wanted
}

// replaceEngine flattens the graph, lets prepare work on its new engine, and puts that in use with the changes since.
func (l *Live) replaceEngine(ctx context.Context, prepare func(next *Engine) error) (replaced bool, err error) {
	old, _ := l.restartBacklog()
	next, err := old.flattened(ctx)
	if next != nil {
		err = prepare(next)
		if ctx.Err() != nil {
			next.Close()
			next, err = nil, ctx.Err()
		}
	}
	if next != nil {
		defer old.Close()
		// The long backlog is replayed while writers carry on, and only what they add under the lock.
		_, backlog := l.restartBacklog()
		next = next.replayInTurn(ctx, next.netEffect(backlog))
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	if next != nil {
		next = next.replay(next.netEffect(l.backlog))
		next.named.Store(old.named.Load())
		next.continueCounts(old)
		l.engine.Store(next)
	}
	l.backlog = nil
	return next != nil, err
}

func (e *Engine) continueCounts(old *Engine) {
	earlier := old.Status()
	earlier.Rebuilds++
	e.locked(func() { e.earlier = earlier })
}

// restartBacklog returns the current engine and the backlog so far, and records the changes after them.
func (l *Live) restartBacklog() (*Engine, []Changes) {
	l.mu.Lock()
	defer l.mu.Unlock()
	backlog := l.backlog
	l.backlog = []Changes{}
	return l.Engine(), backlog
}

// netEffect returns one change for all, so that a hub's edges are copied only once.
func (e *Engine) netEffect(backlog []Changes) (net Changes) {
	for _, c := range backlog {
		net.Vertices, net.Labels = max(net.Vertices, c.Vertices), max(net.Labels, c.Labels)
	}
	net.Add, net.Remove = lastEdits(backlog, func(c Changes) (_, _ []Edge) { return c.Add, c.Remove })
	net.Classify, net.Declassify = lastEdits(backlog, func(c Changes) (_, _ []Membership) { return c.Classify, c.Declassify })
	net.Add = slices.DeleteFunc(net.Add, e.Graph().Has)
	return net
}

// lastEdits sorts what the backlog adds or removes by which of the two it does last.
func lastEdits[T comparable](backlog []Changes, edits func(Changes) (add, remove []T)) (add, remove []T) {
	present := map[T]bool{}
	for _, c := range backlog {
		added, removed := edits(c)
		for _, item := range removed {
			present[item] = false
		}
		for _, item := range added {
			present[item] = true
		}
	}
	for item, stays := range present {
		if stays {
			add = append(add, item)
		} else {
			remove = append(remove, item)
		}
	}
	return add, remove
}

// replay applies changes that an equal graph has accepted.
func (e *Engine) replay(c Changes) *Engine {
	if c.Vertices+c.Labels+len(c.Add)+len(c.Remove)+len(c.Classify)+len(c.Declassify) == 0 {
		return e
	}
	if e.current.CheckGrowth(c.Vertices, c.Labels, len(c.Add)) != nil && len(c.Remove) > 0 {
		// The graph has never had all the edges at once.
		e, c.Remove = e.replay(Changes{Remove: c.Remove}), nil
	}
	next, err := e.apply(c)
	if err != nil {
		panic(err)
	}
	return next
}

// replayInTurn is replay after a wait for its memory. It goes on without, as the changes have been accepted.
func (e *Engine) replayInTurn(ctx context.Context, c Changes) *Engine {
	if e.limited {
		account := &ledger.Account{Context: ctx}
		defer account.Close()
		_, _ = account.Reserve(ctx, ledger.Need{Bytes: e.changeBytes(c)})
	}
	return e.replay(c)
}

// flattened returns an engine without indexes for e's current graph. It drops e's indexes if only that makes room.
func (e *Engine) flattened(ctx context.Context) (*Engine, error) {
	flat, err := e.flatten(ctx)
	if errors.Is(err, ledger.ErrShort) {
		landmarks, views := e.indexBytes()
		if wanted := e.current.FlatBytes(); landmarks+views > 0 && ledger.Room(wanted, 0)+ledger.Leeway()+landmarks+views >= wanted {
			e.dropIndexes(err)
			flat, err = e.flatten(ctx)
		}
	}
	if ctx.Err() == nil {
		e.noteShortage(rebuildShortage, err)
	}
	if err != nil {
		return nil, err
	}
	return e.successor(flat, func(p Path) Path { return p })
}

func (e *Engine) flatten(ctx context.Context) (*graph.Graph, error) {
	account := &ledger.Account{Context: ctx, CanBePutOff: true}
	defer account.Close()
	// With one reservation for all arrays, it takes its turn among the requests only once.
	if _, err := account.Reserve(ctx, ledger.Need{Bytes: e.current.FlatBytes()}); err != nil {
		return nil, err
	}
	return e.current.Flatten(ctx)
}

func (e *Engine) dropIndexes(cause error) {
	e.use(new(indexset.Set))
	e.views.EvictAll()
	e.locked(func() { e.roomAfterBuild = 0 })
	e.noteShortage(indexShortage, cause)
}

// successor returns an engine without indexes, and with e's options, for a graph in which e's paths are as translate says.
func (e *Engine) successor(flat *graph.Graph, translate func(Path) Path) (*Engine, error) {
	options, named := e.options, *e.named.Load()
	options.Progress, options.Precompute = nil, nil
	options.Resolve = func(name string) Path { return translate(named[slices.Index(options.PrecomputeNamed, name)]) }
	for _, path := range e.options.Precompute {
		options.Precompute = append(options.Precompute, translate(path))
	}
	next, err := newEngine(flat, options)
	if err != nil {
		return nil, err
	}
	next.workers = max(1, runtime.GOMAXPROCS(0)-1)
	e.locked(func() { next.rebuildErr = e.rebuildErr })
	return next, nil
}

// recurringPaths returns the paths that recur in e's questions, but for those within a set of edges.
func (e *Engine) recurringPaths() (paths []Path) {
	for _, subject := range e.views.Recurring() {
		switch regular := subject.Regular; {
		case regular == nil:
			paths = append(paths, pathOf(subject.Step))
		case regular.Within == nil:
			paths = append(paths, Path{Expr: exprOf(regular.Expr)})
		}
	}
	return paths
}

// buildAsSuccessor is Build, and then makes the views of the paths. It warns of an error that the last rebuild did not have.
func (e *Engine) buildAsSuccessor(ctx context.Context, recurring []Path, start time.Time) error {
	err := e.build(ctx)
	for _, path := range recurring {
		if q, err := e.Prepare(path); err == nil {
			select {
			case <-e.views.Request(q.entry):
			case <-ctx.Done():
			}
		}
	}
	var text, before string
	if err != nil {
		text = err.Error()
	}
	e.locked(func() { before, e.rebuildErr, e.buildTime = e.rebuildErr, text, time.Since(start) })
	if text != "" && text != before && ctx.Err() == nil && e.options.Warn != nil {
		e.options.Warn("rebuild: " + text)
	}
	return err
}
