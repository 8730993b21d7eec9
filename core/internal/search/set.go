package search

import (
	"slices"

	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
)

// Reach finds the vertices reached from any source, nearest first, and returns
// their number. Unless yield is nil it gets them as they are found, in chunks
// that it must not change.
func (s *Searcher) Reach(rules *Rules, sources []uint32, yield func([]uint32) error) (int, error) {
	first := s.startFrom(rules, sources)
	d, sent := &s.sides[0], 0
	// The queue is the result, so chunks are passed on without a copy.
	send := func(atLeast int) error {
		for yield != nil && d.tail-sent >= atLeast {
			if s.meter.Stopped() {
				return s.meter.Err()
			}
			chunk := d.queue[sent:min(sent+Chunk, d.tail)]
			sent += len(chunk)
			if err := yield(slices.Clip(chunk)); err != nil {
				return err
			}
		}
		return nil
	}
	for _, frontier := range s.levels(rules, first, false) {
		for start := 0; start < len(frontier); start += prefetchBatch {
			end := min(start+prefetchBatch, len(frontier))
			if s.scan(&s.marks, d, frontier[start:end:end]) {
				return 0, s.meter.Err()
			}
			if err := send(Chunk); err != nil {
				return 0, err
			}
		}
	}
	if err := send(1); err != nil {
		return 0, err
	}
	return d.tail, s.meter.Err()
}

// A Via is how a search came to some vertices: from a vertex, over edges with a label. Its zero value is for the sources.
type Via struct {
	vertex, label uint32
	// along is 1 if the edges were followed from their tails, and against if from their heads.
	along, against uint32
}

// To returns the edge that led to a vertex, as the graph stores it. For a source it is zero.
func (via Via) To(v uint32) graph.Edge {
	return graph.Edge{From: via.along*via.vertex + via.against*v, Label: via.label, To: via.along*v + via.against*via.vertex}
}

// Tree passes to visit the vertices that Reach would find, in the order of a queue, with the
// length and the last edge of a shortest walk to them. It stops when visit returns false.
func (s *Searcher) Tree(rules *Rules, sources []uint32, visit func(fresh []uint32, depth int, via Via) bool) {
	first := s.startFrom(rules, sources)
	d := &s.sides[0]
	if !visit(d.queue[:d.tail], 0, Via{}) {
		return
	}
	for l, frontier := range s.levels(rules, first, false) {
		for start := 0; start < len(frontier); start += prefetchBatch {
			batch := frontier[start:min(start+prefetchBatch, len(frontier))]
			var words [2][prefetchBatch][]uint32
			for i := range d.lanes {
				if d.lanes[i].allowed != nil {
					s.prefetched = d.lanes[i].Fetch(batch, words[i][:len(batch)])
				}
			}
			for j, v := range batch {
				for i := range d.lanes {
					for lane, rest := &d.lanes[i], words[i][j]; len(rest) > 0; {
						label, neighbours, after := lane.Split(rest)
						if rest = after; !lane.allowed.Has(label) {
							continue
						}
						before := d.tail
						if s.visit(&s.marks, d, neighbours) || d.tail > before && !visit(d.queue[before:d.tail], l.depth, Via{v, label, uint32(1 - i), uint32(i)}) {
							return
						}
					}
				}
			}
			if s.meter.Spend(2 * len(batch)) {
				return
			}
		}
	}
}
