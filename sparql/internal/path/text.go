package path

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
)

// maxNesting bounds the recursion over parentheses.
const maxNesting = 1000

// A NameReader reads the label or class at the start of a non-empty text. It returns the name and its size in bytes.
type NameReader func(text string) (name string, size int, err error)

// A Notation says how the names in a path are written.
type Notation struct {
	Label, Class NameReader
	// ClassLabel is the label of the edges that lead from a node to its classes. It is empty if the source gives those apart from its edges.
	ClassLabel string
}

// Parse reads a path that stands alone, and returns what [Tree.Path] does. Its errors start with a column.
func Parse(text string, notation Notation) (parsed adapter.Path, err error) {
	err = rdf.Try(func() { parsed = readText(text, notation).Path(notation.ClassLabel) })
	return parsed, err
}

func readText(text string, notation Notation) *Tree {
	in := &textTokens{text: text, notation: notation}
	in.advance(0)
	tree := (&reader{Tokens: in, class: in.class}).list(Alternative)
	if in.offset < len(in.text) {
		in.expected("'/', '|' or the end of the path")
	}
	return tree
}

// textTokens is the [Tokens] of a path that stands alone.
type textTokens struct {
	text            string
	offset, nesting int
	notation        Notation
	budget          rdf.Budget
}

// advance consumes a token of this size, and the white space after it.
func (in *textTokens) advance(size int) {
	in.offset = len(in.text) - len(strings.TrimLeftFunc(in.text[in.offset+size:], unicode.IsSpace))
}

func (in *textTokens) At(sign string) bool { return strings.HasPrefix(in.text[in.offset:], sign) }

func (in *textTokens) Accept(sign string) bool {
	found := in.At(sign)
	if found {
		in.advance(len(sign))
	}
	return found
}

func (in *textTokens) Label() string { return in.name("a label", in.notation.Label) }

func (in *textTokens) class() string { return in.name("a class", in.notation.Class) }

func (in *textTokens) name(what string, read NameReader) string {
	rest := in.text[in.offset:]
	if rest == "" || strings.Contains("()|^!*+?/[]{}%", rest[:1]) || in.atArrow() {
		in.expected(what)
	}
	name, size, err := read(rest)
	if err != nil {
		in.Fail("%v", err)
	}
	in.budget.Read = int64(in.offset + size)
	if !in.budget.Spend(len(name), rdf.OnPrefixes) {
		in.Fail("%s", in.budget.Problem())
	}
	in.advance(size)
	return name
}

func (in *textTokens) OpenGroup() {
	in.nesting++
	if in.nesting > maxNesting {
		in.Fail("parentheses are nested deeper than the limit of %d", maxNesting)
	}
	in.Accept("(")
}

func (in *textTokens) CloseGroup() {
	in.nesting--
	if !in.Accept(")") {
		in.expected("'/', '|' or ')'")
	}
}

func (in *textTokens) CloseSet() {
	if !in.Accept(")") {
		in.expected("'|' or ')' in the set")
	}
}

func (in *textTokens) Digits() string {
	rest := in.text[in.offset:]
	return rest[:len(rest)-len(strings.TrimLeft(rest, "0123456789"))]
}

func (in *textTokens) SkipDigits() { in.advance(len(in.Digits())) }

func (in *textTokens) atArrow() bool { return in.At("-[") || in.At("<-[") || in.At("->") }

// expected names the usual slips, most of which are habits from Cypher.
func (in *textTokens) expected(what string) {
	next, size := utf8.DecodeRuneInString(in.text[in.offset:])
	last, _ := utf8.DecodeLastRuneInString(strings.TrimRightFunc(in.text[:in.offset], unicode.IsSpace))
	afterStep := strings.HasPrefix(what, "'/'")
	var advice string
	switch {
	case size == 0:
		in.Fail("expected %s, found the end of the path", what)
	case last == '*' && (next == '.' || unicode.IsDigit(next)):
		advice = "; write Cypher's *1..3 as {1,3}, with no star"
	case in.atArrow():
		advice = "; write Cypher's -[:A]->()<-[:B]- as A/^B"
	case afterStep && strings.ContainsRune("*+?{", next):
		advice = "; to repeat a repetition, put it in parentheses"
	case afterStep && (next == '[' || in.At("(:")):
		advice = "; a node test is a step of its own, as in p/[C]"
	}
	in.Fail("expected %s, found %q%s", what, next, advice)
}

func (in *textTokens) Fail(format string, arguments ...any) {
	rdf.Check(fmt.Errorf("column %d: %s", utf8.RuneCountInString(in.text[:in.offset])+1, fmt.Sprintf(format, arguments...)))
}
