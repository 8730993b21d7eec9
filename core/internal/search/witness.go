package search

import (
	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
	"github.com/lcr-adapter/lcr-adapter/core/internal/pace"
)

// link says how a search came to a vertex.
type link struct {
	previous uint32
	label    uint32
	lane     uint8
}

// trail holds the link of each vertex that the current search has marked.
type trail []link

// edge returns the edge that side d crossed to come to v.
func (s *Searcher) edge(d *side, l link, v uint32) graph.Edge {
	if d.lanes[l.lane].Adjacency == &s.graph.Out {
		return graph.Edge{From: l.previous, Label: l.label, To: v}
	}
	return graph.Edge{From: v, Label: l.label, To: l.previous}
}

// Witness returns a shortest walk, each edge as the graph stores it. The sides
// grow by whole levels, so the first meeting lies on a shortest walk.
func (s *Searcher) Witness(rules *Rules, from, to uint32) ([]graph.Edge, bool) {
	var l levels
	if verdict := s.startPair(&l, rules, from, to); verdict != graph.Unknown {
		return nil, verdict == graph.Yes
	}
	if s.trail == nil {
		s.trail = pace.Make[link](s.meter, s.room)
	}
	m := &s.open
	l.bothEnds = true
	for l.next() {
		d := l.side
		for _, v := range l.frontier {
			if s.meter.Spend(1) {
				return nil, false
			}
			for via, neighbours := range s.runs(d, v) {
				for _, w := range neighbours {
					if m.of[w] == d.other {
						return s.unwind(d, via, w, l.depth, from)
					}
					if d.push(m, w) {
						s.trail[w] = via
					}
				}
			}
		}
	}
	return nil, false
}

// unwind returns the walk of the given length on which side d came to the other at met.
func (s *Searcher) unwind(d *side, last link, met uint32, length int, from uint32) ([]graph.Edge, bool) {
	walk := pace.Make[graph.Edge](s.meter, length)
	forward, backward := &s.sides[0], &s.sides[1]
	near, far := last.previous, met
	if d == backward {
		near, far = far, near
	}
	before := 0
	for v := near; v != from && !s.meter.Spend(1); v = s.trail[v].previous {
		before++
	}
	if s.meter.Err() != nil {
		return nil, false
	}
	walk[before] = s.edge(d, last, met)
	for i := before - 1; i >= 0 && !s.meter.Spend(1); i-- {
		walk[i], near = s.edge(forward, s.trail[near], near), s.trail[near].previous
	}
	for i := before + 1; i < length && !s.meter.Spend(1); i++ {
		walk[i], far = s.edge(backward, s.trail[far], far), s.trail[far].previous
	}
	return walk, true
}
