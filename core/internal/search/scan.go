package search

import (
	"iter"

	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
)

const (
	// prefetchBatch is how many queued vertices have their edges fetched together.
	prefetchBatch = 16
	// gatherAtMost is how many neighbours wait before they are visited. It is a power of two.
	gatherAtMost = 64
)

// scan queues the unseen neighbours of up to prefetchBatch vertices. It reports whether the search
// is over, because the sides met or the meter stopped.
func (s *Searcher) scan(m *marks, d *side, vertices []uint32) bool {
	return d.lanes[0].allowed != nil && s.scanLane(m, d, &d.lanes[0], vertices) ||
		d.lanes[1].allowed != nil && s.scanLane(m, d, &d.lanes[1], vertices) ||
		s.meter.Spend(2*len(vertices))
}

// scanLane collects neighbours before it visits them. Most runs are short, and the processor can
// predict neither their length nor whether they are allowed. So each is copied as a block of fixed
// size, which the next one overwrites if the run is not allowed, and one loop then visits them all.
func (s *Searcher) scanLane(m *marks, d *side, lane *lane, vertices []uint32) bool {
	batch := s.batchWords[:len(vertices)]
	s.prefetched = lane.Fetch(vertices, batch)
	shift, allowed := lane.Shift&31, lane.allowed
	filled, runs, countMask := 0, 0, uint32(1)<<shift-1
	for _, words := range batch {
		for at := 0; at < len(words); {
			run := (*[1 + graph.Slack]uint32)(words[at : at+1+graph.Slack])
			count := 1 + int(run[0]&countMask)
			kept := count & -int(allowed.Bit(run[0]>>shift))
			// The mask changes nothing, but it spares a bounds check.
			*(*[graph.Slack]uint32)(s.gathered[filled&(gatherAtMost-1):]) = [graph.Slack]uint32(run[1:])
			if kept > graph.Slack {
				if s.visit(m, d, words[at+1:at+1+kept]) {
					return true
				}
			} else {
				filled += kept
				if filled >= gatherAtMost {
					if s.visit(m, d, s.gathered[:filled]) {
						return true
					}
					filled = 0
				}
			}
			at += 1 + count
			runs++
		}
	}
	return filled > 0 && s.visit(m, d, s.gathered[:filled]) || s.meter.Spend(runs)
}

// visit marks and queues the new neighbours, and reports what scan does. Whether one is new cannot be
// predicted either, so each is written to the queue, and the tail moves only past a new one.
func (s *Searcher) visit(m *marks, d *side, neighbours []uint32) bool {
	of, floor, queue, tail, own, other := m.of, m.floor, d.queue, d.tail, d.ownMark, d.otherMark
	for _, w := range neighbours {
		mark := of[w]
		if mark == other {
			return true
		}
		of[w] = max(mark, own)
		queue[tail] = w
		tail += dense.One(mark < floor)
	}
	d.tail = tail
	return s.meter.Spend(len(neighbours))
}

// runs yields each run of neighbours to which side d may step from v, with the parent that
// leads there. It serves searches that need more than scan records, and ends if the meter stops.
func (s *Searcher) runs(d *side, v uint32) iter.Seq2[parent, []uint32] {
	return func(yield func(parent, []uint32) bool) {
		for i := range d.lanes {
			lane := &d.lanes[i]
			if lane.allowed == nil {
				continue
			}
			for words := lane.Current(v); len(words) > 0; {
				label, neighbours, rest := lane.Split(words)
				if lane.allowed.Has(label) && (s.meter.Spend(len(neighbours)) || !yield(parent{v, label, uint8(i)}, neighbours)) {
					return
				}
				words = rest
			}
		}
	}
}
