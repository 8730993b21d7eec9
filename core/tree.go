package core

import (
	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
)

// Visit is a vertex of a breadth-first tree.
type Visit struct {
	Vertex Vertex
	// Depth is the length of a shortest walk from any source.
	Depth int
	// Edge is the last edge of one such walk, as the graph stores it. At depth 0 it is zero.
	Edge Edge
}

// Tree passes to yield the vertices that Reach would, nearest first. Unless the path is
// NonEmpty, the sources come first, in their given order. The rest come in the order in which
// a search with one queue finds them, if it follows each vertex's edges as [Graph.Out] and
// then [Graph.In] list them. Chunks and errors are as for Reach. No index is used.
func (r *Reader) Tree(q *Query, sources []Vertex, yield func(chunk []Visit) error) error {
	_, err := r.begin(q, sources...)
	if err != nil {
		return err
	}
	r.answered.Search++
	out := newChunker(r, &r.visits, yield)
	searcher, rules := r.route(q, r.detours(q, sources...))
	searcher.Tree(rules, sources, func(v Vertex, depth int, last graph.Edge) bool {
		err = out.add(Visit{v, depth, Edge(last)})
		return err == nil
	})
	if err != nil {
		return err
	}
	return out.flush()
}
