// Package names gives byte strings dense integer ids.
//
// A Dictionary is three flat arrays with no pointers inside, so the garbage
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
	"encoding/binary"
	"math"
	"slices"
	"sync/atomic"
	"unsafe"

	"github.com/cespare/xxhash/v2"
)

const (
	offsetBits = 40
	offsetMask = 1<<offsetBits - 1
	idBytes    = 4
	firstSlots = 16

	// Capacity is the most names that a Dictionary holds. It leaves the largest
	// ids free for use as markers.
	Capacity = math.MaxUint32 - 1
)

// Dictionary maps names to the ids 0, 1, 2... and back. The zero value is empty.
type Dictionary struct {
	arena   []byte
	offsets []uint64
	slots   []uint64
	// borrowed says that slots lies in a snapshot. The other two then have no spare capacity.
	borrowed bool
}

// Len returns the number of names.
func (d *Dictionary) Len() int { return len(d.offsets) }

// Bytes returns the memory that the dictionary holds.
func (d *Dictionary) Bytes() int64 {
	return int64(cap(d.arena)) + 8*int64(cap(d.offsets)+cap(d.slots))
}

// Name returns the name of id without copying it.
func (d *Dictionary) Name(id uint32) string {
	_, name := d.record(d.offsets[id])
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
	if 4*len(d.offsets) >= 3*len(d.slots) {
		d.grow()
	}
	hash := xxhash.Sum64(name)
	id, free, found := d.probe(unsafe.String(unsafe.SliceData(name), len(name)), hash)
	if found {
		return id, false, true
	}
	offset := uint64(len(d.arena))
	if len(d.offsets) >= Capacity || offset >= offsetMask {
		return 0, false, false
	}
	id = uint32(len(d.offsets))
	d.reserve(idBytes + binary.MaxVarintLen64 + len(name))
	d.arena = binary.LittleEndian.AppendUint32(d.arena, id)
	d.arena = binary.AppendUvarint(d.arena, uint64(len(name)))
	d.arena = append(d.arena, name...)
	d.offsets = append(d.offsets, offset)
	if d.borrowed {
		d.slots, d.borrowed = slices.Clone(d.slots), false
	}
	atomic.StoreUint64(&d.slots[free], newSlot(hash, offset))
	return id, true, true
}

func newSlot(hash, offset uint64) uint64 { return hash&^offsetMask | (offset + 1) }

// probe returns the id of name, or else the free slot where it belongs.
func (d *Dictionary) probe(name string, hash uint64) (id uint32, free uint64, found bool) {
	mask := uint64(len(d.slots) - 1)
	for position := hash & mask; ; position = (position + 1) & mask {
		// To a copy, a slot that the original has filled since is as good as empty.
		slot := atomic.LoadUint64(&d.slots[position])
		if slot&offsetMask-1 >= uint64(len(d.arena)) {
			return 0, position, false
		}
		if (slot^hash)&^offsetMask == 0 {
			if id, stored := d.record(slot&offsetMask - 1); stored == name {
				return id, 0, true
			}
		}
	}
}

func (d *Dictionary) record(offset uint64) (id uint32, name string) {
	record := d.arena[offset:]
	length, width := uint64(record[idBytes]), 1
	if length >= 0x80 {
		length, width = binary.Uvarint(record[idBytes:])
	}
	text := record[idBytes+width:][:length]
	return binary.LittleEndian.Uint32(record), unsafe.String(unsafe.SliceData(text), len(text))
}

// reserve makes room in the arena, which append would do without huge pages.
func (d *Dictionary) reserve(bytes int) {
	if needed := len(d.arena) + bytes; needed > cap(d.arena) {
		larger := make([]byte, 0, needed+needed/2)
		preferHugePages(larger)
		d.arena = append(larger, d.arena...)
	}
}

// grow doubles the table. It hashes the names again in arena order, which reads
// memory in sequence.
func (d *Dictionary) grow() {
	d.slots, d.borrowed = make([]uint64, max(firstSlots, 2*len(d.slots))), false
	preferHugePages(d.slots)
	mask := uint64(len(d.slots) - 1)
	for _, offset := range d.offsets {
		_, name := d.record(offset)
		hash := xxhash.Sum64String(name)
		position := hash & mask
		for d.slots[position] != 0 {
			position = (position + 1) & mask
		}
		d.slots[position] = newSlot(hash, offset)
	}
}
