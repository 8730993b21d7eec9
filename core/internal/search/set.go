package search

import (
	"slices"

	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
)

// Chunk is the most vertices or pairs that one call of a yield function gets.
const Chunk = 4096

// Reach finds the vertices reached from any source, nearest first, and returns
// their number. Unless yield is nil it gets them as they are found, in chunks
// that it must not change.
func (s *Searcher) Reach(rules *Rules, sources []uint32, yield func([]uint32) error) (int, error) {
	var l levels
	s.startFrom(&l, rules, sources)
	d, sent := l.forward, 0
	send := func(atLeast int) error {
		for yield != nil && d.tail-sent >= atLeast && !s.meter.Stopped() {
			chunk := d.queue[sent:min(sent+Chunk, d.tail)]
			sent += len(chunk)
			if err := yield(slices.Clip(chunk)); err != nil {
				return err
			}
		}
		return s.meter.Err()
	}
	for l.next() {
		for rest := l.frontier; len(rest) > 0; rest = rest[min(len(rest), touchAhead):] {
			s.scan(&s.open, d, rest[:min(len(rest), touchAhead)])
			if err := send(Chunk); err != nil {
				return 0, err
			}
		}
	}
	return d.tail, send(1)
}

// Tree calls visit for each vertex that Reach would find, in the order of a queue, with the
// length and the last edge of a shortest walk to it. It stops when visit returns false.
func (s *Searcher) Tree(rules *Rules, sources []uint32, visit func(v uint32, depth int, last graph.Edge) bool) {
	var l levels
	for _, v := range s.startFrom(&l, rules, sources) {
		if !visit(v, 0, graph.Edge{}) {
			return
		}
	}
	m, d := &s.open, l.forward
	for l.next() {
		for _, v := range l.frontier {
			for via, neighbours := range s.runs(d, v) {
				for _, w := range neighbours {
					if d.push(m, w) && !visit(w, l.depth, s.edge(d, via, w)) {
						return
					}
				}
			}
			if s.meter.Spend(1) {
				return
			}
		}
	}
}
