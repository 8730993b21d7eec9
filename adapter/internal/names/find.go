package names

import (
	"math"
	"runtime"
	"sync/atomic"

	"github.com/cespare/xxhash/v2"
)

// Missing is what FindAll gives for a name that is not there.
const Missing = math.MaxUint32

// FindAll puts the id of each name in ids. A look-up waits for memory far longer than
// it computes, so it goes through a group in stages, whose waits overlap.
func (d *Dictionary) FindAll(names []string, ids []uint32) {
	if len(d.slots) == 0 {
		for i := range names {
			ids[i] = Missing
		}
		return
	}
	mask := uint64(len(d.slots) - 1)
	var hashes, slots [prefetchGroup]uint64
	for ; len(names) > 0; names, ids = names[min(len(names), prefetchGroup):], ids[min(len(names), prefetchGroup):] {
		group := names[:min(len(names), prefetchGroup)]
		for i, name := range group {
			hashes[i] = xxhash.Sum64String(name)
		}
		for i := range group {
			slots[i] = atomic.LoadUint64(&d.slots[hashes[i]&mask])
		}
		for i := range group {
			for next := hashes[i] + 1; slots[i] != 0 && (slots[i]^hashes[i])&^offsetMask != 0; next++ {
				slots[i] = atomic.LoadUint64(&d.slots[next&mask])
			}
		}
		var sum byte
		for _, slot := range slots[:len(group)] {
			if offset := slot&offsetMask - 1; offset < d.arena.size {
				sum += d.arena.from(offset)[0]
			}
		}
		runtime.KeepAlive(sum)
		for i, name := range group {
			ids[i] = Missing
			if id, _, found := d.probe(name, hashes[i]); found {
				ids[i] = id
			}
		}
	}
}

// NameAll is Name for many ids, in stages like those of FindAll.
func (d *Dictionary) NameAll(names []string, ids []uint32) {
	var offsets [prefetchGroup]uint64
	for ; len(ids) > 0; names, ids = names[min(len(ids), prefetchGroup):], ids[min(len(ids), prefetchGroup):] {
		group := offsets[:min(len(ids), prefetchGroup)]
		for i := range group {
			group[i] = d.offsets[ids[i]]
		}
		var sum byte
		for _, offset := range group {
			sum += d.arena.from(offset)[idBytes]
		}
		runtime.KeepAlive(sum)
		for i, offset := range group {
			_, names[i] = d.arena.record(offset)
		}
	}
}
