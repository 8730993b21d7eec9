package adapter

import (
	"iter"
	"runtime"

	"github.com/lcr-adapter/lcr-adapter/core"
)

// A NamedGraph is one graph of a [Dataset] that has a name and an edge. Two are equal if they are the same graph.
type NamedGraph struct {
	dataset *Dataset
	id      uint32
}

// NamedGraphs yields all that there are. The first call to it or to NamedGraph reads all their edges.
func (d *Dataset) NamedGraphs() iter.Seq[NamedGraph] {
	return func(yield func(NamedGraph) bool) {
		for id := range uint32(d.data().Names().Graphs.Len()) {
			if g := (NamedGraph{d, id}); len(g.Vertices()) > 0 && !yield(g) {
				return
			}
		}
	}
}

// NamedGraph looks one up by the name that was given to [Loader.Quad].
func (d *Dataset) NamedGraph(name string) (g NamedGraph, known bool) {
	defer runtime.KeepAlive(d)
	id, known := d.data().Names().Graphs.Find(name)
	g = NamedGraph{d, id}
	if !known || len(g.Vertices()) == 0 {
		return NamedGraph{}, false
	}
	return g, true
}

// Name returns the graph's name.
func (g NamedGraph) Name() string {
	defer runtime.KeepAlive(g.dataset)
	return g.dataset.data().Names().GraphName(g.id)
}

// Has reports whether the graph has the edge.
func (g NamedGraph) Has(edge core.Edge) bool {
	defer runtime.KeepAlive(g.dataset)
	return g.dataset.data().Names().Quads.Has(g.id, edge)
}

// Vertices returns the ends of the graph's edges in ascending order. They must not be changed.
func (g NamedGraph) Vertices() []core.Vertex {
	defer runtime.KeepAlive(g.dataset)
	return g.dataset.data().Names().GraphVertices(g.id)
}
