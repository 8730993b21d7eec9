package search

import (
	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
)

// Reachable searches from both ends until they meet or one runs dry.
func (s *Searcher) Reachable(rules *Rules, from, to uint32) bool {
	if rules.MaxHops != Unbounded || from == to {
		return s.reachableByLevels(rules, from, to, true)
	}
	if rules.Step.Backward == nil && s.Stranded(rules.Step.Forward, from, to) {
		return false
	}
	s.Start(rules, from, to, nil)
	return s.Finish()
}

// Stranded reports whether one of the ends has no allowed edge. That is how
// most false questions end, and it needs neither marks nor queues.
func (s *Searcher) Stranded(allowed dense.Bits, from, to uint32) bool {
	s.meter.Spend(4)
	return stranded(&s.graph.In, to, allowed) || stranded(&s.graph.Out, from, allowed)
}

func stranded(a *graph.Adjacency, v uint32, allowed dense.Bits) bool {
	var words []uint32
	if a.Patch == nil || !a.Patch.Touches(v) {
		words = a.Of(v)
	} else {
		words = a.Current(v)
	}
	for len(words) > 0 && allowed != nil {
		label, _, rest := a.Split(words)
		if allowed.Has(label) {
			return false
		}
		words = rest
	}
	return true
}

// Start begins a search between two different vertices, with no hop bound.
// It never enters walls, which is nil or the same in every call.
func (s *Searcher) Start(rules *Rules, from, to uint32, walls dense.Bits) {
	m := &s.open
	if walls != nil {
		if m = &s.walled; m.of == nil {
			s.allocate(m)
			for v := range walls.All() {
				m.of[v] = wall
			}
		}
	}
	s.current = m
	s.sides[0].reluctance, s.sides[1].reluctance = 0, 0
	forward, backward := s.reset(m, rules)
	forward.push(m, from)
	backward.push(m, to)
}

// Finish runs the search to its end.
//
// It always works on the side that looks closer to running dry, which ends a
// false query early and keeps the sides of a true one the same size.
func (s *Searcher) Finish() bool {
	m, d, rival := s.current, &s.sides[1], &s.sides[0]
	if d.pending() == 0 || rival.pending() == 0 {
		return false
	}
	for rivalCost := rival.cost(); d.pending() > 0; {
		if cost := d.cost(); cost > rivalCost {
			d, rival, rivalCost = rival, d, cost
		}
		if s.advance(m, d, d.half()) {
			return true
		}
	}
	return false
}

// Narrow replaces the forward labels by a subset that holds every label on a
// walk between the two ends.
func (s *Searcher) Narrow(labels dense.Bits) {
	s.sides[0].lanes[0].Allowed, s.sides[1].lanes[0].Allowed = labels, labels
}

// half is how many vertices a side expands before the sides are compared again.
func (d *side) half() int { return (d.pending() + 1) / 2 }

// cost weighs the queue against the edges of the vertex at its head, so that a
// hub waits while the other side may still run dry.
func (d *side) cost() int {
	const wordsPerVertex = 16
	cost := wordsPerVertex * d.pending()
	// For an estimate, the edges before any patch will do.
	if v, offsets := int(d.queue[d.head]), d.lanes[0].Offsets; v+1 < len(offsets) {
		cost += int(offsets[v+1] - offsets[v])
	}
	return cost
}

// ReachableForward searches from the source only.
func (s *Searcher) ReachableForward(rules *Rules, from, to uint32) bool {
	return s.reachableByLevels(rules, from, to, false)
}

// reachableByLevels expands whole levels, which is slower than Finish but counts hops.
func (s *Searcher) reachableByLevels(rules *Rules, from, to uint32, bothEnds bool) bool {
	var l levels
	if verdict := s.startPair(&l, rules, from, to); verdict != graph.Unknown {
		return verdict == graph.Yes
	}
	l.bothEnds = bothEnds
	for l.next() {
		for rest := l.frontier; len(rest) > 0; rest = rest[min(len(rest), touchAhead):] {
			if s.scan(&s.open, l.side, rest[:min(len(rest), touchAhead)]) {
				return true
			}
		}
	}
	return false
}
