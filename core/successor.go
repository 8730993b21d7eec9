package core

import (
	"context"
	"runtime"
	"slices"
	"time"
)

// successor returns an engine with new indexes for e's current graph, and with
// the views that e's questions have earned. It is nil only if the context ends.
func (e *Engine) successor(ctx context.Context) (*Engine, error) {
	start := time.Now()
	flat, err := e.current.Flatten(ctx)
	if err != nil {
		return nil, err
	}
	options := e.options
	options.Progress = nil
	fresh, err := NewEngine(&Graph{flat}, options)
	if err != nil {
		return nil, err
	}
	fresh.workers = max(1, runtime.GOMAXPROCS(0)-1)
	err = fresh.Build(ctx)
	for _, path := range e.earned() {
		if q, err := fresh.Prepare(path); err == nil {
			select {
			case <-fresh.want(q.set):
			case <-ctx.Done():
			}
		}
	}
	if ctx.Err() != nil {
		fresh.Close()
		return nil, ctx.Err()
	}
	fresh.locked(func() { fresh.buildTime = time.Since(start) })
	return fresh, err
}

// earned lists the label sets that have used their view, or cost as much as one.
func (e *Engine) earned() (paths []Path) {
	e.mu.Lock()
	defer e.mu.Unlock()
	for set := range e.sets.all() {
		if worth := set.worth.Load(); worth >= set.price || set.view != nil && worth > 0 {
			paths = append(paths, Path{
				Forward:  LabelSet{Labels: slices.Collect(set.step.Forward.All())},
				Backward: LabelSet{Labels: slices.Collect(set.step.Backward.All())},
			})
		}
	}
	return paths
}

// inheritCounts keeps the totals in Status from falling at a rebuild.
func (e *Engine) inheritCounts(old *Engine) {
	before := old.Status()
	e.readers.add(before.Answered)
	e.locked(func() {
		e.rebuilds = before.Rebuilds + 1
		e.views.built += before.ViewsBuilt
		e.views.evicted += before.ViewsEvicted
	})
}
