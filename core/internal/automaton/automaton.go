// Package automaton compiles a path expression to a small automaton.
//
// A walk matches the path if the automaton can go from its start to its end while it follows the walk.
// A test of a vertex is a move that stays on that vertex. The automaton is the minimal deterministic
// one of the path or of its reverse, whichever is smaller, so that two spellings of a path share a key.
// Where that would be far larger than the expression, it has a state for each step of the expression.
//
// An Automaton never changes and is safe for any number of goroutines.
package automaton

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"

	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
)

const (
	// MaxSteps bounds the hops and tests of a path, once its repetitions are written out.
	MaxSteps = 1000
	// maxMoves bounds the moves of an automaton. There can be one for each pair of steps, and any path of 256 must fit.
	maxMoves = 70_000
	// A step counts as one more for each labelsPerStep names that it lists, and a move for each labelsPerMove.
	labelsPerStep, labelsPerMove = 1000, 16
)

// ErrTooLarge means that a path, or the search for its walks, is past a limit.
var ErrTooLarge = errors.New("too large")

// A machine is an automaton while it is made. State 0 is the start.
type machine []state

type state struct {
	final bool
	moves []transition
}

// A transition is a test, or else a hop.
type transition struct {
	to   int
	step Step
	test *Test
}

// weight is what the transition counts towards maxMoves.
func (t transition) weight() int { return 1 + listed(t.step, t.test)/labelsPerMove }

func listed(step Step, test *Test) int {
	if test != nil {
		return len(test.Classes) + len(test.Objects)
	}
	return len(step[0].List) + len(step[1].List)
}

func (t transition) appendKey(key []byte) []byte {
	if t.test != nil {
		return t.test.appendKey(key)
	}
	return t.step.appendKey(key)
}

func (m machine) key() (key []byte) {
	for _, own := range m {
		key = binary.AppendUvarint(key, uint64(2*len(own.moves)+dense.One(own.final)))
		for _, move := range own.moves {
			key = binary.AppendUvarint(move.appendKey(key), uint64(move.to))
		}
	}
	return key
}

// A Closure is a path that repeats one step: at least once if NonEmpty, and at most MaxHops times unless that is 0.
type Closure struct {
	Step     Step
	NonEmpty bool
	MaxHops  int
}

// Expr returns the closure as an expression.
func (c Closure) Expr() *Expr {
	return &Expr{Op: Repeat, Parts: []*Expr{{Step: c.Step}}, Min: dense.One(c.NonEmpty), Max: cmp.Or(c.MaxHops, Unlimited)}
}

// Compile is the function of that name for a closure without a hop bound. It takes a fraction of the time.
func (c Closure) Compile(labels int) (a *Automaton, reversed bool) {
	step, back := c.Step, Step{c.Step[1], c.Step[0]}
	if reversed = bytes.Compare(back.appendKey(nil), step.appendKey(nil)) < 0; reversed {
		step = back
	}
	m := machine{{true, []transition{{step: step}}}}
	if c.NonEmpty {
		m = machine{{false, []transition{{to: 1, step: step}}}, {true, []transition{{to: 1, step: step}}}}
	}
	return m.automaton(string(m.key()), labels), reversed
}

// An Automaton is a compiled path.
type Automaton struct {
	// Key is the same only for automata that match the same walks.
	Key string
	// Sides has the automaton as it runs from the start of a walk, and as it runs from the end. They have the same states.
	Sides [2]Side
	// Steps has every label that a hop may follow, and Tests every test.
	Steps Step
	Tests []*Test
	// Bytes is about the memory of the automaton with its expression.
	Bytes int64
}

// A Side is an automaton in one direction.
type Side struct {
	Start, End int
	// Moves are sorted by From. Those of a state are Moves[First[state]:First[state+1]].
	Moves []Move
	First []int
	// Leads has, for each state, the [Bit] of each state that can follow it, and its own.
	Leads []uint64
}

// Bit returns the bit that stands for a state in a set of states. Beyond 63, states share one.
func Bit(state int) uint64 { return 1 << min(state, 63) }

// States returns the number of states.
func (s *Side) States() int { return len(s.Leads) }

// From returns the moves of a state.
func (s *Side) From(state int) []Move { return s.Moves[s.First[state]:s.First[state+1]] }

// A Move follows an edge that has one of Labels. If Labels is nil it stays on its vertex, for which Test must hold unless that is nil.
type Move struct {
	From, To int
	Labels   dense.Bits
	// Against says that the edge is followed from its head to its tail.
	Against bool
	Test    *Test
}

// Simplify returns the path as a closure if it is one as it stands, which needs no automaton, and so has no limit.
func Simplify(e *Expr) (simple *Expr, closure *Closure) {
	switch e = e.simplified(); {
	case e.Op == Hop:
		return e, &Closure{e.Step, true, 1}
	case e.Op == Repeat && e.Parts[0].Op == Hop && e.Min <= 1 && e.Max != 0:
		return e, &Closure{e.Parts[0].Step, e.Min == 1, max(0, e.Max)}
	}
	return e, nil
}

// Compile returns the automaton of a path, for graphs with up to so many labels. If reversed, it is that of the
// reverse path. If the path matches the same walks as a closure, it returns that too.
func Compile(e *Expr, labels int) (a *Automaton, reversed bool, closure *Closure, err error) {
	size := e.size()
	if size > MaxSteps {
		return nil, false, nil, fmt.Errorf("%w: the path has more than %d steps once its repetitions are written out", ErrTooLarge, MaxSteps)
	}
	forward := newPositions(e, size)
	m, minimal := forward.minimal()
	if minimal {
		closure = m.closure()
	}
	key := m.key()
	if other, ok := newPositions(e.reverse(), size).minimal(); ok {
		if otherKey := other.key(); !minimal || cmp.Or(cmp.Compare(len(other), len(m)), bytes.Compare(otherKey, key)) < 0 {
			m, key, minimal, reversed = other, otherKey, true, true
		}
	}
	if !minimal {
		var fits bool
		if m, fits = forward.machine(); !fits {
			return nil, false, nil, fmt.Errorf("%w: the path has more than %d ways for one step to follow another", ErrTooLarge, maxMoves)
		}
		key = m.key()
	}
	return m.automaton(string(key), labels), reversed, closure, nil
}

// closure returns nil unless a minimal machine is a chain of equal hops that may end after each, or a loop.
func (m machine) closure() *Closure {
	c := &Closure{NonEmpty: !m[0].final}
	if len(m[0].moves) == 0 {
		return c
	}
	c.Step = m[0].moves[0].step
	want := c.Step.appendKey(nil)
	for i, own := range m {
		switch last := i == len(m)-1; {
		case i > 0 && !own.final:
			return nil
		case last && len(own.moves) == 0:
			c.MaxHops = i
		case len(own.moves) != 1 || own.moves[0].to != min(i+1, len(m)-1) || !bytes.Equal(own.moves[0].appendKey(nil), want):
			return nil
		}
	}
	return c
}

// automaton gives the machine one end, which takes a further state unless it has exactly one final state.
func (m machine) automaton(key string, labels int) *Automaton {
	a := &Automaton{Key: key}
	var moves []Move
	var finals []int
	var steps [2][]Labels
	sets, tests := map[string]dense.Bits{}, map[*Test]bool{}
	for from, own := range m {
		if own.final {
			finals = append(finals, from)
		}
		for _, t := range own.moves {
			if t.test != nil {
				moves = append(moves, Move{From: from, To: t.to, Test: t.test})
				if !tests[t.test] {
					tests[t.test], a.Tests = true, append(a.Tests, t.test)
				}
			}
			for direction, set := range t.step {
				if set.empty() {
					continue
				}
				setKey := string(appendList(nil, set.List, set.Except))
				if sets[setKey] == nil {
					sets[setKey] = set.bits(max(1, labels))
				}
				steps[direction] = append(steps[direction], set)
				moves = append(moves, Move{From: from, To: t.to, Labels: sets[setKey], Against: direction == 1})
			}
		}
	}
	a.Steps = Step{union(steps[0]), union(steps[1])}
	states, end := len(m)+1, len(m)
	if len(finals) == 1 {
		states, end, finals = len(m), finals[0], nil
	}
	for _, from := range finals {
		moves = append(moves, Move{From: from, To: end})
	}
	back := slices.Clone(moves)
	for i, move := range back {
		back[i].From, back[i].To, back[i].Against = move.To, move.From, !move.Against
	}
	const moveBytes = 3 * 64
	a.Bytes = int64(moveBytes*len(moves) + 8*len(key) + len(sets)*labels/8)
	a.Sides = [2]Side{newSide(0, end, states, moves), newSide(end, 0, states, back)}
	return a
}

func newSide(start, end, states int, moves []Move) Side {
	slices.SortStableFunc(moves, func(a, b Move) int { return a.From - b.From })
	s := Side{Start: start, End: end, Moves: moves, First: make([]int, states+1), Leads: make([]uint64, states)}
	for _, move := range moves {
		s.First[move.From+1]++
	}
	for state := range states {
		s.First[state+1] += s.First[state]
		s.Leads[state] = Bit(state)
		if states > 64 {
			s.Leads[state] = ^uint64(0)
		}
	}
	for changed := true; changed; {
		changed = false
		for _, move := range moves {
			changed = changed || s.Leads[move.To]&^s.Leads[move.From] != 0
			s.Leads[move.From] |= s.Leads[move.To]
		}
	}
	return s
}

// Uses reports whether a hop may follow the label.
func (a *Automaton) Uses(label uint32) bool { return a.Steps[0].Has(label) || a.Steps[1].Has(label) }

// MatchesEmpty reports whether the path matches the empty walk, on a vertex for which holds tells the result of each test.
func (a *Automaton) MatchesEmpty(holds func(*Test) bool) bool {
	side := &a.Sides[0]
	// These stay on the stack for a usual path.
	queue, seen := append(make([]int, 0, 16), side.Start), [MaxSteps/64 + 1]uint64{}
	for i := 0; i < len(queue); i++ {
		if queue[i] == side.End {
			return true
		}
		for _, move := range side.From(queue[i]) {
			if move.Labels == nil && !dense.Bits(seen[:]).Has(uint32(move.To)) && (move.Test == nil || holds(move.Test)) {
				dense.Bits(seen[:]).Add(uint32(move.To))
				queue = append(queue, move.To)
			}
		}
	}
	return false
}
