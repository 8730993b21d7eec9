package value

import (
	"cmp"
	"math"
	"strings"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
)

// Order compares as ORDER BY does. It agrees with '<' wherever '<' is defined.
func Order(a, b *Value) int {
	if a.class != b.class {
		return cmp.Compare(a.class, b.class)
	}
	switch a.class {
	case number:
		return compareNumbers(a, b)
	case boolean:
		return cmp.Compare(a.approximate, b.approximate)
	case dateTime, date:
		return cmp.Or(cmp.Compare(a.approximate, b.approximate), strings.Compare(a.text, b.text))
	case tagged, unknown:
		return cmp.Or(strings.Compare(a.text, b.text), strings.Compare(a.term, b.term))
	}
	return strings.Compare(a.text, b.text)
}

// Equal is '='. Values of two different known classes are unequal, where the standard would also allow a type error.
func Equal(left, right string) string {
	for rdf.KindOf(left) == rdf.TripleTerm && rdf.KindOf(right) == rdf.TripleTerm {
		leftSubject, leftPredicate, leftObject := rdf.SplitTriple(left)
		rightSubject, rightPredicate, rightObject := rdf.SplitTriple(right)
		if leftSubject != rightSubject || leftPredicate != rightPredicate {
			return rdf.False
		}
		left, right = leftObject, rightObject
	}
	if left == "" || right == "" {
		return ""
	}
	if rdf.KindOf(left) != rdf.Literal || rdf.KindOf(right) != rdf.Literal {
		return Boolean(left == right)
	}
	switch a, b := Of(left), Of(right); {
	case a.class == tagged || b.class == tagged:
		return Boolean(left == right)
	case a.class != unknown && b.class != unknown:
		return Boolean(Order(&a, &b) == 0 && !math.IsNaN(a.approximate))
	case left == right:
		return rdf.True
	}
	return ""
}

// less is '<', or with orEqual '<='.
func less(left, right string, orEqual bool) string {
	a, b := Of(left), Of(right)
	if a.class != b.class || a.class < boolean || a.class > plain {
		return ""
	}
	order := Order(&a, &b)
	return Boolean((order < 0 || orEqual && order == 0) && !math.IsNaN(a.approximate) && !math.IsNaN(b.approximate))
}
