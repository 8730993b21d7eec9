package pruned

import (
	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
)

// table settles most questions before any list is read. Each label set has a
// pivot, the landmark that joins most pairs under it, and the table says which
// vertices reach that pivot and which it reaches. Vertices that agree on this
// for every label set are of one kind and share a column.
//
// With more classes than the table has bits, the last bit stands for the rest.
type table struct {
	bits uint8
	// ends holds kind<<maxTableBits | the classes on the vertex's own edges.
	// Kind 0 is for vertices that got no column, and has no bit set.
	ends [2][]uint32
	// rows holds, for each label set, a bit for each kind.
	rows [2][]uint64
	// central holds the label sets whose pivot joins at least a hundredth of all pairs.
	central dense.Bits
}

const (
	maxTableBits = 12
	maxKinds     = 1 << (32 - maxTableBits)
)

func (t *table) bytes() int64 {
	return dense.Bytes(t.ends[0]) + dense.Bytes(t.ends[1]) + dense.Bytes(t.rows[0]) + dense.Bytes(t.rows[1]) + dense.Bytes(t.central)
}

// fold turns a mask of classes into table bits. The last is set if any class
// that it stands for is.
func (t *table) fold(mask uint64) uint32 {
	last := t.bits - 1
	return uint32(mask&(1<<last-1)) | uint32(dense.One(mask>>last != 0))<<last
}

// Pivot is the row of the table for one label set.
type Pivot struct {
	outEnds, inEnds []uint32
	outRow, inRow   dense.Bits
	maybe           uint32
	exact           bool // the row is that of this very label set, not of a subset
	central         bool
}

func (t *table) pivot(sure, maybe uint64, classes uint8) Pivot {
	set := int(^t.fold(^sure&(1<<classes-1)) & (1<<t.bits - 1))
	row := func(side int) dense.Bits {
		words := len(t.rows[side]) >> t.bits
		return t.rows[side][set*words:][:words]
	}
	return Pivot{
		outEnds: t.ends[outSide], inEnds: t.ends[inSide], outRow: row(outSide), inRow: row(inSide),
		maybe: t.fold(maybe), exact: uint32(set) == t.fold(maybe), central: t.central.Has(uint32(set)),
	}
}

// Reverse returns the row as a walk against the edges sees it.
func (p Pivot) Reverse() Pivot {
	p.outEnds, p.inEnds, p.outRow, p.inRow = p.inEnds, p.outEnds, p.inRow, p.outRow
	return p
}

// Shortcut reports whether a search should look out for the pivot: the row is
// only that of some of the allowed labels, but they join many pairs.
func (p *Pivot) Shortcut() bool { return p.central && !p.exact }

// Covers reports whether both vertices lie in the table. The zero Pivot covers none.
func (p *Pivot) Covers(from, to uint32) bool {
	return int(from) < len(p.outEnds) && int(to) < len(p.inEnds)
}

// Leaves reports whether v is known to reach the pivot.
func (p *Pivot) Leaves(v uint32) bool { return p.outRow.Has(p.outEnds[v] >> maxTableBits) }

// Arrives reports whether the pivot is known to reach v.
func (p *Pivot) Arrives(v uint32) bool { return p.inRow.Has(p.inEnds[v] >> maxTableBits) }

// Stranded reports whether one of the ends has no edge that might be allowed.
func (p *Pivot) Stranded(from, to uint32) bool {
	return p.inEnds[to]&p.maybe == 0 || p.outEnds[from]&p.maybe == 0
}

// Separates reports whether the pivot shows that there is no walk: it reaches
// from but not to, or to reaches it and from does not. All four bits are read
// at once, as which of them will matter cannot be predicted.
func (p *Pivot) Separates(from, to uint32) bool {
	fromOut, fromIn := p.outEnds[from]>>maxTableBits, p.inEnds[from]>>maxTableBits
	toOut, toIn := p.outEnds[to]>>maxTableBits, p.inEnds[to]>>maxTableBits
	behind := p.inRow.Bit(fromIn) &^ p.inRow.Bit(toIn) & uint64(dense.One(toIn != 0))
	ahead := p.outRow.Bit(toOut) &^ p.outRow.Bit(fromOut) & uint64(dense.One(fromOut != 0))
	return (behind|ahead)&uint64(dense.One(p.exact)) != 0
}
