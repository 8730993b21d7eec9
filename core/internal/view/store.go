package view

import (
	"math"
	"math/bits"
	"slices"

	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
	"github.com/lcr-adapter/lcr-adapter/core/internal/stored"
)

// Version must rise when Fields, or the meaning of anything that it lists, changes.
// That includes dense.Mix, which places the keys.
const Version = 1

// Fields lists what a snapshot keeps.
func (v *View) Fields(c *stored.Codec) {
	stored.Array(c, &v.numbers)
	stored.Array(c, &v.keys)
	stored.Array(c, &v.nodes)
	for _, lists := range []*csr{&v.edges[down], &v.edges[up], &v.members} {
		stored.Array(c, &lists.offsets)
		stored.Array(c, &lists.items)
	}
	stored.Array(c, &v.cyclic)
	stored.Array(c, &v.hubBits)
	stored.Array(c, &v.intervals)
	stored.Array(c, &v.spread[down])
	stored.Array(c, &v.spread[up])
	stored.Array(c, &v.Codes)
	stored.Number(c, &v.Hubs)
	stored.Float(c, &v.Covered)
}

// Attach checks that no question on g can lead outside the arrays that Fields has read, or go round in circles.
func (v *View) Attach(g *graph.Graph) error {
	count := v.Components() + 1
	switch {
	case count < 1 || !v.covers(g.Vertices) || !stored.Below(v.numbers, count) || !stored.Bits(v.cyclic, count),
		!stored.Offsets(v.members.offsets, count, len(v.members.items)) || !stored.Below(v.members.items, g.Vertices):
		return stored.Malformed("components")
	case !v.acyclic():
		return stored.Malformed("edges")
	case v.hubBits != nil && len(v.hubBits) != count, v.Codes != nil && len(v.Codes) != g.Vertices,
		!stored.Below(v.spread[down], g.Vertices) || !stored.Below(v.spread[up], g.Vertices), math.IsNaN(v.Covered) || math.IsInf(v.Covered, 0):
		return stored.Malformed("hubs")
	}
	var start uint32
	for _, n := range v.nodes {
		// Levels of zero settle every pair, which keeps a search out of a DAG with no edges.
		if n.intervals < start || int(n.intervals) > len(v.intervals) || v.Edges() == 0 && n.level != [2]uint16{} {
			return stored.Malformed("labels")
		}
		start = n.intervals
	}
	return nil
}

func (n *numbering) covers(vertices int) bool {
	if n.keys == nil {
		return len(n.numbers) == vertices
	}
	return len(n.numbers) == len(n.keys) && bits.OnesCount(uint(len(n.keys))) == 1 && slices.Contains(n.keys, 0)
}

// acyclic reports whether every edge leads down to a lower component, or up to a higher one.
func (v *View) acyclic() bool {
	count := v.Components() + 1
	for direction, edges := range v.edges {
		if !stored.Offsets(edges.offsets, count, v.Edges()) || len(edges.items) != v.Edges() || len(edges.of(isolated)) > 0 {
			return false
		}
		for c := range uint32(count) {
			first, end := uint32(1), c
			if direction == up {
				first, end = c+1, uint32(count)
			}
			for _, next := range edges.of(c) {
				if next < first || next >= end {
					return false
				}
			}
		}
	}
	return true
}
