package view

import (
	"math"
	"math/bits"
	"slices"

	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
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
	stored.Lists(c, &v.edges[down])
	stored.Lists(c, &v.edges[up])
	stored.Lists(c, &v.members)
	stored.Array(c, &v.cyclic)
	stored.Array(c, &v.hubBits)
	stored.Array(c, &v.intervals)
	stored.Array(c, &v.hubReach[down])
	stored.Array(c, &v.hubReach[up])
	stored.Array(c, &v.Codes)
	stored.Number(c, &v.Hubs)
	stored.Float(c, &v.Covered)
}

// Attach checks that no question on g can read outside the arrays that Fields has read, or loop for ever.
func (v *View) Attach(g *graph.Graph) error {
	count := v.Components() + 1
	switch {
	case count < 1 || !v.covers(g.Vertices) || !dense.Below(v.numbers, count) || !stored.Bits(v.cyclic, count),
		!stored.Offsets(v.members.Offsets, count, len(v.members.Items)) || !dense.Below(v.members.Items, g.Vertices):
		return stored.Malformed("components")
	case !v.acyclic():
		return stored.Malformed("edges")
	case v.hubBits != nil && len(v.hubBits) != count, v.Codes != nil && len(v.Codes) != g.Vertices,
		!dense.Below(v.hubReach[down], g.Vertices) || !dense.Below(v.hubReach[up], g.Vertices), math.IsNaN(v.Covered) || math.IsInf(v.Covered, 0):
		return stored.Malformed("hubs")
	}
	var start uint32
	for _, n := range v.nodes {
		// A DAG with no edges must not be searched. With all levels zero, Lookup decides every pair.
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
		if !stored.Offsets(edges.Offsets, count, v.Edges()) || len(edges.Items) != v.Edges() || len(edges.Of(isolated)) > 0 {
			return false
		}
		for c := range uint32(count) {
			first, end := uint32(1), c
			if direction == up {
				first, end = c+1, uint32(count)
			}
			for _, next := range edges.Of(c) {
				if next < first || next >= end {
					return false
				}
			}
		}
	}
	return true
}
