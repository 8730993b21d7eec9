package landmark

import (
	"math/bits"
	"slices"

	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
	"github.com/lcr-adapter/lcr-adapter/core/internal/stored"
)

// Version must rise when Fields, or the meaning of anything that it lists, changes.
const Version = 1

// Fields lists what a snapshot keeps.
func (x *Index) Fields(c *stored.Codec) {
	stored.Number(c, &x.labels)
	stored.Array(c, &x.bitOf)
	stored.Array(c, &x.rankOf)
	stored.Lists(c, &x.shortcuts)
	stored.Structs(c, &x.tables, func(slot **table) {
		if *slot == nil {
			*slot = new(table)
		}
		t := *slot
		stored.Array(c, &t.reached)
		stored.Array(c, &t.before)
		stored.Lists(c, &t.masks)
		stored.Structs(c, &t.reachableBy, func(set *reachSet) {
			stored.Number(c, &set.mask)
			stored.Array(c, &set.vertices)
		})
	})
}

// Attach readies an index that Fields has read, and checks that no question on g can read outside its arrays.
func (x *Index) Attach(g *graph.Graph) error {
	x.graph = g
	noLandmark := func(l shortcut) bool { return int(l.landmark) >= g.Vertices || x.rankOf[l.landmark] == 0 }
	switch {
	case len(x.bitOf) != g.Labels() || len(x.rankOf) != g.Vertices || !dense.Below(x.rankOf, len(x.tables)+1):
		return stored.Malformed("landmarks")
	case x.shortcuts.Offsets != nil && !stored.Offsets(x.shortcuts.Offsets, g.Vertices, len(x.shortcuts.Items)) || slices.ContainsFunc(x.shortcuts.Items, noLandmark):
		return stored.Malformed("leads")
	case slices.ContainsFunc(x.tables, func(t *table) bool { return !t.fits(g.Vertices) }):
		return stored.Malformed("tables")
	}
	return nil
}

func (t *table) fits(vertices int) bool {
	if !stored.Bits(t.reached, vertices) || len(t.before) != len(t.reached) {
		return false
	}
	members := 0
	for i, word := range t.reached {
		if int(t.before[i]) != members {
			return false
		}
		members += bits.OnesCount64(word)
	}
	return stored.Offsets(t.masks.Offsets, members, len(t.masks.Items)) &&
		!slices.ContainsFunc(t.reachableBy, func(set reachSet) bool { return !stored.Bits(set.vertices, vertices) })
}
