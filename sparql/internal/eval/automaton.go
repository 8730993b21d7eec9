package eval

import "github.com/lcr-adapter/lcr-adapter/sparql/internal/path"

// An automaton is the Glushkov automaton of a path. It has one state for each step of the path,
// entered by taking that step, and no empty transitions. State 0 is the start.
type automaton struct {
	steps  []step
	follow [][]int
	final  []bool
	// transitions is follow as sets. Nested repetitions connect the same states again and again.
	transitions []stateSet
}

// maxStates keeps the transitions few: there can be one for each pair of states.
const maxStates = 256

type stateSet [maxStates/64 + 1]uint64

func (x *execution) newAutomaton(tree *path.Tree, d direction) *automaton {
	a := &automaton{steps: make([]step, 1), transitions: make([]stateSet, 1)}
	first, last := a.add(x, tree, d)
	a.connect([]int{0}, first)
	a.follow, a.final = make([][]int, len(a.steps)), make([]bool, len(a.steps))
	for from, set := range a.transitions {
		for to := range a.steps {
			if set[to/64]>>(to%64)&1 != 0 {
				a.follow[from] = append(a.follow[from], to)
			}
		}
	}
	a.final[0] = tree.Nullable
	for _, state := range last {
		a.final[state] = true
	}
	return a
}

// add adds the states of a path. It returns those in which a walk can be after its first step, and after its last.
func (a *automaton) add(x *execution, tree *path.Tree, d direction) (first, last []int) {
	if isOneStep(tree) {
		a.steps, a.transitions = append(a.steps, x.step(tree, d)), append(a.transitions, stateSet{})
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
	var targets stateSet
	for _, state := range to {
		targets[state/64] |= 1 << (state % 64)
	}
	for _, state := range from {
		for i, word := range targets {
			a.transitions[state][i] |= word
		}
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
