package pruned

import (
	"context"
	"unsafe"

	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
	"github.com/lcr-adapter/lcr-adapter/core/internal/metering"
)

// pivotCandidates is how many of the first landmarks may be a pivot.
const pivotCandidates = 128

// tableBits returns how many bits of a label set the table tells apart. Each one doubles the time to
// fill the table, which must stay in proportion to the index, and the rows, which must fit in room.
func tableBits(classes uint8, entries int, room int64) uint8 {
	bits := min(classes, maxTableBits)
	for bits > 1 && (entries<<bits/64 > max(1<<26, 4*entries) || pivotCandidates<<bits > 256*entries || minRowBytes<<bits > room) {
		bits--
	}
	return bits
}

// minRowBytes is one word on each side.
const minRowBytes = 16

// buildTable derives the table from the lists. Its rows take at most room bytes.
func (b *builder[E]) buildTable(ctx context.Context, packed *[2]lists[E], room int64) table {
	t := table{bits: tableBits(b.classes, len(packed[0].entries)+len(packed[1].entries), room)}
	sets := 1 << t.bits
	candidates := min(pivotCandidates, b.landmarks)

	// counts[side][rank*sets+set] is the number of entries of that rank within the set.
	var counts [2][]uint32
	metering.InParallel(ctx, 2, func(side int, _ *metering.Meter) {
		count := make([]uint32, candidates*sets)
		for _, e := range packed[side].entries {
			if rank, mask := b.split(e); rank < candidates {
				count[rank*sets+int(t.fold(mask))]++
			}
		}
		for bit := 1; bit < sets; bit <<= 1 {
			for i := range count {
				if i&bit != 0 {
					count[i] += count[i^bit]
				}
			}
		}
		counts[side] = count
	})
	pivots := make([]uint32, sets)
	t.central = dense.NewBits(sets)
	for set := range pivots {
		var most uint64
		for rank := range candidates {
			if pairs := uint64(counts[0][rank*sets+set]) * uint64(counts[1][rank*sets+set]); pairs > most {
				most, pivots[set] = pairs, b.order[rank]
			}
		}
		if tenth := uint64(b.graph.Vertices / 10); most >= tenth*tenth {
			t.central.Add(uint32(set))
		}
	}
	metering.InParallel(ctx, 2, func(side int, meter *metering.Meter) {
		maxColumns := min(columnLimit, int(room/minRowBytes>>t.bits)*64)
		t.sides[side] = b.buildTableSide(meter, &t, packed, side, pivots, maxColumns)
	})
	return t
}

func (b *builder[E]) split(e E) (rank int, mask uint64) {
	return int(e >> b.classes), uint64(e & (1<<b.classes - 1))
}

// buildTableSide works out each vertex's column, which has a bit for each label set. An entry
// sets the bits of the label sets that contain its mask and connect its landmark with their pivot.
func (b *builder[E]) buildTableSide(meter *metering.Meter, t *table, packed *[2]lists[E], side int, pivots []uint32, maxColumns int) tableSide {
	sets := len(pivots)
	words := (sets + 63) / 64
	joined := make([]uint64, pivotCandidates*words)
	for set, pivot := range pivots {
		for _, e := range packed[1-side].of(pivot) {
			if rank, mask := b.split(e); int(t.fold(mask))&^set == 0 {
				dense.Bits(joined[rank*words:]).Add(uint32(set))
			}
		}
	}
	// supersets[m] has a bit for each number below 64 that has all the bits of m.
	var supersets [64]uint64
	for m := range 64 * 64 {
		supersets[m/64] |= uint64(dense.One((m/64)&^(m%64) == 0)) << (m % 64)
	}

	slots := packed[side].slots[:b.graph.Vertices]
	columns := make([]uint64, words) // the distinct ones, one after the other
	known := map[string]uint32{}
	column := make([]uint64, words)
	key := unsafe.Slice((*byte)(unsafe.Pointer(&column[0])), 8*words)
	for v := range uint32(len(slots)) {
		clear(column)
		for _, e := range packed[side].of(v) {
			rank, mask := b.split(e)
			if rank >= pivotCandidates || meter.Spend(words) {
				break
			}
			folded := t.fold(mask)
			high, low := int(folded>>6), supersets[folded&63]
			for word := high; word < words; word = (word + 1) | high {
				column[word] |= joined[rank*words+word] & low
			}
		}
		number, seen := known[string(key)]
		if !seen && len(known)+1 < maxColumns {
			number = uint32(len(known) + 1)
			known[string(key)], columns = number, append(columns, column...)
		}
		var signature uint16
		for label := range b.adjacency[1-side].Runs(v) {
			signature |= b.signatureBit[label]
		}
		slots[v].key = number<<maxTableBits | uint32(signature)
		if meter.Spend(8) {
			return tableSide{}
		}
	}

	rowWords := len(known)/64 + 1
	rows := dense.Make[uint64](sets * rowWords)
	for number := range len(known) + 1 {
		if meter.Spend(sets / 4) {
			return tableSide{}
		}
		for set := range dense.Bits(columns[number*words:][:words]).All() {
			rows[int(set)*rowWords+number/64] |= 1 << (number % 64)
		}
	}
	return tableSide{slots, rows}
}

// maxCodeBytes limits codes to a size at which they are read from the processor's cache.
// Beyond it the wait for memory outweighs the instructions that they save.
const maxCodeBytes = 32 << 20

// buildCodes writes each row out as graph.Codes, which do the work of Pivot.Lookup in a
// third of the instructions. Each label must have a bit of the table to itself.
func (t *table) buildCodes(meter *metering.Meter) {
	n := len(t.sides[outSide].slots)
	t.codes = dense.Make[uint8](n << t.bits)
	for set := range uint64(1) << t.bits {
		if meter.Spend(n) {
			return
		}
		p, codes := t.pivot(set, set, t.bits, uint16(set)), t.codes[int(set)*n:][:n]
		for v := range codes {
			out, in := p.out.slots[v].key, p.in.slots[v].key
			reaches, reached := int(p.out.bit(p.outRow, out)), int(p.in.bit(p.inRow, in))
			doesNotReach, notReached := dense.One(out>>maxTableBits != 0)&^reaches, dense.One(in>>maxTableBits != 0)&^reached
			codes[v] = graph.Code(reaches, doesNotReach, reached, notReached, dense.One(uint16(in)&p.signature == 0))
		}
	}
}
