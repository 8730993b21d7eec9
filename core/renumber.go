package core

import (
	"context"
	"runtime"
	"slices"
	"time"

	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
)

// Renumber is a rebuild that also drops the vertices and labels without edges, but for those of the edges
// in keep and of [Options.Precompute]. It leaves e as it is, and returns a built engine with the old
// number of each of its vertices and labels. Both lists are in rising order.
//
// With an error there is an engine too, unless the context has ended. It lacks only the index that failed.
func (e *Engine) Renumber(ctx context.Context, keep []Edge) (next *Engine, vertices []Vertex, labels []Label, err error) {
	start := time.Now()
	vertices, labels = e.inUse(keep)
	flat, err := e.current.Renumber(ctx, vertices, labels)
	if err != nil {
		return nil, nil, nil, err
	}
	relabel := func(p Path) Path { return Path{Forward: p.Forward.among(labels), Backward: p.Backward.among(labels)} }
	options := e.options
	named := *e.named.Load()
	options.Progress, options.Precompute = nil, nil
	options.Resolve = func(name string) Path { return relabel(named[slices.Index(options.PrecomputeNamed, name)]) }
	for _, path := range e.options.Precompute {
		options.Precompute = append(options.Precompute, relabel(path))
	}
	if next, err = NewEngine(&Graph{flat}, options); err != nil {
		return nil, nil, nil, err
	}
	next.workers = max(1, runtime.GOMAXPROCS(0)-1)
	err = next.Build(ctx)
	for _, step := range e.views.Recurring() {
		if q, err := next.Prepare(relabel(pathOf(step))); err == nil {
			select {
			case <-next.views.Request(q.entry):
			case <-ctx.Done():
			}
		}
	}
	if ctx.Err() != nil {
		next.Close()
		return nil, nil, nil, ctx.Err()
	}
	earlier := e.Status()
	earlier.Rebuilds++
	next.locked(func() { next.buildTime, next.earlier = time.Since(start), earlier })
	return next, vertices, labels, err
}

// inUse lists the vertices and labels that Renumber keeps.
func (e *Engine) inUse(keep []Edge) (vertices []Vertex, labels []Label) {
	g := e.current
	usedVertices, usedLabels := dense.NewBits(g.Vertices), dense.NewBits(g.Labels())
	for v := range uint32(g.Vertices) {
		if len(g.Out.Current(v))+len(g.In.Current(v)) > 0 {
			usedVertices.Add(v)
		}
	}
	for _, label := range g.CommonLabels() {
		usedLabels.Add(label)
	}
	for _, edge := range keep {
		if int(max(edge.From, edge.To)) < g.Vertices && int(edge.Label) < g.Labels() {
			usedVertices.Add(edge.From)
			usedVertices.Add(edge.To)
			usedLabels.Add(edge.Label)
		}
	}
	for _, path := range e.options.Precompute {
		for _, label := range slices.Concat(path.Forward.Labels, path.Backward.Labels) {
			usedLabels.Add(label)
		}
	}
	runtime.KeepAlive(g)
	return slices.Collect(usedVertices.All()), slices.Collect(usedLabels.All())
}

// among returns the set with each label numbered by its place in a sorted list, and without those that it lacks.
func (s LabelSet) among(labels []Label) LabelSet {
	renumbered := LabelSet{Except: s.Except}
	for _, label := range s.Labels {
		if place, kept := slices.BinarySearch(labels, label); kept {
			renumbered.Labels = append(renumbered.Labels, Label(place))
		}
	}
	return renumbered
}
