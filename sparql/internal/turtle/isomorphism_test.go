package turtle

import (
	"maps"
	"slices"
	"strings"
	"testing"
)

// isomorphic reports whether renaming blank nodes turns one set of quads into
// the other. It tries every renaming, and leaves one as soon as a quad misfits.
func isomorphic(left, right []quad) bool {
	leftSet, leftBlanks := index(left)
	rightSet, rightBlanks := index(right)
	if len(leftSet) != len(rightSet) || len(leftBlanks) != len(rightBlanks) {
		return false
	}
	renamed := map[string]string{}
	fits := func() bool {
		for q := range leftSet {
			complete := true
			for i, term := range q {
				if isBlank(term) {
					q[i] = renamed[term]
					complete = complete && q[i] != ""
				}
			}
			if complete && !rightSet[q] {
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

func index(quads []quad) (set map[quad]bool, blanks []string) {
	set = map[quad]bool{}
	for _, q := range quads {
		set[q] = true
		for _, term := range q {
			if isBlank(term) && !slices.Contains(blanks, term) {
				blanks = append(blanks, term)
			}
		}
	}
	return set, blanks
}

func TestIsomorphismTellsACycleFromTwoLoops(t *testing.T) {
	cycle := []quad{{"_:a", "p", "_:b"}, {"_:b", "p", "_:a"}}
	if !isomorphic(cycle, []quad{{"_:y", "p", "_:x"}, {"_:x", "p", "_:y"}}) {
		t.Error("a renamed cycle differs")
	}
	if isomorphic(cycle, []quad{{"_:a", "p", "_:a"}, {"_:b", "p", "_:b"}}) {
		t.Error("two loops equal a cycle")
	}
}
