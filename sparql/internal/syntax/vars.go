package syntax

import "slices"

// A Var is an index into [Query.Names].
type Var int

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
	all := slices.Concat(s, others)
	slices.Sort(all)
	return slices.Compact(all)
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
