package eval

import (
	"slices"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/syntax"
)

// An automaton is Glushkov's: it has a state for each step of a path, which is entered
// by taking that step, and no empty transition. State 0 is the start.
type automaton struct {
	steps  []step
	follow [][]int
	final  []bool
}

// maxStates bounds the transitions, of which there can be one for each pair of states.
const maxStates = 256

func (x *machine) newAutomaton(path *syntax.Path, d direction) *automaton {
	a := &automaton{steps: make([]step, 1), follow: make([][]int, 1)}
	first, last := a.add(x, path, d)
	a.follow[0], a.final = first, make([]bool, len(a.steps))
	a.final[0] = path.Nullable
	for _, state := range last {
		a.final[state] = true
	}
	return a
}

// add returns the states in which a walk along the path can be after its first step, and after its last.
func (a *automaton) add(x *machine, path *syntax.Path, d direction) (first, last []int) {
	if isOneStep(path) {
		a.steps, a.follow = append(a.steps, x.step(path, d)), append(a.follow, nil)
		return []int{len(a.steps) - 1}, []int{len(a.steps) - 1}
	}
	if path.Kind == syntax.Inverse {
		d = d.opposite()
	}
	allNullable := true
	for i, part := range path.Parts {
		if d == backward {
			part = path.Parts[len(path.Parts)-1-i]
		}
		partFirst, partLast := a.add(x, part, d)
		if path.Kind != syntax.Sequence || allNullable {
			first = append(first, partFirst...)
		}
		if path.Kind == syntax.Sequence {
			if a.connect(last, partFirst); !part.Nullable {
				last, allNullable = nil, false
			}
		}
		last = append(last, partLast...)
	}
	if path.Kind == syntax.ZeroOrMore || path.Kind == syntax.OneOrMore {
		a.connect(last, first)
	}
	return first, last
}

func (a *automaton) connect(from, to []int) {
	for _, state := range from {
		a.follow[state] = append(a.follow[state], to...)
		slices.Sort(a.follow[state])
		a.follow[state] = slices.Compact(a.follow[state])
	}
}

func isOneStep(path *syntax.Path) bool {
	return path.Kind != syntax.Sequence && !path.Nullable && path.Kind != syntax.OneOrMore &&
		!slices.ContainsFunc(path.Parts, func(part *syntax.Path) bool { return !isOneStep(part) })
}

func countStates(path *syntax.Path) (states int) {
	if isOneStep(path) {
		return 1
	}
	for _, part := range path.Parts {
		states += countStates(part)
	}
	return states
}
