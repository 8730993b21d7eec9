package summary

import (
	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
)

// skeletonWidth is how many edges each port keeps in the skeleton.
var SkeletonWidth = 2

// variety is the number of label pairs with which a walk can pass through v.
func (b *builder) variety(v uint32) int {
	out, in := b.ports[0].offsets, b.ports[1].offsets
	return int(out[v+1]-out[v]) * int(in[v+1]-in[v])
}

// thin makes the skeleton: each port keeps the neighbours of greatest variety.
// Searches from both ends are thus drawn to the same few vertices, and try
// every label before they have read the thousands of edges of any one.
func (b *builder) thin() {
	skeleton := &graph.Graph{Vertices: b.graph.Vertices}
	kept := 0
	for side, a := range []*graph.Adjacency{&skeleton.Out, &skeleton.In} {
		p := &b.ports[side]
		a.Shift, a.Offsets = b.adjacency[side].Shift, dense.Make[uint32](b.graph.Vertices+1)
		var best []uint32
		for v := uint32(0); int(v) < b.graph.Vertices && !b.meter.Spend(1); v++ {
			for port := p.offsets[v]; port < p.offsets[v+1]; port++ {
				best = best[:0]
				b.eachNeighbour(side, v, port, func(w uint32) { best = dense.KeepBest(best, SkeletonWidth, w, b.variety) })
				a.Words = append(append(a.Words, p.labels[port]<<a.Shift|uint32(len(best)-1)), best...)
				kept += len(best)
			}
			a.Offsets[v+1] = uint32(len(a.Words))
		}
		a.Words = dense.Trim(append(a.Words, make([]uint32, graph.Slack)...))[:len(a.Words)]
	}
	// A skeleton with most of the edges would only make a search run twice.
	if 3*kept < 2*2*b.graph.Edges {
		b.Skeleton = skeleton
	}
}
