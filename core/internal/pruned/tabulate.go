package pruned

import (
	"context"
	"unsafe"

	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
	"github.com/lcr-adapter/lcr-adapter/core/internal/pace"
)

// pivotCandidates is how many of the first landmarks may be a pivot.
const pivotCandidates = 128

// tableBits keeps the time to fill the table, which doubles with each bit, in
// proportion to the index, and its rows within room.
func tableBits(classes uint8, entries int, room int64) uint8 {
	bits := min(classes, maxTableBits)
	for bits > 1 && (entries<<bits/64 > max(1<<26, 4*entries) || pivotCandidates<<bits > 256*entries || minRowBytes<<bits > room) {
		bits--
	}
	return bits
}

// minRowBytes is one word on each side.
const minRowBytes = 16

// tabulate derives the table from the lists. Its rows take at most room bytes.
func (b *builder[E]) tabulate(ctx context.Context, packed *[2]lists[E], room int64) table {
	t := table{bits: tableBits(b.classes, len(packed[0].entries)+len(packed[1].entries), room)}
	sets := 1 << t.bits
	candidates := min(pivotCandidates, b.landmarks)

	// counts[side][rank*sets+set] is the number of entries of that rank within the set.
	var counts [2][]uint32
	inParallel(2, func(side int) {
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
	inParallel(2, func(side int) {
		kinds := min(maxKinds, int(room/minRowBytes>>t.bits)*64)
		t.sides[side] = b.tabulateSide(pace.New(ctx), &t, packed, side, pivots, kinds)
	})
	return t
}

func (b *builder[E]) split(e E) (rank int, mask uint64) {
	return int(e >> b.classes), uint64(e & (1<<b.classes - 1))
}

// tabulateSide works out each vertex's column, a bit for each label set: an
// entry gives the sets that contain its mask and join its landmark to their pivot.
func (b *builder[E]) tabulateSide(meter *pace.Meter, t *table, packed *[2]lists[E], side int, pivots []uint32, kinds int) tableSide {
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
	// within[m] has the bits of the numbers below 64 that contain m.
	var within [64]uint64
	for m := range 64 * 64 {
		within[m/64] |= uint64(dense.One((m/64)&^(m%64) == 0)) << (m % 64)
	}

	slots := packed[side].slots[:b.graph.Vertices]
	columns := make([]uint64, words) // kind by kind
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
			high, low := int(folded>>6), within[folded&63]
			for word := high; word < words; word = (word + 1) | high {
				column[word] |= joined[rank*words+word] & low
			}
		}
		kind, seen := known[string(key)]
		if !seen && len(known)+1 < kinds {
			kind = uint32(len(known) + 1)
			known[string(key)], columns = kind, append(columns, column...)
		}
		var own uint16
		for label := range b.adjacency(1 - side).Runs(v) {
			own |= b.signOf[label]
		}
		slots[v].end = kind<<maxTableBits | uint32(own)
		if meter.Spend(8) {
			return tableSide{}
		}
	}

	rowWords := len(known)/64 + 1
	rows := dense.Make[uint64](sets * rowWords)
	for kind := range len(known) + 1 {
		if meter.Spend(sets / 4) {
			return tableSide{}
		}
		for set := range dense.Bits(columns[kind*words:][:words]).All() {
			rows[int(set)*rowWords+kind/64] |= 1 << (kind % 64)
		}
	}
	return tableSide{slots, rows}
}
