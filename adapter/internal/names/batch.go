package names

import (
	"encoding/binary"
	"math/bits"
	"slices"

	"github.com/cespare/xxhash/v2"
)

// A Batch is a list of names that are copied and hashed, so that this work can be
// done on another core than the interning. The zero value is empty.
type Batch struct {
	text    []byte
	entries []entry
	// recent is a small cache from quickHash to the position of a name in the batch.
	recent [1 << recentBits]struct{ quickHash, position uint32 }
}

const recentBits = 11

type entry struct {
	hash       uint64
	start, end int
}

func (b *Batch) name(e entry) string { return asString(b.text[e.start:e.end]) }

// quickHash is a hash of the two ends of a name, at a fraction of the cost of the real one.
func quickHash(name []byte) uint32 {
	if len(name) < 8 {
		return uint32(xxhash.Sum64(name))
	}
	const odd = 0x9E3779B97F4A7C15
	first, last := binary.LittleEndian.Uint64(name), binary.LittleEndian.Uint64(name[len(name)-8:])
	high, low := bits.Mul64(first*odd+last+uint64(len(name)), odd)
	return uint32(high ^ low>>32)
}

// Add returns the position of the name. A name that is added again usually keeps its first position.
func (b *Batch) Add(name []byte) uint32 {
	hash := quickHash(name)
	recent := &b.recent[hash>>(32-recentBits)]
	if recent.quickHash == hash && int(recent.position) < len(b.entries) && b.Has(recent.position, name) {
		return recent.position
	}
	recent.quickHash, recent.position = hash, uint32(len(b.entries))
	b.entries = append(b.entries, entry{xxhash.Sum64(name), len(b.text), len(b.text) + len(name)})
	b.text = append(b.text, name...)
	return recent.position
}

// Has reports whether the name is the one at a position.
func (b *Batch) Has(position uint32, name []byte) bool {
	return b.name(b.entries[position]) == string(name)
}

// prefetchGroup is how many look-ups have their cache misses at the same time.
const prefetchGroup = 64

// InternAll does what Intern would for each name in turn, appends their ids, and
// empties the batch. No copy of the dictionary may be read meanwhile.
func (d *Dictionary) InternAll(b *Batch, ids []uint32) (_ []uint32, ok bool) {
	ok = true
	for group := range slices.Chunk(b.entries, prefetchGroup) {
		d.prefetch(group)
		for _, e := range group {
			id, _, fits := d.intern(b.name(e), e.hash, false)
			ids, ok = append(ids, id), ok && fits
		}
	}
	// One huge name should not keep its room for the rest of a load.
	if cap(b.text) > 4<<20 {
		b.text = nil
	}
	b.text, b.entries = b.text[:0], b.entries[:0]
	return ids, ok
}

// prefetch reads the slots and then the records that the entries lead to. A look-up
// waits for memory far longer than it computes, and the loops that do the reading
// have no branch to mispredict, so that the waits overlap.
func (d *Dictionary) prefetch(group []entry) {
	if len(d.offsets) < 1<<14 {
		return
	}
	mask, sum := uint64(len(d.slots)-1), uint64(0)
	for _, e := range group {
		sum += d.slots[e.hash&mask] + d.slots[(e.hash+3)&mask]
	}
	var records [prefetchGroup]struct{ offset, length uint64 }
	count := 0
	for _, e := range group {
		for position := e.hash & mask; d.slots[position] != 0; position = (position + 1) & mask {
			if slot := d.slots[position]; (slot^e.hash)&^offsetMask == 0 {
				records[count].offset, records[count].length = slot&offsetMask-1, uint64(e.end-e.start)
				count++
				break
			}
		}
	}
	for _, r := range records[:count] {
		record := d.arena.from(r.offset)
		sum += uint64(record[0]) + uint64(record[min(idBytes+r.length, uint64(len(record)-1))])
	}
	d.sink = sum
}
