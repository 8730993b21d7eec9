package search

import (
	"math"

	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
)

// Unbounded is the MaxHops of a path with no hop bound.
const Unbounded = math.MaxInt

// Rules say which walks count. This file applies them for every kind of question.
type Rules struct {
	Step     graph.Step
	NonEmpty bool
	MaxHops  int      // at least 1, or Unbounded
	Avoid    []uint32 // on no walk, not even at an end
}

// Restricted reports whether the rules exclude walks that an index would count.
func (r *Rules) Restricted() bool { return r.MaxHops != Unbounded || len(r.Avoid) > 0 }

// reset empties both sides for a new search that uses the marks m. It marks the
// avoided vertices, so that no side queues them.
func (s *Searcher) reset(m *marks, rules *Rules) (forward, backward *side) {
	if m.of == nil {
		s.allocate(m)
	}
	m.renew()
	for _, v := range rules.Avoid {
		m.of[v] = max(m.of[v], m.floor+avoidedStamp)
	}
	forward, backward = &s.sides[0], &s.sides[1]
	forward.head, forward.tail, backward.head, backward.tail = 0, 0, 0, 0
	forward.own, backward.own = m.floor, m.floor+backwardStamp
	forward.other, backward.other = backward.own, forward.own
	forward.lanes[0].Allowed, forward.lanes[1].Allowed = rules.Step.Forward, rules.Step.Backward
	backward.lanes[0].Allowed, backward.lanes[1].Allowed = rules.Step.Forward, rules.Step.Backward
	return forward, backward
}

// levels is a breadth-first search that advances one level at a time. It decides where the
// search starts, what is expanded next and when it ends. The caller does the expanding:
//
//	for l.next() {
//		// Queue the unmarked neighbours of l.frontier on l.side. They lie at l.depth.
//	}
type levels struct {
	side     *side
	frontier []uint32
	// depth counts the levels so far, on both sides together.
	depth int

	maxHops           int
	forward, backward *side
	// bothEnds lets the backward side be expanded too, whenever its frontier is smaller.
	bothEnds bool
}

// startFrom begins a search from the sources. It returns the vertices that are reached
// with no hop, which are also all that the forward queue holds.
func (s *Searcher) startFrom(l *levels, rules *Rules, sources []uint32) (reached []uint32) {
	m := &s.open
	forward, backward := s.reset(m, rules)
	*l = levels{side: forward, forward: forward, backward: backward, maxHops: rules.MaxHops}
	for i := 0; i < len(sources) && !s.meter.Spend(1); i++ {
		forward.push(m, sources[i])
	}
	l.frontier = forward.takePending()
	if rules.NonEmpty {
		// A source is reached only if a walk comes back to it.
		for i := 0; i < len(l.frontier) && !s.meter.Spend(1); i++ {
			m.of[l.frontier[i]] = 0
		}
		l.emptyQueue()
	}
	return forward.queue[:forward.tail]
}

// startPair begins a search that ends when one side finds a vertex with the other's mark.
// The verdict is Unknown unless the rules alone decide the pair.
func (s *Searcher) startPair(l *levels, rules *Rules, from, to uint32) graph.Verdict {
	m := &s.open
	forward, backward := s.reset(m, rules)
	if m.avoided(from) || m.avoided(to) {
		return graph.No
	}
	if from == to && !rules.NonEmpty {
		return graph.Yes
	}
	// If the two are one vertex, it keeps the backward mark, so that a return to it is a meeting.
	backward.push(m, to)
	forward.push(m, from)
	forward.queue[0], forward.tail = from, 1
	*l = levels{side: forward, frontier: forward.takePending(), forward: forward, backward: backward, maxHops: rules.MaxHops}
	return graph.Unknown
}

// next moves to the next level, and reports whether there is one within the hop bound.
func (l *levels) next() bool {
	if l.depth > 0 {
		l.side = l.forward
		if l.bothEnds && l.backward.pending() < l.forward.pending() {
			l.side = l.backward
		}
		l.frontier = l.side.takePending()
	}
	l.depth++
	return len(l.frontier) > 0 && l.depth <= l.maxHops
}

// emptyQueue lets a search from sources queue vertices a second time. The frontier stays
// where it is, and the forward side continues in the array of the unused backward side.
func (l *levels) emptyQueue() {
	if f, b := l.forward, l.backward; f.tail > 0 {
		f.queue, b.queue, f.head, f.tail = b.queue, f.queue, 0, 0
	}
}
