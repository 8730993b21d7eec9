package cover

import (
	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
)

// Reachable decides a pair from whichever end takes fewer steps, unless both take many.
// If the view lacks an end it says No, though the empty walk may join that vertex to itself.
func (w *Walker) Reachable(v *View, from, to uint32) graph.Verdict {
	fromRank, hasSource := v.ends[0].Rank(from)
	toRank, hasTarget := v.ends[1].Rank(to)
	if !hasSource || !hasTarget {
		return graph.No
	}
	h, near, far := &v.halves[0], &v.halves[0].sources[fromRank], &v.halves[1].sources[toRank]
	if far.steps < near.steps {
		h, near, far = &v.halves[1], far, near
	}
	s, position := near.set, far.position
	switch {
	case position-s.first < s.end-s.first:
		return graph.Yes
	case s.countAndKind == 0:
		return graph.No
	}
	return w.search(&h.sets, s, position)
}

// search needs no marks, since the build has counted the steps that it takes without them.
func (w *Walker) search(all *sets, s set, position uint32) graph.Verdict {
	for head, tail := 0, 0; ; head++ {
		switch items := s.count(); {
		case position-s.first < s.end-s.first:
			return graph.Yes
		case s.kind() != exitItems:
			if has(s.kind(), all.data[s.start:][:items], position) {
				return graph.Yes
			}
		case tail+items > len(w.pending):
			return graph.Unknown
		default:
			// Copying the sets as they are queued lets their cache misses overlap.
			for _, exit := range all.exits[s.start:][:items] {
				w.pending[tail] = all.shared[exit]
				tail++
			}
			for _, next := range w.pending[tail-items : tail] {
				w.prefetched += all.firstRead(next, position)
			}
		}
		if head == tail {
			return graph.No
		}
		s = w.pending[head]
	}
}

// firstRead reads the items that a test of the position may begin with, to start their cache misses.
func (all *sets) firstRead(s set, position uint32) uint64 {
	switch {
	case s.count() == 0:
		return 0
	case s.kind() == exitItems:
		return uint64(all.exits[s.start])
	case s.kind() == rangeItems:
		items, eighth := all.data[s.start:][:s.count()], s.count()/8
		return items[eighth] + items[3*eighth] + items[4*eighth] + items[5*eighth] + items[7*eighth]
	}
	return all.data[int(s.start)+min(1+int(position/64), s.count()-1)]
}

func has(kind int, items []uint64, position uint32) bool {
	if kind == bitmapItems {
		word := uint64(position/64) - items[0]
		return word < uint64(len(items)-1) && items[1+word]>>(position%64)&1 != 0
	}
	// A binary search without branches, for the last range that starts at or before the position.
	at := 0
	for size := len(items); size > 1; size -= size / 2 {
		at += size / 2 & -dense.One(uint32(items[at+size/2]>>32) <= position)
	}
	first, end := unpack(items[at])
	return position-first < end-first
}
