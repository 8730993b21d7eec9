package adapter

import (
	"iter"
	"slices"
	"sync"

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
		for id := range uint32(d.graphs.Len()) {
			if g := (NamedGraph{d, id}); len(g.Vertices()) > 0 && !yield(g) {
				return
			}
		}
	}
}

// NamedGraph looks one up by the name that was given to [Loader.Quad].
func (d *Dataset) NamedGraph(name string) (g NamedGraph, known bool) {
	id, known := d.graphs.Find(name)
	if g = (NamedGraph{d, id}); !known || len(g.Vertices()) == 0 {
		return NamedGraph{}, false
	}
	return g, true
}

// Name returns the graph's name.
func (g NamedGraph) Name() string { return g.dataset.graphs.Name(g.id) }

// Has reports whether the graph has the edge.
func (g NamedGraph) Has(edge core.Edge) bool {
	_, found := slices.BinarySearchFunc(g.dataset.quads.from(edge.From), member{edge.Label, edge.To, g.id + 1}, compareMembers)
	return found
}

// Vertices returns the ends of the graph's edges in ascending order. They must not be changed.
func (g NamedGraph) Vertices() []core.Vertex {
	q := &g.dataset.quads
	if q.ends == nil {
		return nil
	}
	q.ends.once.Do(func() { q.ends.byGraph = q.listEnds(g.dataset.graphs.Len()) })
	return q.ends.byGraph[g.id]
}

// graphEnds is made when it is first needed, as most services never ask about a named graph.
type graphEnds struct {
	once    sync.Once
	byGraph [][]core.Vertex
}

func (q *quads) listEnds(graphs int) [][]core.Vertex {
	ends := make([][]core.Vertex, graphs)
	for v := range uint32(len(q.offsets) - 1) {
		for _, m := range q.from(v) {
			if m.graph != defaultGraph {
				ends[m.graph-1] = append(ends[m.graph-1], v, m.to)
			}
		}
	}
	for graph, own := range ends {
		slices.Sort(own)
		ends[graph] = slices.Clone(slices.Compact(own))
	}
	return ends
}
