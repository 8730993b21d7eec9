package search

import "github.com/lcr-adapter/lcr-adapter/core/internal/dense"

// Reachable searches from both ends until they meet or one runs dry.
func (s *Searcher) Reachable(rules *Rules, from, to uint32) bool {
	if rules.MaxHops > 0 || from == to {
		return s.within(rules, from, to)
	}
	return s.meet(&s.open, rules, from, to)
}

// Around is Reachable for two different vertices outside walls, over walks
// that never enter walls. All calls on one searcher must give the same walls.
func (s *Searcher) Around(walls dense.Bits, rules *Rules, from, to uint32) bool {
	if s.walled.of == nil {
		s.allocate(&s.walled)
		for v := range walls.All() {
			s.walled.of[v] = wall
		}
	}
	return s.meet(&s.walled, rules, from, to)
}

// meet always works on the side that looks closer to running dry, which ends a
// false query early and keeps the sides of a true one the same size.
func (s *Searcher) meet(m *marks, rules *Rules, from, to uint32) bool {
	forward, backward := s.begin(m, rules)
	forward.push(m, from)
	backward.push(m, to)
	if forward.tail == 0 || backward.tail == 0 {
		return false
	}
	d, rival := backward, forward
	cost, rivalCost := d.cost(), rival.cost()
	for {
		if cost > rivalCost {
			d, rival, rivalCost = rival, d, cost
		}
		if s.advance(m, d, 1+d.pending()/Tune2) {
			return true
		}
		if d.pending() == 0 {
			return false
		}
		cost = d.cost()
	}
}

var Tune1, Tune2, Tune3 = 4, 4, 0

// cost weighs the queue against the edges of the vertex at its head, so that a
// hub waits while the other side may still run dry.
func (d *side) cost() int {
	v, offsets := d.queue[d.head], d.lanes[0].Offsets
	return Tune1*d.pending() + Tune3*d.head + int(offsets[v+1]-offsets[v])
}

// within searches a whole level at a time, so that it can count hops.
func (s *Searcher) within(rules *Rules, from, to uint32) bool {
	m := &s.open
	forward, backward := s.begin(m, rules)
	if max(m.of[from], m.of[to]) >= m.floor {
		return false
	}
	backward.push(m, to)
	hops := 0
	switch {
	case from != to:
		forward.push(m, from)
	case !rules.NonEmpty:
		return true
	default:
		// The vertex carries the backward mark, so a return to it is a meeting.
		if s.scan(m, forward, backward.queue[:1]) {
			return true
		}
		hops++
	}
	for ; rules.MaxHops == 0 || hops < rules.MaxHops; hops++ {
		d := forward
		if backward.pending() < forward.pending() {
			d = backward
		}
		if d.pending() == 0 {
			break
		}
		for end := d.tail; d.head < end; {
			if s.advance(m, d, end-d.head) {
				return true
			}
		}
	}
	return false
}

// ReachableForward searches from the source only.
func (s *Searcher) ReachableForward(rules *Rules, from, to uint32) bool {
	m := &s.open
	forward, backward := s.begin(m, rules)
	if max(m.of[from], m.of[to]) >= m.floor {
		return false
	}
	if from == to && !rules.NonEmpty {
		return true
	}
	backward.push(m, to)
	forward.push(m, from)
	forward.queue[0], forward.tail = from, 1
	for hops := 0; forward.pending() > 0 && (rules.MaxHops == 0 || hops < rules.MaxHops); hops++ {
		for end := forward.tail; forward.head < end; {
			if s.advance(m, forward, end-forward.head) {
				return true
			}
		}
	}
	return false
}
