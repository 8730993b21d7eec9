package cover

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
func (v *View) Fields(c *stored.Codec) {
	stored.Number(c, &v.Components)
	for i := range v.halves {
		h := &v.halves[i]
		stored.Array(c, &v.ends[i])
		stored.Array(c, &h.outputs)
		stored.Array(c, &h.sources)
		stored.Array(c, &h.shared)
		stored.Array(c, &h.exits)
		stored.Array(c, &h.data)
	}
}

// Attach checks that no question on g can read outside the arrays that Fields has read.
func (v *View) Attach(g *graph.Graph) error {
	for near := range v.halves {
		h, sources, outputs := &v.halves[near], v.ends[near].Count(), v.ends[1-near].Count()
		if !v.ends[near].Consistent() || len(h.sources) != sources ||
			len(h.outputs) != outputs || !dense.Below(h.outputs, g.Vertices) || !dense.Below(h.exits, len(h.shared)) {
			return stored.Malformed("vertices")
		}
		checked := map[set]bool{}
		strays := func(s set) bool { return s.first > s.end || int(s.end) > outputs || !h.itemsFit(s, checked) }
		if slices.ContainsFunc(h.shared, strays) || slices.ContainsFunc(h.sources, func(s source) bool { return strays(s.set) }) {
			return stored.Malformed("sets")
		}
	}
	return nil
}

// itemsFit reads each stored set once, though all the vertices of a component have it.
func (h *half) itemsFit(s set, checked map[set]bool) bool {
	end := int(s.start) + s.count()
	switch {
	case s.kind() == exitItems:
		return end <= len(h.exits)
	case checked[s]:
		return true
	case end > len(h.data) || s.count() == 0:
		return false
	}
	checked[s] = true
	items := h.data[s.start:end]
	if s.kind() == rangeItems {
		for _, r := range items {
			if first, end := unpack(r); first >= end || int(end) > len(h.outputs) {
				return false
			}
		}
		return true
	}
	size, words := uint64(len(h.outputs)+63)/64, uint64(len(items)-1)
	return s.kind() == bitmapItems && words > 0 && items[0] < size && items[0]+words <= size &&
		64*int(items[0]+words-1)+bits.Len64(items[words]) <= len(h.outputs)
}
