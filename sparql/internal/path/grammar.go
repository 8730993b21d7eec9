package path

import (
	"math"
	"strconv"
)

// Tokens is the input of the grammar. It reads the labels, bounds the nesting, and words and places the errors.
// It reports them with rdf.Check, so [Read] must be called inside rdf.Try.
type Tokens interface {
	// At reports whether the next token is this sign, and Accept also consumes it.
	At(sign string) bool
	Accept(sign string) bool
	// Label consumes a label, and returns its name.
	Label() string
	// OpenGroup and CloseGroup consume the parentheses around a path, and CloseSet the ')' of a negated set.
	OpenGroup()
	CloseGroup()
	CloseSet()
	// Digits returns the next token if it is a whole number, and otherwise "". SkipDigits consumes it.
	Digits() string
	SkipDigits()
	// Fail reports an error at the next token.
	Fail(format string, arguments ...any)
}

// MaxSteps bounds the labels and the pairs of parentheses of a path. It leaves room
// for every property of Wikidata in both directions.
const MaxSteps = 50_000

// A reader counts the steps of one path, so that no tree is built for a path with too many.
type reader struct {
	Tokens
	steps int
	// class consumes the class of a node test. It is nil in a query, which has neither those nor '%'.
	class func() string
}

func (in *reader) countStep() {
	in.steps++
	if in.steps > MaxSteps {
		in.Fail("the path has more steps than the limit of %d; each label and each pair of parentheses is one", MaxSteps)
	}
}

// Read parses the longest path at the start of a query's tokens, and returns it with the number of its steps.
// Only [Parse] takes "%" and tests:
//
//	path     = sequence { "|" sequence }
//	sequence = element { "/" element }
//	element  = [ "^" ] ( label | "!" set | "(" path ")" | "%" | "[" test "]" ) [ "*" | "+" | "?" | "{" times "}" ]
//	set      = member | "(" [ member { "|" member } ] ")"
//	member   = [ "^" ] label
//	test     = classes | "!" class | [ "!" ] "(" classes ")"
//	classes  = class { "|" class }
//	times    = number [ "," [ number ] ] | "," number
func Read(tokens Tokens) (tree *Tree, steps int) {
	in := reader{Tokens: tokens}
	tree = in.list(Alternative)
	return tree, in.steps
}

// usualParts is the room that a list starts with, so that few have to grow.
const usualParts = 4

// list reads an Alternative or a Sequence, or its only part.
func (in *reader) list(kind Kind) *Tree {
	first := in.part(kind)
	if !in.At(signs[kind]) {
		return first
	}
	parts := append(make([]*Tree, 0, usualParts), first)
	for in.Accept(signs[kind]) {
		parts = append(parts, in.part(kind))
	}
	return newTree(kind, parts...)
}

func (in *reader) part(of Kind) *Tree {
	if of == Alternative {
		return in.list(Sequence)
	}
	return in.element()
}

func (in *reader) element() (element *Tree) {
	in.countStep()
	inverse := in.Accept("^")
	switch {
	case in.Accept("!"):
		element = in.negatedSet()
	case in.At("("):
		in.OpenGroup()
		element = in.list(Alternative)
		in.CloseGroup()
	case in.class != nil && in.Accept("%"):
		element = &Tree{Kind: Negated}
	case in.class != nil && in.Accept("["):
		element = in.test()
	default:
		element = NewLink(in.Label())
	}
	element = in.modified(element)
	if inverse {
		return newTree(Inverse, element)
	}
	return element
}

func (in *reader) modified(element *Tree) *Tree {
	for kind := ZeroOrMore; kind <= ZeroOrOne; kind++ {
		if in.Accept(signs[kind]) {
			return newTree(kind, element)
		}
	}
	if in.Accept("{") {
		return in.counted(element)
	}
	return element
}

// counted reads what follows a '{'.
func (in *reader) counted(element *Tree) *Tree {
	least, hasLeast := in.count(0)
	most, hasMost := least, hasLeast
	if in.Accept(",") {
		most, hasMost = in.count(least)
	}
	if !hasLeast && !hasMost {
		in.Fail("expected a number of repetitions, as in {2}, {1,3} or {2,}")
	}
	if !in.Accept("}") {
		in.Fail("expected '}' at the end of a repetition, as in {2}, {1,3} or {2,}")
	}
	if !hasMost {
		most = Unlimited
	}
	return newCounted(element, least, most)
}

// count reads a number of repetitions, if one comes next.
func (in *reader) count(least int32) (_ int32, found bool) {
	digits := in.Digits()
	if digits == "" {
		return 0, false
	}
	count, err := strconv.ParseInt(digits, 10, 32)
	if err != nil {
		in.Fail("a path cannot repeat more than %d times", math.MaxInt32)
	}
	if int32(count) < least {
		in.Fail("a path cannot repeat at least %d times and at most %d", least, count)
	}
	in.SkipDigits()
	return int32(count), true
}

// test reads what follows a '['.
func (in *reader) test() *Tree {
	test := &Tree{Kind: Test, Except: in.Accept("!"), longWalks: true, hasTest: true}
	grouped := in.Accept("(")
	for more := true; more; more = (grouped || !test.Except) && in.Accept("|") {
		in.countStep()
		test.Labels = append(test.Labels, in.class())
	}
	if grouped {
		in.CloseSet()
	}
	switch {
	case in.Accept("]"):
	case in.At("|") && !grouped:
		in.Fail("several negated classes need parentheses, as in [!(C|D)]")
	case in.At("*"), in.At("+"), in.At("{"), in.At("/"):
		in.Fail("brackets hold the classes of a node test, as in [C|D]; group steps with parentheses")
	default:
		in.Fail("expected ']' at the end of a node test, as in [C], [C|D], [!C] or [!(C|D)]")
	}
	return test
}

// negatedSet returns a step in each direction for which the set lists a label, or a forward step if it lists none.
func (in *reader) negatedSet() *Tree {
	forward, backward := &Tree{Kind: Negated}, &Tree{Kind: Negated}
	grouped := in.Accept("(")
	for more := !grouped || !in.At(")"); more; more = grouped && in.Accept("|") {
		if grouped {
			in.countStep()
		}
		side := forward
		if in.Accept("^") {
			side = backward
		}
		if in.class != nil && in.At("[") {
			in.Fail("a node test is negated inside its brackets, as in [!C]")
		}
		side.Labels = append(side.Labels, in.Label())
	}
	if grouped {
		in.CloseSet()
	}
	switch {
	case backward.Labels == nil:
		return forward
	case forward.Labels == nil:
		return newTree(Inverse, backward)
	}
	return newTree(Alternative, forward, newTree(Inverse, backward))
}
