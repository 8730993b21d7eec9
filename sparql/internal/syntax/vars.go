package syntax

import "slices"

// A Var is an index into [Query.Names].
type Var int32

// Vars is a set of variables, in ascending order. Its methods never change it.
type Vars []Var

// Has reports whether the variable is in the set.
func (s Vars) Has(v Var) bool {
	_, found := slices.BinarySearch(s, v)
	return found
}

// With returns the union with variables in any order.
func (s Vars) With(others ...Var) Vars {
	if !slices.ContainsFunc(others, func(v Var) bool { return !s.Has(v) }) {
		return s
	}
	return setOf(slices.Concat(s, others))
}

// setOf turns a list into a set, in place.
func setOf(list []Var) Vars {
	slices.Sort(list)
	return slices.Compact(list)
}

// union joins the sets of many items with one sort, where [Vars.With] would sort once for each.
func union[Item any](items []Item, set func(Item) Vars) (all Vars) {
	const few = 8
	if len(items) <= few {
		for _, item := range items {
			all = all.With(set(item)...)
		}
		return all
	}
	for _, item := range items {
		all = append(all, set(item)...)
	}
	return slices.Clone(setOf(all))
}

// Without returns the difference.
func (s Vars) Without(others Vars) Vars { return s.keep(others, false) }

// Among returns the intersection.
func (s Vars) Among(others Vars) Vars { return s.keep(others, true) }

func (s Vars) keep(others Vars, shared bool) (kept Vars) {
	for _, v := range s {
		if others.Has(v) == shared {
			kept = append(kept, v)
		}
	}
	return kept
}
