// Package names gives byte strings dense integer ids.
//
// A Dictionary is three arrays with no pointers inside, so the garbage
// collector never scans it, and its hash has no per-process seed, so the arrays
// mean the same when they are written to a file and mapped again:
//
//	arena    one record a name:  | id: 4 bytes LE | length: uvarint | bytes |
//	offsets  by id: where the name's record starts in the arena
//	slots    open addressing:    | top 24 bits of the hash | offset + 1: 40 bits |
//
// Snapshots hold these arrays and rely on this hash, so every later release must read them.
//
// A slot points at the record and not at the id, so a look-up takes two cache
// misses where going through offsets would take three.
//
// Intern is for one goroutine at a time. A copy of a Dictionary keeps the names that it
// had, and any number of goroutines may read it while Intern goes on in the original.
package names

import (
	"math"
	"slices"
	"sync/atomic"

	"github.com/cespare/xxhash/v2"
)

const (
	offsetBits = 40
	offsetMask = 1<<offsetBits - 1
	firstSlots = 16

	// Capacity is the most names that a Dictionary holds. It leaves the largest
	// ids free for use as markers.
	Capacity = math.MaxUint32 - 1
)

// Dictionary maps names to the ids 0, 1, 2... and back. The zero value is empty.
type Dictionary struct {
	arena   arena
	offsets []uint64
	slots   []uint64
	// readOnly says that slots lies in a snapshot. The other two arrays then have no spare
	// capacity, so appending copies them.
	readOnly bool
	// sink receives reads whose only purpose is to start a cache miss early.
	sink uint64
}

// Len returns the number of names.
func (d *Dictionary) Len() int { return len(d.offsets) }

// Bytes returns the memory that the dictionary holds.
func (d *Dictionary) Bytes() int64 {
	return d.arena.bytes() + 8*int64(cap(d.offsets)+cap(d.slots))
}

// Name returns the name of id without copying it.
func (d *Dictionary) Name(id uint32) string {
	_, name := d.arena.record(d.offsets[id])
	return name
}

// Find returns the id of name.
func (d *Dictionary) Find(name string) (id uint32, found bool) {
	if len(d.slots) == 0 {
		return 0, false
	}
	id, _, found = d.probe(name, xxhash.Sum64String(name))
	return id, found
}

// Intern returns the id of name, adding a copy of it if it is new. When the
// dictionary is full, ok is false and nothing is added.
func (d *Dictionary) Intern(name []byte) (id uint32, isNew, ok bool) {
	return d.intern(asString(name), xxhash.Sum64(name), true)
}

// intern writes the slot atomically, which is slower, if copies may be read meanwhile.
func (d *Dictionary) intern(name string, hash uint64, shared bool) (id uint32, isNew, ok bool) {
	var free uint64
	if len(d.slots) > 0 {
		id, free, ok = d.probe(name, hash)
		if ok {
			return id, false, true
		}
	}
	offset := d.arena.size
	if len(d.offsets) >= Capacity || offset >= offsetMask {
		return 0, false, false
	}
	// Only a new name grows the table, so that its size follows from the names alone.
	if 4*len(d.offsets) >= 3*len(d.slots) {
		d.grow()
		_, free, _ = d.probe(name, hash)
	} else if d.readOnly {
		d.slots, d.readOnly = slices.Clone(d.slots), false
	}
	id = uint32(len(d.offsets))
	d.arena.add(id, name)
	d.offsets = append(d.offsets, offset)
	if shared {
		atomic.StoreUint64(&d.slots[free], newSlot(hash, offset))
	} else {
		d.slots[free] = newSlot(hash, offset)
	}
	return id, true, true
}

func newSlot(hash, offset uint64) uint64 { return hash&^offsetMask | (offset + 1) }

// probe returns the id of name, or else the free slot where it belongs.
func (d *Dictionary) probe(name string, hash uint64) (id uint32, free uint64, found bool) {
	mask := uint64(len(d.slots) - 1)
	for position := hash & mask; ; position = (position + 1) & mask {
		// A copy treats a slot that the original has filled since as empty.
		slot := atomic.LoadUint64(&d.slots[position])
		if slot&offsetMask-1 >= d.arena.size {
			return 0, position, false
		}
		if (slot^hash)&^offsetMask == 0 {
			if id, stored := d.arena.record(slot&offsetMask - 1); stored == name {
				return id, 0, true
			}
		}
	}
}

// grow doubles the table. It hashes the names again in arena order, which reads
// memory in sequence, and prefetches their slots.
func (d *Dictionary) grow() {
	slots := make([]uint64, max(firstSlots, 2*len(d.slots)))
	preferHugePages(slots)
	// A fresh page that is read before it is written faults twice.
	for i := 0; i < len(slots); i += 512 {
		slots[i] = 0
	}
	offsets := make([]uint64, 0, len(slots)/4*3)
	preferHugePages(offsets)
	d.slots, d.offsets, d.readOnly = slots, append(offsets, d.offsets...), false
	mask, sum := uint64(len(slots)-1), uint64(0)
	var hashes [prefetchGroup]uint64
	for group := range slices.Chunk(d.offsets, prefetchGroup) {
		for i, offset := range group {
			_, name := d.arena.record(offset)
			hashes[i] = xxhash.Sum64String(name)
		}
		for _, hash := range hashes[:len(group)] {
			sum += slots[hash&mask]
		}
		for i, offset := range group {
			position := hashes[i] & mask
			for slots[position] != 0 {
				position = (position + 1) & mask
			}
			slots[position] = newSlot(hashes[i], offset)
		}
	}
	d.sink = sum
}
