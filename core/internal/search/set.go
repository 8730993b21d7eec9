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

// Tree calls visit for each vertex that Reach would find, in the order of a queue, with the
// length and the last edge of a shortest walk to it. It stops when visit returns false.
func (s *Searcher) Tree(rules *Rules, sources []uint32, visit func(v uint32, depth int, last graph.Edge) bool) {
	first := s.startFrom(rules, sources)
	d := &s.sides[0]
	for _, v := range d.queue[:d.tail] {
		if !visit(v, 0, graph.Edge{}) {
			return
		}
	}
	for l, frontier := range s.levels(rules, first, false) {
		for i := 0; i < len(frontier) && !s.meter.Spend(1); i++ {
			for via, neighbours := range s.runs(d, frontier[i]) {
				for _, w := range neighbours {
					if d.push(&s.marks, w) && !visit(w, l.depth, s.edge(d, via, w)) {
						return
					}
				}
			}
		}
	}
}
