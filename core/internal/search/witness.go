package search

import (
	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
	"github.com/lcr-adapter/lcr-adapter/core/internal/metering"
)

// parent says how a search came to a vertex.
type parent struct {
	vertex, label uint32
	lane          uint8
}

// edge returns the edge that side d crossed to come to v.
func (s *Searcher) edge(d *side, p parent, v uint32) graph.Edge {
	if d.lanes[p.lane].Adjacency == &s.graph.Out {
		return graph.Edge{From: p.vertex, Label: p.label, To: v}
	}
	return graph.Edge{From: v, Label: p.label, To: p.vertex}
}

// Witness returns a shortest walk, each edge as the graph stores it. The sides
// grow by whole levels, so the first meeting lies on a shortest walk.
func (s *Searcher) Witness(rules *Rules, from, to uint32) ([]graph.Edge, bool) {
	first, verdict := s.startPair(rules, from, to)
	if verdict != graph.Unknown {
		return []graph.Edge{}, verdict == graph.Yes
	}
	s.Allocate(ForWitness, nil)
	for l, frontier := range s.levels(rules, first, true) {
		for i := 0; i < len(frontier) && !s.meter.Spend(1); i++ {
			for via, neighbours := range s.runs(l.side, frontier[i]) {
				for _, w := range neighbours {
					if s.marks.of[w] == l.side.otherMark {
						return s.buildWalk(l.side, via, w, l.depth, from), true
					}
					if l.side.push(&s.marks, w) {
						s.parents[w] = via
					}
				}
			}
		}
	}
	return nil, false
}

// buildWalk returns the walk of the given length on which side d met the other at the vertex met.
func (s *Searcher) buildWalk(d *side, last parent, met uint32, length int, from uint32) []graph.Edge {
	if !s.meter.Afford(12 * length) {
		return nil
	}
	walk := metering.Make[graph.Edge](s.meter, length)
	s.meter.Allocated()
	// The edge at which the sides met has one end towards the source, and one towards the target.
	near, far := last.vertex, met
	if d == &s.sides[1] {
		near, far = far, near
	}
	middle := 0
	for v := near; v != from && !s.meter.Spend(1); v = s.parents[v].vertex {
		middle++
	}
	if s.meter.Err() != nil {
		return nil
	}
	walk[middle] = s.edge(d, last, met)
	for i := middle - 1; i >= 0 && !s.meter.Spend(1); i-- {
		walk[i], near = s.edge(&s.sides[0], s.parents[near], near), s.parents[near].vertex
	}
	for i := middle + 1; i < length && !s.meter.Spend(1); i++ {
		walk[i], far = s.edge(&s.sides[1], s.parents[far], far), s.parents[far].vertex
	}
	return walk
}
