package propertypath

import (
	"slices"

	"github.com/lcr-adapter/lcr-adapter/adapter"
)

// A form sums up an expression without sequences. Such an expression matches
// perhaps the empty walk, some single steps, and the repetitions of some sets
// of steps. It is one adapter.Path exactly when nothing repeats, or when one
// repeated set holds every step and so swallows the rest.
type form struct {
	// forward and backward hold every step mentioned, sorted and distinct.
	forward, backward adapter.LabelSet
	empty             bool
	repetition        repetition
	// modifier is the position of a '*' or '+', to point at in a refusal.
	modifier int
}

type repetition int

const (
	never repetition = iota
	// partly is not yet a refusal: a*|b is no single path, but (a*|b)* is.
	partly
	wholly
)

// either is the form of alternatives.
func either(choices []form) form {
	if len(choices) == 1 {
		return choices[0]
	}
	all := form{
		forward:  union(choices, func(f form) adapter.LabelSet { return f.forward }),
		backward: union(choices, func(f form) adapter.LabelSet { return f.backward }),
	}
	for _, choice := range choices {
		all.empty = all.empty || choice.empty
		switch {
		case choice.repetition == wholly && equal(choice.forward, all.forward) && equal(choice.backward, all.backward):
			all.repetition, all.modifier = wholly, choice.modifier
		case choice.repetition != never && all.repetition == never:
			all.repetition, all.modifier = partly, choice.modifier
		}
	}
	return all
}

// union joins one side of the choices. With any negated set among them, a
// label stays out only if every negated set and no plain one lists it.
func union(choices []form, side func(form) adapter.LabelSet) adapter.LabelSet {
	var included, excluded []string
	negated := false
	for _, choice := range choices {
		switch set := side(choice); {
		case !set.Except:
			included = append(included, set.Labels...)
		case !negated:
			negated, excluded = true, slices.Clone(set.Labels)
		default:
			excluded = slices.DeleteFunc(excluded, func(label string) bool { return !contains(set.Labels, label) })
		}
	}
	included = sortedSet(included)
	if !negated {
		return adapter.LabelSet{Labels: included}
	}
	excluded = slices.DeleteFunc(excluded, func(label string) bool { return contains(included, label) })
	return adapter.LabelSet{Labels: excluded, Except: true}
}

func (f form) path() adapter.Path {
	path := adapter.Path{Forward: f.forward, Backward: f.backward, NonEmpty: !f.empty}
	if f.repetition == never {
		path.MaxHops = 1
	}
	return path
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
