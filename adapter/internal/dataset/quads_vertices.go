package dataset

import (
	"slices"
	"sync"

	"github.com/lcr-adapter/lcr-adapter/core"
)

// GraphVertices returns the ends of a named graph's edges in ascending order. They are on the heap.
func (n *Names) GraphVertices(graph uint32) []core.Vertex {
	ends := n.Quads.ends
	if ends == nil {
		return nil
	}
	ends.once.Do(func() { ends.byGraph = n.Quads.listEnds(n.Graphs.Len()) })
	return ends.byGraph[graph]
}

// graphEnds is made when it is first needed, as most services never ask about a named graph.
type graphEnds struct {
	once    sync.Once
	byGraph [][]core.Vertex
}

func (q *Quads) listEnds(graphs int) [][]core.Vertex {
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
