package product

import (
	"math"
	"slices"

	"github.com/lcr-adapter/lcr-adapter/core/internal/automaton"
	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
	"github.com/lcr-adapter/lcr-adapter/core/internal/search"
)

// meets returns a vertex of the list that the other side has reached in the same state.
func meets(other *side, state int, fresh []uint32) (v uint32, met bool) {
	if l := &other.layers[state]; l.ready {
		for _, v := range fresh {
			if l.seen.Has(v) {
				return v, true
			}
		}
	}
	return 0, false
}

// startPair reports whether the ends are one node, and whether the search is over without that.
func (s *Searcher) startPair(from, to uint32) (met, over bool) {
	forward, backward := &s.sides[0], &s.sides[1]
	s.start(forward, from)
	s.start(backward, to)
	over = len(forward.layers[forward.Start].queue) == 0 || len(backward.layers[backward.Start].queue) == 0
	return !over && from == to && forward.Start == backward.Start, over
}

// Reachable searches from both ends.
//
// Without a hop bound the order of the work is free, so it always makes the move with the least work left.
// Once a side can add nothing to a state, it has every node of that state that lies on a matching walk,
// and the other side's nodes there are dropped. So a/b/c is met at b, and neither side enters the far closure.
func (s *Searcher) Reachable(g *graph.Graph, rules *Rules, from, to uint32) bool {
	s.begin(g, rules, false)
	defer s.end()
	if rules.MaxHops != search.Unbounded {
		_, _, met := s.meetByLevels(from, to)
		return met
	}
	if met, over := s.startPair(from, to); met || over {
		return met
	}
	open := [2]uint64{^uint64(0), ^uint64(0)}
	for {
		best := choice{cost: math.MaxInt, next: math.MaxInt}
		for end := range s.sides {
			if open[end] = s.survey(end, open[1-end], &best); open[end] == 0 {
				return false
			}
		}
		d, other := &s.sides[best.end], &s.sides[1-best.end]
		move := &d.Moves[best.index]
		// Going on until it costs clearly more than the next spares most surveys.
		for cost := best.cost; cost > 0 && cost/2 <= best.next; cost = s.cost(d, best.index) {
			head := d.heads[best.index]
			fresh, stop := s.advance(d, best.index, head+(len(d.layers[move.From].queue)-head+1)/2)
			if _, met := meets(other, move.To, fresh); met || stop {
				return met
			}
		}
	}
}

// A choice is the move with the least work left, and the work of the next cheapest.
type choice struct{ end, index, cost, next int }

// survey offers a side's moves to the choice, and returns the states to which they can still add.
// It drops the work in the states to which the other side cannot.
func (s *Searcher) survey(end int, otherOpen uint64, best *choice) (open uint64) {
	d := &s.sides[end]
	for _, state := range d.used {
		queued := len(d.layers[state].queue)
		for index := d.First[state]; index < d.First[state+1]; index++ {
			if otherOpen&automaton.Bit(state) == 0 {
				d.heads[index] = queued
			}
			if d.heads[index] == queued {
				continue
			}
			open |= d.Leads[d.Moves[index].To]
			if cost := s.cost(d, index); cost < best.cost {
				*best = choice{end, index, cost, best.cost}
			} else {
				best.next = min(best.next, cost)
			}
		}
	}
	s.meter.Spend(len(d.used))
	return open
}

// meetByLevels expands whole levels, so the node at which the sides first meet lies on a shortest walk.
func (s *Searcher) meetByLevels(from, to uint32) (state int, v uint32, met bool) {
	forward, backward := &s.sides[0], &s.sides[1]
	if met, over := s.startPair(from, to); met || over {
		return forward.Start, from, met
	}
	other := backward
	watch := func(at int, fresh []uint32) bool {
		state = at
		v, met = meets(other, at, fresh)
		return met
	}
	over := s.settle(forward, watch)
	other = forward
	over = over || s.settle(backward, watch)
	open := [2]uint64{^uint64(0), ^uint64(0)}
	for !over && forward.depth+backward.depth < s.rules.MaxHops {
		for end := range s.sides {
			if open[end] = s.survey(end, open[1-end], new(choice)); open[end] == 0 {
				return 0, 0, false
			}
		}
		end := dense.One(s.pending(backward) < s.pending(forward))
		other = &s.sides[1-end]
		over = s.expand(&s.sides[end], watch)
	}
	return state, v, met
}

// Witness returns a shortest walk, each edge as the graph stores it.
func (s *Searcher) Witness(g *graph.Graph, rules *Rules, from, to uint32) ([]graph.Edge, bool) {
	s.begin(g, rules, true)
	defer s.end()
	state, v, met := s.meetByLevels(from, to)
	if !met {
		return nil, false
	}
	forward, backward := &s.sides[0], &s.sides[1]
	walk := forward.appendWalk([]graph.Edge{}, node{state, slices.Index(forward.layers[state].queue, v)})
	slices.Reverse(walk)
	return backward.appendWalk(walk, node{state, slices.Index(backward.layers[state].queue, v)}), true
}

// SmallerSide returns 0 if the search from the sources ends before that from the targets, and 1 otherwise.
func (s *Searcher) SmallerSide(g *graph.Graph, rules *Rules, sources, targets []uint32) int {
	s.begin(g, rules, false)
	defer s.end()
	ignore := func(int, []uint32) bool { return false }
	var spent [2]int
	for end, vertices := range [...][]uint32{sources, targets} {
		s.start(&s.sides[end], vertices...)
		s.settle(&s.sides[end], ignore)
	}
	for {
		pending := [2]int{s.pending(&s.sides[0]), s.pending(&s.sides[1])}
		end := dense.One(spent[1]+pending[1] < spent[0]+pending[0])
		if d := &s.sides[end]; pending[end] == 0 || d.depth == rules.MaxHops || s.expand(d, ignore) {
			return end
		}
		spent[end] += pending[end]
	}
}
