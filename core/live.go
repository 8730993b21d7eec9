package core

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"
	"time"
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
	watchers   sync.WaitGroup
	rebuilding sync.Mutex

	// mu admits one writer, and guards the rest.
	mu sync.Mutex
	// backlog is not nil during a rebuild, and holds the changes that it has not seen.
	backlog []Changes
}

// When to rebuild. A rebuild is wasted if more changes follow at once, so it
// rests for a multiple of the time that the last one took.
const (
	restIfMissed = 4
	restIfUnused = 40
	leastRest    = time.Second
	// An overlay of more than this share of the edges does not wait, which bounds its memory.
	overlayShare, leastOverlay = 8, 1 << 16
	lookInterval               = 100 * time.Millisecond
)

// NewLive takes over an engine, whose Build may still be running. Unless rebuilt
// is nil, it is called after each background rebuild, with the error if some
// index could not be built. The caller must call Close.
func NewLive(e *Engine, rebuilt func(error)) *Live {
	ctx, stop := context.WithCancel(context.Background())
	l := &Live{rebuilt: rebuilt, stop: stop}
	l.engine.Store(e)
	l.watchers.Go(func() { l.keepRebuilding(ctx) })
	l.watchers.Go(func() { l.keepCompacting(ctx) })
	return l
}

// Engine returns the engine of the graph as it is now.
func (l *Live) Engine() *Engine { return l.engine.Load() }

// Apply makes the changes, or none of them if it fails. It takes time in
// proportion to the degrees of the vertices that they touch.
func (l *Live) Apply(c Changes) error {
	l.mu.Lock()
	defer l.mu.Unlock()
	next, err := l.Engine().apply(c)
	if err != nil {
		return err
	}
	if l.backlog != nil {
		c.Add, c.Remove = slices.Clone(c.Add), slices.Clone(c.Remove)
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
	l.watchers.Wait()
	l.Engine().Close()
}

// pause reports false if the context ends first.
func pause(ctx context.Context, length time.Duration) bool {
	select {
	case <-ctx.Done():
		return false
	case <-time.After(length):
		return true
	}
}

func (l *Live) keepRebuilding(ctx context.Context) {
	lastEnd, lastClean := time.Now(), time.Now()
	for pause(ctx, lookInterval) {
		e := l.Engine()
		var building bool
		var cost time.Duration
		e.locked(func() { building, cost = e.inBuild, e.buildTime })
		if building || e.current.Overlay == nil || e.current.Overlay.Size == 0 {
			lastClean = time.Now()
			continue
		}
		rest := restIfUnused * cost
		if e.missed.Load() {
			rest = restIfMissed * cost
		}
		rested := time.Since(lastEnd) >= rest && time.Since(lastClean) >= leastRest
		if rested || e.current.Overlay.Size > max(leastOverlay, e.graph.Edges/overlayShare) {
			err := l.Rebuild(ctx)
			if lastEnd, lastClean = time.Now(), time.Now(); l.rebuilt != nil && ctx.Err() == nil {
				l.rebuilt(err)
			}
		}
	}
}

// Rebuild folds the overlay into new indexes now. They are put in use even if
// some failed, unless the context has ended.
func (l *Live) Rebuild(ctx context.Context) error {
	l.rebuilding.Lock()
	defer l.rebuilding.Unlock()
	l.mu.Lock()
	old := l.Engine()
	l.backlog = []Changes{}
	l.mu.Unlock()

	fresh, err := old.successor(ctx)
	if fresh == nil {
		l.mu.Lock()
		defer l.mu.Unlock()
		l.backlog = nil
		return err
	}
	defer old.Close()
	// The first round takes the long backlog while writers carry on, and the second what they added.
	fresh = fresh.catchUp(l.takeBacklog())
	l.mu.Lock()
	defer l.mu.Unlock()
	fresh, l.backlog = fresh.catchUp(l.backlog), nil
	fresh.inheritCounts(old)
	l.engine.Store(fresh)
	return err
}

func (l *Live) takeBacklog() []Changes {
	l.mu.Lock()
	defer l.mu.Unlock()
	taken := l.backlog
	l.backlog = []Changes{}
	return taken
}

func (e *Engine) catchUp(backlog []Changes) *Engine {
	for _, changes := range backlog {
		next, err := e.apply(changes)
		if err != nil {
			panic(err) // an equal graph has taken the same changes
		}
		e = next
	}
	return e
}
