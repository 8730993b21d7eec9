package core

import (
	"context"
	"runtime"
	"slices"
	"time"
)

// Rebuild folds the overlay into new indexes now. They are put in use even if
// some failed, unless the context has ended.
func (l *Live) Rebuild(ctx context.Context) error {
	l.rebuildMu.Lock()
	defer l.rebuildMu.Unlock()
	old, _ := l.restartBacklog()
	next, err := old.successor(ctx)
	if next != nil {
		defer old.Close()
		// The long backlog is replayed while writers carry on, and only what they add under the lock.
		_, backlog := l.restartBacklog()
		next = next.replay(backlog)
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	if next != nil {
		next = next.replay(l.backlog)
		next.named.Store(old.named.Load())
		earlier := old.Status()
		earlier.Rebuilds++
		next.locked(func() { next.earlier = earlier })
		l.engine.Store(next)
	}
	l.backlog = nil
	return err
}

// restartBacklog returns the current engine and the backlog so far, and records the changes after them.
func (l *Live) restartBacklog() (*Engine, []Changes) {
	l.mu.Lock()
	defer l.mu.Unlock()
	backlog := l.backlog
	l.backlog = []Changes{}
	return l.Engine(), backlog
}

func (e *Engine) replay(backlog []Changes) *Engine {
	for _, changes := range backlog {
		next, err := e.apply(changes)
		if err != nil {
			panic(err) // an equal graph has accepted the same changes
		}
		e = next
	}
	return e
}

// successor returns an engine with new indexes for e's current graph, and with views
// for the label sets that recur in e's questions. It is nil only if the context ends.
func (e *Engine) successor(ctx context.Context) (*Engine, error) {
	start := time.Now()
	flat, err := e.current.Flatten(ctx)
	if err != nil {
		return nil, err
	}
	options := e.options
	named := *e.named.Load()
	options.Progress = nil
	options.Resolve = func(name string) Path { return named[slices.Index(options.PrecomputeNamed, name)] }
	next, err := NewEngine(&Graph{flat}, options)
	if err != nil {
		return nil, err
	}
	next.workers = max(1, runtime.GOMAXPROCS(0)-1)
	err = next.Build(ctx)
	for _, step := range e.views.Recurring() {
		if q, err := next.Prepare(pathOf(step)); err == nil {
			select {
			case <-next.views.Request(q.entry):
			case <-ctx.Done():
			}
		}
	}
	if ctx.Err() != nil {
		next.Close()
		return nil, ctx.Err()
	}
	if err != nil {
		next.rebuildErr = err.Error()
		if next.rebuildErr != e.rebuildErr && options.Warn != nil {
			options.Warn("rebuild: " + next.rebuildErr)
		}
	}
	next.locked(func() { next.buildTime = time.Since(start) })
	return next, err
}
