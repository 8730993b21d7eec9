package path

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/adapter/option"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
)

// maxNesting bounds the recursion over parentheses.
const maxNesting = 1000

// A LabelReader reads the label at the start of a non-empty text. It returns the label's name and its size in bytes.
type LabelReader func(text string) (name string, size int, err error)

// Parse reduces a text that is one step, possibly optional or repeated. Its errors start with a column.
func Parse(text string, readLabel LabelReader) (reduced adapter.Path, err error) {
	err = rdf.Try(func() { reduced = reduce(&textTokens{text: text, readLabel: readLabel}) })
	return reduced, err
}

func reduce(in *textTokens) adapter.Path {
	in.advance(0)
	tree, _ := Read(in)
	if in.offset < len(in.text) {
		in.expected("'|' or the end of the path")
	}
	steps := tree.Steps(Forward)
	reduced := adapter.Path{Forward: steps[Forward], Backward: steps[Backward], NonEmpty: !tree.Nullable}
	if tree.AtMostOneStep() {
		reduced.MaxHops = 1
	} else if !tree.RepeatsOneStep() {
		in.offset = firstRepetition(tree).offset
		in.Fail("this repeats only some of the alternatives, which is not supported; repeat them all, as in (a|b)*, or ask for each apart")
	}
	return reduced
}

// firstRepetition returns the repetition to point at in an error. The path must have one, and no sequence.
func firstRepetition(t *Tree) *Tree {
	// Each look for the best one reads the whole path, so in a deep one the first must do.
	const looks = 16
	for level := 0; !t.repeats(); level++ {
		if level < looks && t.RepeatsOneStep() {
			return t.coveringRepetition()
		}
		t = t.Parts[slices.IndexFunc(t.Parts, func(part *Tree) bool { return !part.AtMostOneStep() })]
	}
	return t
}

// textTokens is the [Tokens] of a path that stands alone.
type textTokens struct {
	text            string
	offset, nesting int
	readLabel       LabelReader
	budget          rdf.Budget
}

// advance consumes a token of this size, and the white space after it.
func (in *textTokens) advance(size int) {
	in.offset = len(in.text) - len(strings.TrimLeftFunc(in.text[in.offset+size:], unicode.IsSpace))
}

func (in *textTokens) Offset() int { return in.offset }

func (in *textTokens) At(sign string) bool { return strings.HasPrefix(in.text[in.offset:], sign) }

func (in *textTokens) Accept(sign string) bool {
	found := in.At(sign)
	if found {
		in.advance(len(sign))
	}
	return found
}

func (in *textTokens) Label() string {
	rest := in.text[in.offset:]
	if rest == "" || strings.Contains("()|^!*+?/", rest[:1]) {
		in.expected("a label")
	}
	name, size, err := in.readLabel(rest)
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
		in.expected("'|' or ')'")
	}
}

func (in *textTokens) CloseSet() {
	in.EndElement()
	if !in.Accept(")") {
		in.expected("'|' or ')' in the negated set")
	}
}

// EndElement refuses a sequence, and a number of hops such as {1,3} or Cypher's *1..3.
func (in *textTokens) EndElement() {
	next, _ := utf8.DecodeRuneInString(in.text[in.offset:])
	switch afterStar := strings.HasSuffix(in.text[:in.offset], "*"); {
	case next == '/':
		in.Fail("sequences with '/' are not supported; a path is one step, such as (a|^b), with *, + or ?")
	case next == '{' || afterStar && (next == '.' || unicode.IsDigit(next)):
		in.Fail("a path cannot count hops; use * or + and give the bound apart (%s)", option.Name("Query.MaxHops"))
	}
}

func (in *textTokens) expected(what string) {
	if next, size := utf8.DecodeRuneInString(in.text[in.offset:]); size > 0 {
		in.Fail("expected %s, found %q", what, next)
	} else {
		in.Fail("expected %s, found the end of the path", what)
	}
}

func (in *textTokens) Fail(format string, arguments ...any) {
	rdf.Check(fmt.Errorf("column %d: %s", utf8.RuneCountInString(in.text[:in.offset])+1, fmt.Sprintf(format, arguments...)))
}
