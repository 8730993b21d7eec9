package pruned

import (
	"math/bits"
	"slices"

	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
	"github.com/lcr-adapter/lcr-adapter/core/internal/pace"
)

// An entry is rank<<classes | mask: a landmark, and the classes of the labels
// on one walk between it and the entry's vertex. It takes 32 bits where they suffice.
type entry interface{ uint32 | uint64 }

// lists holds the entries of every vertex in one direction, in rank order.
type lists[E entry] struct {
	slots   []slot // one for each vertex, and one more
	entries []E
}

// slot is all of a vertex that has a fixed size, together so that one cache miss brings it.
type slot struct {
	first uint32 // its entries begin here
	// end is kind<<maxTableBits | the signs of its own edges' labels. See table.
	end uint32
}

func (l *lists[E]) of(v uint32) []E { return l.entries[l.slots[v].first:l.slots[v+1].first] }

func (l *lists[E]) bytes() int64 { return dense.Bytes(l.slots) + dense.Bytes(l.entries) }

// join reports whether some landmark is in both lists with no forbidden class.
//
// A plain merge would mispredict at every step. So the shorter list is first
// boiled down to a bit for each usable rank, and only entries of the longer one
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

// growing is lists while it is built. Each vertex has a block in one arena,
// whose size is a power of two; outgrown blocks are used again.
type growing[E entry] struct {
	spans []span
	arena []E
	sink  E
	free  [32]uint32 // for each size, a chain through the blocks' first entries
}

// span also has the vertex's rank, which is needed at the same moment.
type span struct{ start, length, rank uint32 }

const firstBlock = 4

func newGrowing[E entry](ranks []uint32) *growing[E] {
	// Position 0 is never a block, so that it can end a chain.
	g := &growing[E]{spans: dense.Make[span](len(ranks)), arena: dense.Make[E](2 * firstBlock * (len(ranks) + 1))[:firstBlock]}
	for v, rank := range ranks {
		g.spans[v].rank = rank
	}
	return g
}

func (g *growing[E]) of(v uint32) []E {
	s := g.spans[v]
	return g.arena[s.start : s.start+s.length]
}

// addAll adds entries, first touching a chunk's blocks so that their cache misses overlap.
func (g *growing[E]) addAll(entries []state[E]) {
	for chunk := range slices.Chunk(entries, touchAhead) {
		for _, e := range chunk {
			s := g.spans[e.vertex]
			g.sink += g.arena[s.start+max(s.length, 1)-1]
		}
		for _, e := range chunk {
			g.add(e.vertex, e.mask)
		}
	}
}

func (g *growing[E]) add(v uint32, e E) {
	s := &g.spans[v]
	switch {
	case s.length == 0:
		s.start = g.take(firstBlock)
	case s.length >= firstBlock && s.length&(s.length-1) == 0:
		start := g.take(2 * s.length)
		copy(g.arena[start:], g.of(v))
		size := bits.TrailingZeros32(s.length)
		g.arena[s.start], g.free[size] = E(g.free[size]), s.start
		s.start = start
	}
	g.arena[s.start+s.length] = e
	s.length++
}

func (g *growing[E]) take(length uint32) uint32 {
	size := bits.TrailingZeros32(length)
	if start := g.free[size]; start != 0 {
		g.free[size] = uint32(g.arena[start])
		return start
	}
	start := len(g.arena)
	g.arena = dense.Grow(g.arena, int(length))[:start+int(length)]
	return uint32(start)
}

// pack returns the lists side by side. A vertex for which own reports an entry
// gets that one last. It uses up the growing lists.
func (g *growing[E]) pack(meter *pace.Meter, own func(v uint32) (E, bool)) lists[E] {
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

func (g *growing[E]) release() {
	dense.Release(g.arena)
	dense.Release(g.spans)
	*g = growing[E]{}
}
