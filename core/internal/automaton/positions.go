package automaton

import (
	"slices"

	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
)

// positions is Glushkov's automaton. It has a state for each hop or test of an expression, which is
// entered by taking that hop or passing that test, and so no empty moves. State 0 is the start.
type positions struct {
	leaves []*Expr
	follow []dense.Bits
	final  dense.Bits
	// words is the length of each set of states.
	words int
}

// A fragment is what a part of the expression has added: the states in which a walk can be after its first
// step and after its last, and whether it matches the empty walk.
type fragment struct {
	first, last []uint32
	nullable    bool
}

func newPositions(e *Expr, size int) *positions {
	p := &positions{words: size/64 + 1}
	p.addState(nil)
	whole := p.then(fragment{last: []uint32{0}}, p.add(e))
	p.final = make(dense.Bits, p.words)
	for _, state := range whole.last {
		p.final.Add(state)
	}
	return p
}

func (p *positions) addState(leaf *Expr) uint32 {
	p.leaves, p.follow = append(p.leaves, leaf), append(p.follow, make(dense.Bits, p.words))
	return uint32(len(p.leaves) - 1)
}

func (p *positions) add(e *Expr) (f fragment) {
	switch e.Op {
	case Hop, Stay:
		state := p.addState(e)
		return fragment{first: []uint32{state}, last: []uint32{state}}
	case Alternative:
		for _, part := range e.Parts {
			own := p.add(part)
			f = fragment{append(f.first, own.first...), append(f.last, own.last...), f.nullable || own.nullable}
		}
		return f
	case Sequence:
		f.nullable = true
		for _, part := range e.Parts {
			f = p.then(f, p.add(part))
		}
		return f
	}
	// x{1,3} is x(x(x)?)?, which has fewer moves than x x? x?. It is built from the end.
	f.nullable = true
	for i := e.copies(); i > 0; i-- {
		own := p.add(e.Parts[0])
		if e.Max == Unlimited && i == e.copies() {
			p.connect(own.last, own.first)
		}
		f = p.then(own, f)
		f.nullable = f.nullable || i > e.Min
	}
	return f
}

func (p *positions) then(a, b fragment) fragment {
	p.connect(a.last, b.first)
	both := fragment{a.first, b.last, a.nullable && b.nullable}
	if a.nullable {
		both.first = slices.Concat(a.first, b.first)
	}
	if b.nullable {
		both.last = slices.Concat(a.last, b.last)
	}
	return both
}

func (p *positions) connect(from, to []uint32) {
	targets := make(dense.Bits, p.words)
	for _, state := range to {
		targets.Add(state)
	}
	for _, state := range from {
		p.follow[state].Merge(targets)
	}
}

// machine returns the automaton as it is, or false if it has too many moves.
func (p *positions) machine() (machine, bool) {
	m, moves := make(machine, len(p.leaves)), 0
	for from, follow := range p.follow {
		m[from].final = p.final.Has(uint32(from))
		for to := range follow.All() {
			move := transition{to: int(to), step: p.leaves[to].Step, test: p.leaves[to].Test}
			m[from].moves, moves = append(m[from].moves, move), moves+move.weight()
		}
		if moves > maxMoves {
			return nil, false
		}
	}
	return m, true
}
