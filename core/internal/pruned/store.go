package pruned

import (
	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
	"github.com/lcr-adapter/lcr-adapter/core/internal/stored"
)

// Version must rise when Fields, or the meaning of anything that it lists, changes.
const Version = 1

// Fields lists what a snapshot keeps.
func (x *Index) Fields(c *stored.Codec) {
	stored.Number(c, &x.Landmarks)
	stored.Array(c, &x.LandmarkSet)
	stored.Number(c, &x.classes)
	stored.Array(c, &x.classOf)
	stored.Array(c, &x.single)
	stored.Array(c, &x.shared)
	stored.Array(c, &x.signatureBit)
	for bit := range x.bitLabels {
		stored.Array(c, &x.bitLabels[bit])
	}
	for side := range 2 {
		stored.Array(c, &x.lists32[side].slots)
		stored.Array(c, &x.lists32[side].entries)
		stored.Array(c, &x.lists64[side].slots)
		stored.Array(c, &x.lists64[side].entries)
		stored.Array(c, &x.table.sides[side].rows)
	}
	stored.Number(c, &x.table.bits)
	stored.Array(c, &x.table.central)
	stored.Array(c, &x.table.codes)
}

// Attach readies an index that Fields has read, and checks that no question on g can read outside its arrays.
func (x *Index) Attach(g *graph.Graph) error {
	t := &x.table
	switch {
	case !x.classesFit(g.Labels()):
		return stored.Malformed("label classes")
	case x.LandmarkSet != nil && !stored.Bits(x.LandmarkSet, g.Vertices):
		return stored.Malformed("landmarks")
	case t.bits < 1 || t.bits > maxTableBits || !stored.Bits(t.central, 1<<t.bits),
		t.codes != nil && (t.bits != x.classes || len(t.codes) != g.Vertices<<t.bits):
		return stored.Malformed("tables")
	}
	for side := range t.sides {
		slots, entries := x.lists32[side].slots, len(x.lists32[side].entries)
		if x.lists32[outSide].slots == nil {
			slots, entries = x.lists64[side].slots, len(x.lists64[side].entries)
		}
		rows := t.sides[side].rows
		if len(slots) != g.Vertices+1 || dense.Bytes(rows) > maxRowBytes || !slotsFit(slots, entries, 64*(len(rows)>>t.bits)) {
			return stored.Malformed("lists")
		}
		t.sides[side].slots = slots[:g.Vertices]
	}
	return nil
}

func (c *labelClasses) classesFit(labels int) bool {
	fits := c.classes < 64 && len(c.single)+dense.One(c.shared != nil) == int(c.classes) && dense.Below(c.single, labels) &&
		(c.shared == nil || stored.Bits(c.shared, labels))
	for _, bitLabels := range c.bitLabels {
		fits = fits && stored.Bits(bitLabels, labels)
	}
	return fits
}

func slotsFit(slots []slot, entries, maxColumns int) bool {
	var first uint32
	for _, s := range slots {
		if s.first < first || int(s.key>>maxTableBits) >= maxColumns {
			return false
		}
		first = s.first
	}
	return int(first) == entries
}
