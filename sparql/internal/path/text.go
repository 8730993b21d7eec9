package path

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
)

// maxNesting bounds the recursion over parentheses.
const maxNesting = 1000

// A LabelReader reads the label at the start of a non-empty text. It returns the label's name and its size in bytes.
type LabelReader func(text string) (name string, size int, err error)

// Parse reads a path that stands alone, and returns what [Tree.Path] does. Its errors start with a column.
func Parse(text string, readLabel LabelReader, classLabel string) (parsed adapter.Path, err error) {
	err = rdf.Try(func() {
		in := &textTokens{text: text, readLabel: readLabel}
		in.advance(0)
		tree, _ := Read(in)
		if in.offset < len(in.text) {
			in.expected("'/', '|' or the end of the path")
		}
		parsed = tree.Path(classLabel)
	})
	return parsed, err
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
	if rest == "" || strings.Contains("()|^!*+?/[]{}%", rest[:1]) {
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
		in.expected("'/', '|' or ')'")
	}
}

func (in *textTokens) CloseSet() {
	if !in.Accept(")") {
		in.expected("'|' or ')' in the set")
	}
}

func (in *textTokens) Count() (int, bool) {
	rest := in.text[in.offset:]
	digits := rest[:len(rest)-len(strings.TrimLeft(rest, "0123456789"))]
	count, err := strconv.ParseInt(digits, 10, 32)
	if err != nil && digits != "" {
		in.Fail("a path cannot repeat more than %d times", math.MaxInt32)
	}
	in.advance(len(digits))
	return int(count), digits != ""
}

func (in *textTokens) StandsAlone() bool { return true }

func (in *textTokens) expected(what string) {
	next, size := utf8.DecodeRuneInString(in.text[in.offset:])
	if strings.HasSuffix(in.text[:in.offset], "*") && (next == '.' || unicode.IsDigit(next)) {
		in.Fail("write Cypher's *1..3 as {1,3}, with no star")
	}
	if size > 0 {
		in.Fail("expected %s, found %q", what, next)
	} else {
		in.Fail("expected %s, found the end of the path", what)
	}
}

func (in *textTokens) Fail(format string, arguments ...any) {
	rdf.Check(fmt.Errorf("column %d: %s", utf8.RuneCountInString(in.text[:in.offset])+1, fmt.Sprintf(format, arguments...)))
}
