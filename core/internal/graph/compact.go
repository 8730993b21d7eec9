package graph

import (
	"context"
	"runtime"
	"slices"

	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
	"github.com/lcr-adapter/lcr-adapter/core/internal/metering"
)

// Compact returns g with its patches written into new arrays, which are quicker
// to search. Its overlay still says how it differs from the same base.
func (g *Graph) Compact(ctx context.Context) (*Graph, error) {
	meter, compact := metering.New(ctx), *g
	compact.Out, compact.In = g.Out.compact(meter, g.Vertices), g.In.compact(meter, g.Vertices)
	runtime.KeepAlive(g)
	return &compact, meter.Err()
}

// FlatBytes returns about what Flatten allocates. An added edge takes at most four words and a tail.
func (g *Graph) FlatBytes() int64 {
	return g.Bytes() + 8*int64(g.Vertices-g.base().Vertices) + 20*int64(g.OverlayEdges())
}

// Flatten returns the same graph with no overlay.
func (g *Graph) Flatten(ctx context.Context) (*Graph, error) {
	if g.Overlay == nil {
		return g, nil
	}
	compact, err := g.Compact(ctx)
	if err != nil {
		return nil, err
	}
	flat := &Graph{Out: compact.Out, In: compact.In, Vertices: g.Vertices, Edges: g.Edges, Classes: g.Classes, LabelEdges: make([]int, g.Labels())}
	meter := metering.New(ctx)
	defer meter.Allocated()
	return flat, flat.indexLabels(meter)
}

func (a *Adjacency) compact(meter *metering.Meter, vertices int) Adjacency {
	defer meter.Allocated()
	if !meter.Afford(4 * vertices) {
		return Adjacency{}
	}
	flat := Adjacency{Offsets: dense.Make[uint32](vertices + 1), Shift: a.Shift}
	for v := uint32(0); int(v) < vertices && !meter.Spend(1); v++ {
		flat.Offsets[v+1] = flat.Offsets[v] + uint32(len(a.Current(v)))
	}
	if !meter.Afford(4 * int(flat.Offsets[vertices])) {
		return Adjacency{}
	}
	flat.Words = dense.Make[uint32](int(flat.Offsets[vertices]) + Slack)[:0]
	meter.Allocated()
	for v := uint32(0); int(v) < vertices && !meter.Spend(1+len(flat.Of(v))/16); v++ {
		flat.Words = append(flat.Words, a.Current(v)...)
	}
	return flat
}

// Rebase returns g on the arrays of compact, which is the result of earlier.Compact for an
// earlier version of g. It reads only what has changed since that version.
func (g *Graph) Rebase(compact, earlier *Graph) *Graph {
	moved := *g
	moved.Out, moved.In = g.Out.rebase(compact.Out, earlier.Out.Patch, g.Vertices), g.In.rebase(compact.In, earlier.In.Patch, g.Vertices)
	return &moved
}

func (a *Adjacency) rebase(compact Adjacency, earlier *Patch, vertices int) Adjacency {
	writer := compact.nextPatch(vertices)
	for first := uint32(0); int(first) < vertices; first += leafSize {
		now := a.Patch.leaf(first)
		if now == earlier.leaf(first) {
			continue
		}
		for i, words := range now {
			if v := first + uint32(i); words != nil && !slices.Equal(words, compact.Current(v)) {
				writer.put(v, words)
			}
		}
	}
	compact.Patch = writer.Patch
	return compact
}
