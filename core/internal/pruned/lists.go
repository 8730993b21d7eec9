package pruned

import (
	"math/bits"
	"slices"

	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
	"github.com/lcr-adapter/lcr-adapter/core/internal/metering"
)

// An entry is rank<<classes | mask: a landmark, and the classes of the labels
// on one walk between it and the entry's vertex. It takes 32 bits where they suffice.
type entry interface{ uint32 | uint64 }

// lists holds the entries of every vertex in one direction, in rank order.
type lists[E entry] struct {
	slots   []slot // one for each vertex, and one more
	entries []E
}

// slot holds a vertex's data of fixed size, together so that it costs one cache miss.
type slot struct {
	first uint32 // its entries begin here
	// key is its column in the table << maxTableBits | the signature of its edges' labels.
	key uint32
}

func (l *lists[E]) of(v uint32) []E { return l.entries[l.slots[v].first:l.slots[v+1].first] }

// join reports whether some landmark is in both lists with no forbidden class.
//
// A plain merge would mispredict at every step. So the shorter list is first
// reduced to a bit for each usable rank, and only entries of the longer one
// that hit a bit are looked up.
func join[E entry](short, long []E, forbidden E, classes uint8) bool {
	if len(short) > len(long) {
		short, long = long, short
	}
	classes &= 63
	var ranks uint64
	for _, e := range short {
		ranks |= uint64(dense.One(e&forbidden == 0)) << (e >> classes & 63)
	}
	if ranks == 0 {
		return false
	}
	for _, e := range long {
		rank := e >> classes
		if ranks>>(rank&63)&uint64(dense.One(e&forbidden == 0)) == 0 {
			continue
		}
		for ; short[0]>>classes <= rank; short = short[1:] {
			if short[0]>>classes == rank && short[0]&forbidden == 0 {
				return true
			}
			if len(short) == 1 {
				return false
			}
		}
	}
	return false
}

// growingLists holds the lists during a build. Each vertex has a block in one arena,
// whose size is a power of two; outgrown blocks are used again.
type growingLists[E entry] struct {
	spans      []span
	arena      []E
	prefetched E          // as in explorer
	free       [32]uint32 // for each size, a list of free blocks, linked through the blocks' first entries
}

// span also has the vertex's rank, which is needed at the same moment.
type span struct{ start, length, rank uint32 }

const firstBlock = 4

func newGrowingLists[E entry](ranks []uint32, capacity int) *growingLists[E] {
	// Position 0 is never a block, so that it can end a free list.
	g := &growingLists[E]{spans: dense.Make[span](len(ranks)), arena: dense.Make[E](max(capacity, firstBlock))[:firstBlock]}
	for v, rank := range ranks {
		g.spans[v].rank = rank
	}
	return g
}

func (g *growingLists[E]) of(v uint32) []E {
	s := g.spans[v]
	return g.arena[s.start : s.start+s.length]
}

// addAll adds entries, and first prefetches the blocks of a batch so that their cache misses overlap.
// It ends early if the meter cannot afford a larger arena.
func (g *growingLists[E]) addAll(meter *metering.Meter, entries []state[E]) {
	for chunk := range slices.Chunk(entries, prefetchBatch) {
		for _, e := range chunk {
			s := g.spans[e.vertex]
			g.prefetched += g.arena[s.start+max(s.length, 1)-1]
		}
		for _, e := range chunk {
			var fits bool
			g.arena, fits = metering.Room(meter, g.arena, firstBlock+2*int(g.spans[e.vertex].length))
			if !fits {
				return
			}
			g.add(e.vertex, e.mask)
		}
	}
}

func (g *growingLists[E]) add(v uint32, e E) {
	s := &g.spans[v]
	switch {
	case s.length == 0:
		s.start = g.allocate(firstBlock)
	case s.length >= firstBlock && s.length&(s.length-1) == 0:
		start := g.allocate(2 * s.length)
		copy(g.arena[start:], g.of(v))
		size := bits.TrailingZeros32(s.length)
		g.arena[s.start], g.free[size] = E(g.free[size]), s.start
		s.start = start
	}
	g.arena[s.start+s.length] = e
	s.length++
}

func (g *growingLists[E]) allocate(length uint32) uint32 {
	size := bits.TrailingZeros32(length)
	if start := g.free[size]; start != 0 {
		g.free[size] = uint32(g.arena[start])
		return start
	}
	start := len(g.arena)
	g.arena = g.arena[:start+int(length)]
	return uint32(start)
}

func (g *growingLists[E]) entries() (count int) {
	for _, s := range g.spans {
		count += int(s.length)
	}
	return count
}

// dropFrom removes the entries from the given one on. Nothing can be added afterwards.
func (g *growingLists[E]) dropFrom(first E) {
	for v := range g.spans {
		for s := &g.spans[v]; s.length > 0 && g.arena[s.start+s.length-1] >= first; {
			s.length--
		}
	}
}

// pack returns the lists side by side. If own reports an entry for a vertex,
// it comes last in that list. It releases g.
func (g *growingLists[E]) pack(meter *metering.Meter, own func(v uint32) (E, bool)) lists[E] {
	l := lists[E]{slots: dense.Make[slot](len(g.spans) + 1)}
	for v, s := range g.spans {
		_, has := own(uint32(v))
		l.slots[v+1].first = l.slots[v].first + s.length + uint32(dense.One(has))
	}
	l.entries = dense.Make[E](int(l.slots[len(g.spans)].first))[:0]
	for v, s := range g.spans {
		if meter.Spend(1 + int(s.length)) {
			break
		}
		l.entries = append(l.entries, g.of(uint32(v))...)
		if e, has := own(uint32(v)); has {
			l.entries = append(l.entries, e)
		}
	}
	g.release()
	return l
}

func (g *growingLists[E]) release() {
	if g == nil {
		return
	}
	dense.Release(g.arena)
	dense.Release(g.spans)
	*g = growingLists[E]{}
}
