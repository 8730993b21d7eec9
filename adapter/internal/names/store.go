package names

import (
	"encoding/binary"
	"errors"
	"math/bits"
	"math/rand/v2"
	"slices"
	"sync/atomic"

	"github.com/lcr-adapter/lcr-adapter/adapter/internal/container"
)

// Parts returns the arena, the offsets and the slots. Like any read, it may be
// used on a copy while Intern goes on in the original.
func (d *Dictionary) Parts() []container.Part {
	slots := func(yield func([]byte) bool) {
		var own []uint64
		for shared := range slices.Chunk(d.slots, 8192) {
			own = own[:0]
			for i := range shared {
				slot := atomic.LoadUint64(&shared[i])
				if slot&offsetMask > d.arena.size {
					slot = 0
				}
				own = append(own, slot)
			}
			if !yield(container.Bytes(own)) {
				return
			}
		}
	}
	return []container.Part{{Bytes: int(d.arena.size), Chunks: d.arena.chunks}, container.Array(d.offsets), {Bytes: 8 * len(d.slots), Chunks: slots}}
}

var errMalformed = errors.New("its arrays are malformed")

// Restore undoes Parts, in place. Records may stand in any order in the arena, and
// with gaps between them. The dictionary copies an array before it first writes to it.
func (d *Dictionary) Restore(parts [][]byte) error {
	if len(parts) != 3 {
		return errMalformed
	}
	offsets, wholeOffsets := container.Values[uint64](parts[1])
	slots, wholeSlots := container.Values[uint64](parts[2])
	*d = Dictionary{arena: arenaOver(parts[0]), offsets: offsets, slots: slots, readOnly: true}
	// A search for a missing name ends only at a free slot.
	hasRoom := bits.OnesCount(uint(len(slots))) == 1 && len(offsets) < len(slots) || len(offsets)+len(slots) == 0
	if !wholeOffsets || !wholeSlots || !hasRoom || len(offsets) > Capacity || d.arena.size >= offsetMask || !d.consistent(parts[0]) {
		return errMalformed
	}
	return nil
}

// consistent reports whether each id has a whole record, and the slots point at just
// those. Summing a hash of both lists of offsets compares them without a random read.
func (d *Dictionary) consistent(records []byte) bool {
	keys := [2]uint64{rand.Uint64(), rand.Uint64()}
	hash := func(offsetPlusOne uint64) uint64 {
		high, low := bits.Mul64(offsetPlusOne^keys[0], offsetPlusOne^keys[1])
		return high ^ low
	}
	// Free slots count as offsets of 0.
	balance := uint64(len(d.slots)-len(d.offsets)) * hash(0)
	for id, offset := range d.offsets {
		if offset > uint64(len(records)) || uint64(len(records))-offset <= idBytes {
			return false
		}
		record := records[offset:]
		length, width := binary.Uvarint(record[idBytes:])
		if width <= 0 || length > uint64(len(record)-idBytes-width) || binary.LittleEndian.Uint32(record) != uint32(id) {
			return false
		}
		balance += hash(offset + 1)
	}
	var hashWithoutOffset uint64
	for _, slot := range d.slots {
		balance -= hash(slot & offsetMask)
		// Whether a slot is free cannot be predicted, so this has no branch.
		hashWithoutOffset |= slot & -((slot&offsetMask - 1) >> 63)
	}
	return balance|hashWithoutOffset == 0
}

// Parts returns, for the ids and then for the numbers, the place of each leaf and
// the leaves. It is for the result of Freeze.
func (n *Numbers) Parts() []container.Part { return append(n.ids.parts(), n.numbers.parts()...) }

func (t *table) parts() []container.Part {
	var places []uint64
	var leaves []*page[uint64]
	for top, branch := range t.root {
		for i := 0; branch != nil && i < pageSize; i++ {
			if leaf := branch.slots[i]; leaf != nil {
				places, leaves = append(places, uint64(top*pageSize+i)), append(leaves, leaf)
			}
		}
	}
	withoutGeneration := func(yield func([]byte) bool) {
		own := make([]page[uint64], 1)
		for _, leaf := range leaves {
			if own[0].slots = leaf.slots; !yield(container.Bytes(own)) {
				return
			}
		}
	}
	return []container.Part{container.Array(places), {Bytes: 8 * (1 + pageSize) * len(leaves), Chunks: withoutGeneration}}
}

// Restore undoes Parts, in place, for the ids below count. Bind copies a leaf before it writes to it.
func (n *Numbers) Restore(parts [][]byte, count int) error {
	if len(parts) != 4 || !n.ids.restore(parts[:2], MaxNumber, uint64(count)) || !n.numbers.restore(parts[2:], uint64(count), MaxNumber) {
		return errMalformed
	}
	return nil
}

func (t *table) restore(parts [][]byte, lastIndex, highest uint64) bool {
	places, wholePlaces := container.Values[uint64](parts[0])
	leaves, wholeLeaves := container.Values[page[uint64]](parts[1])
	if !wholePlaces || !wholeLeaves || len(places) != len(leaves) {
		return false
	}
	// The leaves are of generation 0, so the table copies one before it writes to it.
	*t = table{generation: 1, rootGeneration: 1}
	for i, place := range places {
		if place > lastIndex/pageSize || leaves[i].generation != 0 || slices.Max(leaves[i].slots[:]) > highest {
			return false
		}
		t.branch(int(place / pageSize)).slots[place%pageSize] = &leaves[i]
	}
	return true
}
