package search

import (
	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
)

// Reachable searches from both ends until they meet or one has nothing left to expand.
func (s *Searcher) Reachable(rules *Rules, from, to uint32) bool {
	if rules.needsLevels(from, to) {
		return s.reachableByLevels(rules, from, to, true)
	}
	if rules.Step.Backward == nil && s.DeadEnd(rules.Step.Forward, from, to) {
		return false
	}
	s.Start(rules, from, to, nil)
	return s.Finish()
}

// DeadEnd reports whether one of the ends has no allowed edge. That is how
// most false questions end, and it needs neither marks nor queues.
func (s *Searcher) DeadEnd(allowed dense.Bits, from, to uint32) bool {
	s.meter.Spend(4)
	return lacksEdge(&s.graph.In, to, allowed) || lacksEdge(&s.graph.Out, from, allowed)
}

func lacksEdge(a *graph.Adjacency, v uint32, allowed dense.Bits) bool {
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

// Start begins a search between two different vertices, with no hop bound. It never
// enters the blocked vertices, which may be nil. Another set than the last costs a pass over all vertices.
func (s *Searcher) Start(rules *Rules, from, to uint32, blocked dense.Bits) {
	m := &s.marks
	if blocked != nil {
		m = &s.blockingMarks
	}
	s.current = m
	s.renew(m, rules, blocked)
	s.reset(0, m, rules).push(m, from)
	s.reset(1, m, rules).push(m, to)
}

// Finish runs the search that Start began to its end.
//
// It always expands the side with less estimated work left. That ends a false
// question early, and keeps the sides of a true one the same size.
func (s *Searcher) Finish() bool {
	m, d, other := s.current, &s.sides[1], &s.sides[0]
	if d.pending() == 0 || other.pending() == 0 {
		return false
	}
	for otherCost := other.cost(); d.pending() > 0; {
		if cost := d.cost(); cost > otherCost {
			d, other, otherCost = other, d, cost
		}
		first := d.head
		d.head += d.batchSize()
		if s.scan(m, d, d.queue[first:d.head]) {
			return true
		}
	}
	return false
}

// RestrictLabels replaces the forward labels by a subset that holds every label on a
// walk between the two ends.
func (s *Searcher) RestrictLabels(labels dense.Bits) {
	s.sides[0].lanes[0].allowed, s.sides[1].lanes[0].allowed = labels, labels
}

// batchSize is how many vertices a side expands before the sides are compared again.
func (d *side) batchSize() int { return min((d.pending()+1)/2, prefetchBatch) }

// cost estimates a side's work from the length of its queue and the edges of its next
// vertex. So a hub is not expanded while the other side may still end the search.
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
	first, verdict := s.startPair(rules, from, to)
	for l, frontier := range s.levels(rules, first, bothEnds) {
		for start := 0; start < len(frontier); start += prefetchBatch {
			end := min(start+prefetchBatch, len(frontier))
			if s.scan(&s.marks, l.side, frontier[start:end:end]) {
				return true
			}
		}
	}
	return verdict == graph.Yes
}
