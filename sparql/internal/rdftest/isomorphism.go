package rdftest

import (
	"maps"
	"slices"
	"strings"
)

// Isomorphic reports whether renaming blank nodes, also inside triple terms, turns one
// set of quads into the other. It tries every renaming, and backtracks as soon as a
// renamed quad is missing from the other set.
func Isomorphic(left, right []Quad) bool {
	leftSet, leftBlanks := index(left)
	rightSet, rightBlanks := index(right)
	if len(leftSet) != len(rightSet) || len(leftBlanks) != len(rightBlanks) {
		return false
	}
	renamed := map[string]string{}
	fits := func() bool {
		for _, terms := range leftSet {
			terms, complete := slices.Clone(terms), true
			for i, term := range terms {
				if isBlank(term) {
					terms[i] = renamed[term]
					complete = complete && terms[i] != ""
				}
			}
			if complete && rightSet[strings.Join(terms, "\n")] == nil {
				return false
			}
		}
		return true
	}
	var extend func(done int) bool
	extend = func(done int) bool {
		if ok := fits(); !ok || done == len(leftBlanks) {
			return ok
		}
		taken := slices.Collect(maps.Values(renamed))
		for _, candidate := range rightBlanks {
			if !slices.Contains(taken, candidate) {
				renamed[leftBlanks[done]] = candidate
				if extend(done + 1) {
					return true
				}
			}
		}
		delete(renamed, leftBlanks[done])
		return false
	}
	return extend(0)
}

func isBlank(term string) bool { return strings.HasPrefix(term, "_:") }

// index spells each quad as a flat list of terms, with triple terms taken apart.
func index(quads []Quad) (set map[string][]string, blanks []string) {
	set = map[string][]string{}
	for _, q := range quads {
		terms := []string{q[3], q[0], q[1], q[2]}
		for last := q[2]; strings.HasPrefix(last, "<<( "); last = terms[len(terms)-1] {
			terms = append(terms[:len(terms)-1], strings.SplitN(last[len("<<( "):len(last)-len(" )>>")], " ", 3)...)
		}
		set[strings.Join(terms, "\n")] = terms
		for _, term := range terms {
			if isBlank(term) && !slices.Contains(blanks, term) {
				blanks = append(blanks, term)
			}
		}
	}
	return set, blanks
}
