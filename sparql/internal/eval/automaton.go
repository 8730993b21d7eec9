package eval

import (
	"slices"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/path"
)

// An automaton is the Glushkov automaton of a path. It has one state for each step of the path,
// entered by taking that step, and no empty transitions. State 0 is the start.
type automaton struct {
	steps  []step
	follow [][]int
	final  []bool
}

// maxStates keeps the transitions few: there can be one for each pair of states.
const maxStates = 256

func (x *execution) newAutomaton(tree *path.Tree, d direction) *automaton {
	a := &automaton{steps: make([]step, 1), follow: make([][]int, 1)}
	first, last := a.add(x, tree, d)
	a.follow[0], a.final = first, make([]bool, len(a.steps))
	a.final[0] = tree.Nullable
	for _, state := range last {
		a.final[state] = true
	}
	return a
}

// add adds the states of a path. It returns those in which a walk can be after its first step, and after its last.
func (a *automaton) add(x *execution, tree *path.Tree, d direction) (first, last []int) {
	if isOneStep(tree) {
		a.steps, a.follow = append(a.steps, x.step(tree, d)), append(a.follow, nil)
		return []int{len(a.steps) - 1}, []int{len(a.steps) - 1}
	}
	if tree.Kind == path.Inverse {
		d = d.Opposite()
	}
	allNullable := true
	for i, part := range tree.Parts {
		if d == backward {
			part = tree.Parts[len(tree.Parts)-1-i]
		}
		partFirst, partLast := a.add(x, part, d)
		if tree.Kind != path.Sequence || allNullable {
			first = append(first, partFirst...)
		}
		if tree.Kind == path.Sequence {
			a.connect(last, partFirst)
			if !part.Nullable {
				last, allNullable = nil, false
			}
		}
		last = append(last, partLast...)
	}
	if tree.Kind == path.ZeroOrMore || tree.Kind == path.OneOrMore {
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

func isOneStep(tree *path.Tree) bool { return !tree.Nullable && tree.AtMostOneStep() }

func countStates(tree *path.Tree) (states int) {
	if isOneStep(tree) {
		return 1
	}
	for _, part := range tree.Parts {
		states += countStates(part)
	}
	return states
}
