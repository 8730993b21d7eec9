package pruned

import (
	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
)

// table decides most questions before any list is read. Each label set has a
// pivot, the landmark that connects most pairs under it, and a row that says which
// vertices reach that pivot and which it reaches. Vertices that agree on this
// for every label set share a column.
//
// With more classes than the table has bits, the last bit stands for the rest.
type table struct {
	bits  uint8
	sides [2]tableSide
	// central holds the label sets whose pivot connects at least a hundredth of all pairs.
	central dense.Bits
	// codes holds the Codes of each label set, if they are small enough.
	codes []uint8
}

type tableSide struct {
	// slots is shared with the lists. Column 0 is for the vertices that there was no room for.
	slots []slot
	// rows holds, for each label set, a bit for each column. That of column 0 is never set.
	rows dense.Bits
}

// bit reads the table in the row that begins at the given bit, and the column in a slot's key.
func (s *tableSide) bit(row, key uint32) uint64 { return s.rows.Bit(row + key>>maxTableBits) }

const (
	maxTableBits = 12
	// maxRowBytes keeps the position of every bit below 2³².
	maxRowBytes = 1 << 29
	columnLimit = 1 << (32 - maxTableBits)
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
	signature     uint16
	exact         bool // the row is that of this very label set, not of a subset
	central       bool // see table.central
}

func (t *table) pivot(allAllowed, someAllowed uint64, classes uint8, signature uint16) Pivot {
	set := ^t.fold(^allAllowed&(1<<classes-1)) & (1<<t.bits - 1)
	out, in := &t.sides[outSide], &t.sides[inSide]
	return Pivot{
		out: out, in: in, outRow: 64 * set * uint32(len(out.rows)>>t.bits), inRow: 64 * set * uint32(len(in.rows)>>t.bits),
		signature: signature, exact: set == t.fold(someAllowed), central: t.central.Has(set),
	}
}

// GuidesSearch reports whether a search should watch for the pivot. It should if the row is
// that of only some of the allowed labels, but those connect many pairs.
func (p *Pivot) GuidesSearch() bool { return p.central && !p.exact }

// Covers reports whether both vertices lie in the table. The zero Pivot covers none.
func (p *Pivot) Covers(from, to uint32) bool {
	return p.out != nil && int(max(from, to)) < len(p.out.slots)
}

// ReachesPivot reports whether v is known to reach the pivot.
func (p *Pivot) ReachesPivot(v uint32) bool { return p.out.bit(p.outRow, p.out.slots[v].key) != 0 }

// ReachedByPivot reports whether the pivot is known to reach v.
func (p *Pivot) ReachedByPivot(v uint32) bool { return p.in.bit(p.inRow, p.in.slots[v].key) != 0 }

// DeadEnd reports whether one of the ends has no edge that might be allowed.
func (p *Pivot) DeadEnd(from, to uint32) bool {
	return uint16(p.in.slots[to].key)&p.signature == 0 || uint16(p.out.slots[from].key)&p.signature == 0
}

// Lookup applies the table to two different vertices. They are unconnected if one has
// no edge that might be allowed, if the pivot reaches the source but not the target,
// or if the target reaches the pivot and the source does not.
func (p *Pivot) Lookup(from, to uint32) graph.Verdict {
	const hasColumn = 1 << maxTableBits
	if p.DeadEnd(from, to) {
		return graph.No
	}
	if !p.central && !p.exact {
		return graph.Unknown
	}
	out, in := p.out, p.in
	fromOut, toIn := out.slots[from].key, in.slots[to].key
	reaches, reached := out.bit(p.outRow, fromOut) != 0, in.bit(p.inRow, toIn) != 0
	switch {
	case reaches && reached:
		return graph.Yes
	case !p.exact:
	case !reached && toIn >= hasColumn && p.ReachedByPivot(from), !reaches && fromOut >= hasColumn && p.ReachesPivot(to):
		return graph.No
	}
	return graph.Unknown
}
