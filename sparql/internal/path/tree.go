package path

import (
	"fmt"
	"slices"
	"strings"
)

// A Kind is an operator of property paths.
type Kind uint8

// A Link has one label, and a Negated set any number. Both go forwards. A Test has its classes
// as Labels. The other kinds have Parts.
const (
	Link Kind = iota
	Negated
	Inverse
	Sequence
	Alternative
	ZeroOrMore
	OneOrMore
	ZeroOrOne
	Counted
	Test
)

// Unlimited is the Max of a Counted path that has no upper bound.
const Unlimited = -1

var signs = [...]string{Sequence: "/", Alternative: "|", ZeroOrMore: "*", OneOrMore: "+", ZeroOrOne: "?"}

// A Tree is a property path.
type Tree struct {
	Labels []string
	Parts  []*Tree
	Kind   Kind
	// Nullable says that the path matches the empty walk, which leads from each node to itself. A Test does not count.
	Nullable bool
	// longWalks says that the path has a sequence, a repetition or a Test.
	longWalks bool
	// hasTest says that it has a Test.
	hasTest bool
	// Except negates a Test.
	Except bool
	// Min and Max are how often a Counted path repeats its part.
	Min, Max int32
	// linkLabel is the array behind the Labels of a Link, which saves an allocation.
	linkLabel [1]string
}

// NewLink returns the path of one edge with the label.
func NewLink(label string) *Tree {
	link := &Tree{Kind: Link, linkLabel: [1]string{label}}
	link.Labels = link.linkLabel[:]
	return link
}

func newTree(kind Kind, parts ...*Tree) *Tree {
	t := &Tree{Kind: kind, Parts: parts}
	t.longWalks = kind == Sequence || t.repeats() || !t.allParts((*Tree).AtMostOneStep)
	t.hasTest = slices.ContainsFunc(parts, func(part *Tree) bool { return part.hasTest })
	if kind == Sequence {
		t.Nullable = t.allParts(func(part *Tree) bool { return part.Nullable })
	} else {
		t.Nullable = kind == ZeroOrMore || kind == ZeroOrOne || slices.ContainsFunc(parts, func(part *Tree) bool { return part.Nullable })
	}
	return t
}

// newCounted returns a repetition, with a modifier of SPARQL's own if one says the same.
func newCounted(part *Tree, least, most int32) *Tree {
	switch [2]int32{least, most} {
	case [2]int32{0, Unlimited}:
		return newTree(ZeroOrMore, part)
	case [2]int32{1, Unlimited}:
		return newTree(OneOrMore, part)
	case [2]int32{0, 1}:
		return newTree(ZeroOrOne, part)
	}
	t := newTree(Counted, part)
	t.Min, t.Max, t.Nullable, t.longWalks = least, most, t.Nullable || least == 0, t.longWalks || most != 1
	return t
}

func (t *Tree) allParts(test func(*Tree) bool) bool {
	return !slices.ContainsFunc(t.Parts, func(part *Tree) bool { return !test(part) })
}

// repeats reports whether the outermost operator is '*' or '+'.
func (t *Tree) repeats() bool { return t.Kind == ZeroOrMore || t.Kind == OneOrMore }

// Size returns the number of steps once the repetitions are written out, or MaxSteps if that is less.
// Alternatives that are each one step count as one together.
func (t *Tree) Size() (size int) {
	if t.AtMostOneStep() && !t.Nullable {
		return 1
	}
	for _, part := range t.Parts {
		size += part.Size()
	}
	return int(min(int64(max(1, size))*int64(max(1, t.Min, t.Max)), MaxSteps))
}

// String returns a text that is read as the same tree.
func (t *Tree) String() string {
	parts := make([]string, len(t.Parts))
	for i, part := range t.Parts {
		parts[i] = part.String()
	}
	switch t.Kind {
	case Link:
		return t.Labels[0]
	case Negated:
		return "!(" + strings.Join(t.Labels, "|") + ")"
	case Inverse:
		return "(^" + parts[0] + ")"
	case Sequence, Alternative:
		return "(" + strings.Join(parts, signs[t.Kind]) + ")"
	case Test:
		if t.Except {
			return "[!(" + strings.Join(t.Labels, "|") + ")]"
		}
		return "[" + strings.Join(t.Labels, "|") + "]"
	}
	if kind := t.Parts[0].Kind; kind >= ZeroOrMore && kind <= Counted {
		parts[0] = "(" + parts[0] + ")"
	}
	switch {
	case t.Kind != Counted:
		return parts[0] + signs[t.Kind]
	case t.Min == t.Max:
		return fmt.Sprintf("%s{%d}", parts[0], t.Min)
	case t.Max == Unlimited:
		return fmt.Sprintf("%s{%d,}", parts[0], t.Min)
	}
	return fmt.Sprintf("%s{%d,%d}", parts[0], t.Min, t.Max)
}

// A Direction says whether edges are followed from subject to object, or the other way.
type Direction int

// The directions, which also serve as array indexes.
const (
	Forward Direction = iota
	Backward
)

// Opposite returns the other direction.
func (d Direction) Opposite() Direction { return 1 - d }

// EachLink visits each Link and Negated set, with the direction that it has when the whole path is followed in direction d.
func (t *Tree) EachLink(d Direction, visit func(link *Tree, d Direction)) {
	switch t.Kind {
	case Link, Negated:
		visit(t, d)
	case Inverse:
		d = d.Opposite()
	}
	for _, part := range t.Parts {
		part.EachLink(d, visit)
	}
}
