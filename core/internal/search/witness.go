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
	m := &s.open
	forward, backward := s.begin(m, rules)
	if max(m.of[from], m.of[to]) >= m.floor {
		return nil, false
	}
	if from == to && !rules.NonEmpty {
		return nil, true
	}
	if s.trail == nil {
		if s.trail = pace.Make[link](s.meter, s.room); s.trail == nil {
			return nil, false
		}
	}
	// On a cycle the one end keeps the backward mark, and forward goes first.
	backward.push(m, to)
	forward.push(m, from)
	forward.queue[0], forward.tail = from, 1
	for hops := 0; rules.MaxHops == 0 || hops < rules.MaxHops; hops++ {
		d := forward
		if backward.pending() < forward.pending() {
			d = backward
		}
		if d.pending() == 0 {
			break
		}
		for end := d.tail; d.head < end; d.head++ {
			last, met, found := s.trace(d, d.queue[d.head])
			if s.meter.Spend(1) {
				return nil, false
			}
			if !found {
				continue
			}
			return s.unwind(d, last, met, hops+1, from)
		}
	}
	return nil, false
}

// trace is scan for one vertex, recording links. It stops at the other side.
func (s *Searcher) trace(d *side, v uint32) (last link, met uint32, found bool) {
	m := &s.open
	for i, lane := range d.lanes {
		if lane.Allowed == nil {
			continue
		}
		for label, neighbours := range lane.Runs(v) {
			if !lane.Allowed.Has(label) {
				continue
			}
			if s.meter.Spend(len(neighbours)) {
				return link{}, 0, false
			}
			l := link{previous: v, label: label, lane: uint8(i)}
			for _, w := range neighbours {
				if m.of[w] == d.other {
					return l, w, true
				}
				if m.of[w] < m.floor {
					s.trail[w] = l
					d.push(m, w)
				}
			}
		}
	}
	return link{}, 0, false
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
