package search

import "github.com/lcr-adapter/lcr-adapter/core/internal/dense"

// Width is how many sources one sweep serves: one for each bit of a word.
const Width = 64

// sourceBits is the state of a vertex in a sweep. Each word has a bit for each source.
type sourceBits struct {
	seen    uint64    // the sources that reach the vertex
	arrived [2]uint64 // those that first came at the last level and at the next, by the level's parity
}

// Sweep runs the searches from up to Width distinct sources at once. Those that come to an edge
// at the same level share one read of it. It then calls found for each of the targets that is
// reached, with a bit for each source that reaches it, until found returns false.
func (s *Searcher) Sweep(rules *Rules, sources []uint32, targets dense.Bits, found func(target uint32, sources uint64) bool) {
	s.Allocate(ForSweep, nil)
	defer s.clearSweep()
	if s.meter.Err() != nil {
		return
	}
	first := s.startFrom(rules, sources)
	s.reached = append(s.reached, s.sides[0].queue[:s.sides[0].tail]...)
	for i, v := range sources {
		if !s.marks.avoided(v) {
			s.bits[v].arrived[0] = 1 << i
		}
	}
	for _, v := range s.reached {
		s.bits[v].seen = s.bits[v].arrived[0]
	}
	for l, frontier := range s.levels(rules, first, false) {
		// A vertex is queued again at each level at which another source arrives.
		s.emptyQueue()
		for _, v := range frontier {
			s.propagate(l.side, v, (l.depth-1)&1)
			if s.meter.Spend(2) {
				return
			}
		}
	}
	for _, v := range s.reached {
		if s.meter.Spend(1) || targets.Has(v) && !found(v, s.bits[v].seen) {
			return
		}
	}
}

// clearSweep zeroes the bits. After a cancellation it drops the arrays instead, which is quicker.
func (s *Searcher) clearSweep() {
	for i := 0; i < len(s.reached) && !s.meter.Spend(1); i++ {
		s.bits[s.reached[i]] = sourceBits{}
	}
	s.reached = s.reached[:0]
	if s.meter.Err() != nil {
		s.bits, s.reached = nil, nil
	}
}

// propagate passes the bits that just arrived at v on to its neighbours, and
// queues those that had got none at this level.
func (s *Searcher) propagate(d *side, v uint32, parity int) {
	arrived := s.bits[v].arrived[parity]
	s.bits[v].arrived[parity] = 0
	for _, neighbours := range s.runs(d, v) {
		for _, w := range neighbours {
			state := &s.bits[w]
			fresh := arrived &^ state.seen
			if fresh == 0 || s.marks.avoided(w) {
				continue
			}
			if state.seen == 0 {
				s.reached = append(s.reached, w)
			}
			if state.arrived[1-parity] == 0 {
				d.queue[d.tail] = w
				d.tail++
			}
			state.seen |= fresh
			state.arrived[1-parity] |= fresh
		}
	}
}
