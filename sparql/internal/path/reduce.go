package path

import (
	"slices"

	"github.com/lcr-adapter/lcr-adapter/adapter"
)

// Steps returns the labels that any step of the path may follow in each direction, sorted and distinct.
func (t *Tree) Steps(d Direction) (steps [2]adapter.LabelSet) {
	var listed [2][]string
	t.EachLink(d, func(link *Tree, d Direction) {
		if link.Kind == Link {
			if listed[d] == nil {
				listed[d] = make([]string, 0, usualParts)
			}
			listed[d] = append(listed[d], link.Labels...)
			return
		}
		// A label stays excluded only if every negated set lists it, and no link does.
		excluded := sortedSet(slices.Clone(link.Labels))
		if steps[d].Except {
			excluded = slices.DeleteFunc(excluded, func(label string) bool { return !contains(steps[d].Labels, label) })
		}
		steps[d] = adapter.LabelSet{Labels: excluded, Except: true}
	})
	for d := range steps {
		if included := sortedSet(listed[d]); steps[d].Except {
			steps[d].Labels = slices.DeleteFunc(steps[d].Labels, func(label string) bool { return contains(included, label) })
		} else {
			steps[d].Labels = included
		}
	}
	return steps
}

// AtMostOneStep reports whether the path has neither a sequence nor a repetition.
func (t *Tree) AtMostOneStep() bool { return !t.longWalks }

// RepeatsOneStep reports whether the path matches every walk of one or more of its [Tree.Steps], in any order.
// That holds for (a|b)+, (a*|b)*, (a?/b?)+ and a|(a|b)*, but not for a*|b or (a/b)*.
func (t *Tree) RepeatsOneStep() bool { return t.coveringRepetition() != nil }

// coveringRepetition returns the last alternative that repeats all the steps of the path freely, or nil.
// Such an alternative matches every non-empty walk that the others do.
func (t *Tree) coveringRepetition() (covering *Tree) {
	if t.repeats() && t.matchesEachStepAlone() {
		return t
	}
	all := t.Steps(Forward)
	var search func(part *Tree, d Direction)
	search = func(part *Tree, d Direction) {
		switch part.Kind {
		case ZeroOrMore, OneOrMore:
			if own := part.Steps(d); part.matchesEachStepAlone() && equal(own[Forward], all[Forward]) && equal(own[Backward], all[Backward]) {
				covering = part
			}
		case Inverse:
			search(part.Parts[0], d.Opposite())
		case Alternative, ZeroOrOne:
			for _, inner := range part.Parts {
				search(inner, d)
			}
		}
	}
	search(t, Forward)
	return covering
}

// matchesEachStepAlone is true unless the path has a sequence with a part that cannot be left out.
func (t *Tree) matchesEachStepAlone() bool {
	return (t.Kind != Sequence || t.Nullable) && t.allParts((*Tree).matchesEachStepAlone)
}

func sortedSet(labels []string) []string {
	slices.Sort(labels)
	return slices.Compact(labels)
}

func contains(sorted []string, label string) bool {
	_, found := slices.BinarySearch(sorted, label)
	return found
}

func equal(a, b adapter.LabelSet) bool {
	return a.Except == b.Except && slices.Equal(a.Labels, b.Labels)
}
