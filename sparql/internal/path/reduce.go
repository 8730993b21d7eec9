package path

import (
	"slices"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/core"
)

// Path returns the path as one step, possibly optional or repeated, if [Tree.AtMostOneStep] or [Tree.RepeatsOneStep] holds. Any
// other is an expression, in which the core may still find a closure, as in a/a*. The classLabel is that of a [Notation].
func (t *Tree) Path(classLabel string) adapter.Path {
	if !t.AtMostOneStep() && !t.RepeatsOneStep() {
		return adapter.Path{Expr: t.expr(Forward, classLabel)}
	}
	steps := t.Steps(Forward)
	reduced := adapter.Path{Forward: steps[Forward], Backward: steps[Backward], NonEmpty: !t.Nullable}
	if t.AtMostOneStep() {
		reduced.MaxHops = 1
	}
	return reduced
}

func (t *Tree) expr(d Direction, classLabel string) *adapter.Expr {
	e := &adapter.Expr{Op: core.Repeat, Min: int(t.Min), Max: int(t.Max)}
	switch t.Kind {
	case Link, Negated:
		var sets [2]adapter.LabelSet
		sets[d] = adapter.LabelSet{Labels: t.Labels, Except: t.Kind == Negated}
		return &adapter.Expr{Forward: sets[Forward], Backward: sets[Backward]}
	case Test:
		return &adapter.Expr{Op: core.Stay, Test: adapter.NodeTest{Label: classLabel, Classes: t.Labels, Except: t.Except}}
	case Inverse:
		return t.Parts[0].expr(d.Opposite(), classLabel)
	case Sequence:
		e.Op = core.Sequence
	case Alternative:
		e.Op = core.Alternative
	case ZeroOrMore:
		e.Max = Unlimited
	case OneOrMore:
		e.Min, e.Max = 1, Unlimited
	case ZeroOrOne:
		e.Max = 1
	case Counted:
	}
	for _, part := range t.Parts {
		e.Parts = append(e.Parts, part.expr(d, classLabel))
	}
	if d == Backward {
		slices.Reverse(e.Parts)
	}
	return e
}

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

// AtMostOneStep reports whether the path has no sequence, repetition or node test.
func (t *Tree) AtMostOneStep() bool { return !t.longWalks }

// RepeatsOneStep reports whether the path matches every walk of one or more of its [Tree.Steps], in any order.
// That holds for (a|b)+, (a*|b)*, (a?/b?)+ and a|(a|b)*, but not for a*|b or (a/b)*.
func (t *Tree) RepeatsOneStep() bool { return !t.hasTest && t.coveringRepetition() != nil }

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
		case Counted:
			if part.Max != 0 && part.Min <= 1 {
				search(part.Parts[0], d)
			}
		case Alternative, ZeroOrOne:
			for _, inner := range part.Parts {
				search(inner, d)
			}
		}
	}
	search(t, Forward)
	return covering
}

// matchesEachStepAlone is true unless the path has a sequence with a part that cannot be left out, or a count that rules out one step.
func (t *Tree) matchesEachStepAlone() bool {
	if t.Kind == Counted && t.Max == 0 {
		return false
	}
	return (t.Kind != Sequence && t.Min <= 1 || t.Nullable) && t.allParts((*Tree).matchesEachStepAlone)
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
