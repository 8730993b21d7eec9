package pruned

import (
	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
)

// table settles most questions before any list is read. Each label set has a
// pivot, the landmark that joins most pairs under it, and the table says which
// vertices reach that pivot and which it reaches. Vertices that agree on this
// for every label set are of one kind and share a column.
//
// With more classes than the table has bits, the last bit stands for the rest.
type table struct {
	bits  uint8
	sides [2]tableSide
	// central holds the label sets whose pivot joins at least a hundredth of all pairs.
	central dense.Bits
	// codes holds the Codes of each label set, if they are small enough.
	codes []uint8
}

type tableSide struct {
	// slots is shared with the lists. Kind 0 is for vertices that got no column.
	slots []slot
	// rows holds, for each label set, a bit for each kind. That of kind 0 is never set.
	rows dense.Bits
}

// bit reads the row that begins at the given bit, for a slot's end.
func (s *tableSide) bit(row, end uint32) uint64 { return s.rows.Bit(row + end>>maxTableBits) }

const (
	maxTableBits = 12
	// maxRowBytes keeps the position of every bit below 2³².
	maxRowBytes = 1 << 29
	maxKinds    = 1 << (32 - maxTableBits)
)

func (t *table) bytes() int64 {
	return dense.Bytes(t.sides[0].rows) + dense.Bytes(t.sides[1].rows) + dense.Bytes(t.central) + dense.Bytes(t.codes)
}

// fold turns a mask of classes into table bits. The last is set if any class
// that it stands for is.
func (t *table) fold(mask uint64) uint32 {
	last := t.bits - 1
	return uint32(mask&(1<<last-1)) | uint32(dense.One(mask>>last != 0))<<last
}

// Pivot is the row of the table for one label set. It is kept small, because
// with many label sets in use each one's Pivot competes for the cache.
type Pivot struct {
	out, in       *tableSide
	outRow, inRow uint32
	signs         uint16
	exact         bool // the row is that of this very label set, not of a subset
	central       bool
}

func (t *table) pivot(sure, maybe uint64, classes uint8, signs uint16) Pivot {
	set := ^t.fold(^sure&(1<<classes-1)) & (1<<t.bits - 1)
	out, in := &t.sides[outSide], &t.sides[inSide]
	return Pivot{
		out: out, in: in, outRow: 64 * set * uint32(len(out.rows)>>t.bits), inRow: 64 * set * uint32(len(in.rows)>>t.bits),
		signs: signs, exact: set == t.fold(maybe), central: t.central.Has(set),
	}
}

// Shortcut reports whether a search should look out for the pivot: the row is
// only that of some of the allowed labels, but they join many pairs.
func (p *Pivot) Shortcut() bool { return p.central && !p.exact }

// Covers reports whether both vertices lie in the table. The zero Pivot covers none.
func (p *Pivot) Covers(from, to uint32) bool {
	return p.out != nil && int(max(from, to)) < len(p.out.slots)
}

// Leaves reports whether v is known to reach the pivot.
func (p *Pivot) Leaves(v uint32) bool { return p.out.bit(p.outRow, p.out.slots[v].end) != 0 }

// Arrives reports whether the pivot is known to reach v.
func (p *Pivot) Arrives(v uint32) bool { return p.in.bit(p.inRow, p.in.slots[v].end) != 0 }

// Stranded reports whether one of the ends has no edge that might be allowed.
func (p *Pivot) Stranded(from, to uint32) bool {
	return uint16(p.in.slots[to].end)&p.signs == 0 || uint16(p.out.slots[from].end)&p.signs == 0
}

// Judge applies the table to two different vertices. They are apart if one has
// no edge that might be allowed, if the pivot reaches from but not to, or if to
// reaches the pivot and from does not.
func (p *Pivot) Judge(from, to uint32) graph.Verdict {
	const hasKind = 1 << maxTableBits
	if p.Stranded(from, to) {
		return graph.No
	}
	if !p.central && !p.exact {
		return graph.Unknown
	}
	out, in := p.out, p.in
	fromOut, toIn := out.slots[from].end, in.slots[to].end
	leaves, arrives := out.bit(p.outRow, fromOut) != 0, in.bit(p.inRow, toIn) != 0
	switch {
	case leaves && arrives:
		return graph.Yes
	case !p.exact:
	case !arrives && toIn >= hasKind && p.Arrives(from), !leaves && fromOut >= hasKind && p.Leaves(to):
		return graph.No
	}
	return graph.Unknown
}
