package search

import (
	"iter"
	"math"
	"unsafe"

	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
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

// Closure returns the rules that allow any walk along edges with the given labels.
func Closure(labels dense.Bits) *Rules {
	return &Rules{Step: graph.Step{Forward: labels}, MaxHops: Unbounded}
}

// needsLevels reports whether a pair must be searched level by level. Otherwise
// the sides may advance in any order, which is faster.
func (r *Rules) needsLevels(from, to uint32) bool { return r.MaxHops != Unbounded || from == to }

// Restricted reports whether the rules exclude walks that an index would count.
func (r *Rules) Restricted() bool { return r.MaxHops != Unbounded || len(r.Avoid) > 0 }

// renew takes new stamps in m for a new search. It marks the avoided vertices, so that no side queues them.
func (s *Searcher) renew(m *marks, rules *Rules, blocked dense.Bits) {
	if m.of == nil || m.blocked != unsafe.SliceData(blocked) {
		s.allocateMarks(m, blocked)
	}
	if m.floor >= blockedMark-2*stamps {
		for v, mark := range m.of {
			m.of[v] = mark * uint16(dense.One(mark == blockedMark))
		}
		m.floor = 0
	}
	m.floor += stamps
	for _, v := range rules.Avoid {
		m.of[v] = max(m.of[v], m.floor+avoidedStamp)
	}
}

// reset empties the side of the source (0) or of the target (1) for a new search, and returns it.
// The sides take the first two stamps.
func (s *Searcher) reset(end int, m *marks, rules *Rules) *side {
	d := &s.sides[end]
	d.head, d.tail, d.penalty = 0, 0, 0
	d.ownMark, d.otherMark = m.floor+uint16(end), m.floor+uint16(1-end)
	d.lanes[0].allowed, d.lanes[1].allowed = rules.Step.Forward, rules.Step.Backward
	return d
}

// startFrom begins a search from the sources, and returns its first frontier. The forward
// queue then holds exactly the vertices that are reached with no hop.
func (s *Searcher) startFrom(rules *Rules, sources []uint32) (first []uint32) {
	s.renew(&s.marks, rules, nil)
	forward := s.reset(0, &s.marks, rules)
	for _, v := range sources {
		if s.meter.Spend(1) {
			break
		}
		forward.push(&s.marks, v)
	}
	first = forward.takePending()
	if rules.NonEmpty {
		// A source is reached only if a walk comes back to it.
		for _, v := range first {
			if s.meter.Spend(1) {
				break
			}
			s.marks.of[v] = 0
		}
		s.emptyQueue()
	}
	return first
}

// startPair begins a search that ends when one side finds a vertex with the other's mark, and
// returns its first frontier. The verdict is Unknown unless the rules alone decide the pair.
func (s *Searcher) startPair(rules *Rules, from, to uint32) (first []uint32, verdict graph.Verdict) {
	m := &s.marks
	s.renew(m, rules, nil)
	forward, backward := s.reset(0, m, rules), s.reset(1, m, rules)
	if m.avoided(from) || m.avoided(to) {
		return nil, graph.No
	}
	if from == to && !rules.NonEmpty {
		return nil, graph.Yes
	}
	// If the two are one vertex, it gets the backward mark, so that a return to it is a meeting.
	m.of[from], m.of[to] = forward.ownMark, backward.ownMark
	forward.queue[0], forward.tail, backward.queue[0], backward.tail = from, 1, to, 1
	return forward.takePending(), graph.Unknown
}

// level is one round of a breadth-first search.
type level struct {
	side  *side
	depth int // the number of rounds so far, this one included, on both sides together
}

// levels is the breadth-first search that every kind of question uses. It yields each level with its
// frontier. The caller queues the frontier's new neighbours on the level's side, as that side's next frontier.
// With bothEnds, the side with the smaller frontier goes next. The search ends at the hop
// bound, or when a frontier is empty.
func (s *Searcher) levels(rules *Rules, first []uint32, bothEnds bool) iter.Seq2[level, []uint32] {
	return func(yield func(level, []uint32) bool) {
		d, frontier := &s.sides[0], first
		for depth := 1; depth <= rules.MaxHops && len(frontier) > 0; depth++ {
			if !yield(level{d, depth}, frontier) {
				return
			}
			d = &s.sides[0]
			if bothEnds && s.sides[1].pending() < d.pending() {
				d = &s.sides[1]
			}
			frontier = d.takePending()
		}
	}
}

// emptyQueue lets a search from sources queue vertices a second time. The frontier stays
// where it is, and the forward side continues in the array of the unused backward side.
func (s *Searcher) emptyQueue() {
	if f, b := &s.sides[0], &s.sides[1]; f.tail > 0 {
		f.queue, b.queue, f.head, f.tail = b.queue, f.queue, 0, 0
	}
}
