package syntax

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/turtle"
)

type tokenKind int

const (
	endOfQuery tokenKind = iota
	// A symbol is punctuation, the word "a", or any other word, which is turned to upper case.
	symbol
	variable
	blank
	iri
	literal
)

type token struct {
	kind tokenKind
	// text is a variable's name, or a term in canonical form.
	text       string
	start, end int
}

// advance reads the next token.
func (p *parser) advance() {
	start := p.skipSpace(p.token.end)
	kind, text, size := p.scan(start)
	p.token = token{kind, text, start, start + size}
	if start-p.checkedAt >= bytesPerCheck {
		p.checkContext()
	}
}

func (p *parser) skipSpace(position int) int {
	for inComment := false; position < len(p.text); position++ {
		switch c := p.text[position]; {
		case c == '\n' || c == '\r':
			inComment = false
		case c == '#':
			inComment = true
		case !inComment && c != ' ' && c != '\t':
			return position
		}
	}
	return position
}

var twoByteOperators = []string{"&&", "||", "!=", "<=", ">="}

func (p *parser) scan(start int) (kind tokenKind, text string, size int) {
	rest := p.text[start:]
	first, width := utf8.DecodeRuneInString(rest)
	switch {
	case rest == "":
		return endOfQuery, "", 0
	case first == '?' || first == '$':
		size = nameSize(rest[1:], "-.")
		if size > 0 {
			return variable, rest[1 : 1+size], 1 + size
		}
	case strings.HasPrefix(rest, "<<"):
		rdf.Check(p.unsupported(start, "a triple term or reified triple"))
	case first == '<':
		size = iriSize(rest)
		if size > 0 && turtle.IsCanonical(rest[:size]) {
			return iri, rest[:size], size
		} else if size > 0 {
			return p.term(iri, start)
		}
	case first == '"' || first == '\'' || startsNumber(rest):
		return p.term(literal, start)
	case first == '_':
		return p.term(blank, start)
	case first == ':' || rdf.StartsPrefix(first):
		if p.atPrefix(start) {
			return p.term(iri, start)
		}
		return word(rest[:nameSize(rest, "-.")])
	case strings.HasPrefix(rest, `\u`) || strings.HasPrefix(rest, `\U`):
		p.fail(start, `a \u escape can stand only in a string or an <IRI>`)
	}
	for _, operator := range twoByteOperators {
		if strings.HasPrefix(rest, operator) {
			width = len(operator)
		}
	}
	return symbol, rest[:width], width
}

// atPrefix reports whether a name and a colon start here. It reads a run such as true-1true-1 once, and not for each of its words.
func (p *parser) atPrefix(start int) bool {
	if start < p.wordsUntil {
		return false
	}
	end := start + nameSize(p.text[start:], "")
	if strings.HasPrefix(p.text[end:], ":") {
		return true
	}
	p.wordsUntil = end
	return false
}

func word(text string) (tokenKind, string, int) {
	switch upper := strings.ToUpper(text); {
	case text == "a" || len(upper) != len(text):
		return symbol, text, len(text)
	case upper == "TRUE" || upper == "FALSE":
		return literal, `"` + strings.ToLower(text) + `"^^<` + rdf.XSD + "boolean>", len(text)
	default:
		return symbol, upper, len(text)
	}
}

// term reads a term with the Turtle scanner, since SPARQL writes terms in the same way.
func (p *parser) term(kind tokenKind, start int) (tokenKind, string, int) {
	text, size, err := p.terms.Value(p.text[start:])
	if err != nil {
		p.fail(start, "%v", err)
	}
	p.countTerm(start, p.text[start:start+size], text)
	return kind, text, size
}

// nameSize returns the size of the name at the start of a text. The name ends before any excluded character.
func nameSize(text, excluded string) (size int) {
	for i, c := range text {
		if i == 0 && !rdf.StartsLabel(c) || c != '.' && !rdf.ContinuesName(c) || strings.ContainsRune(excluded, c) {
			break
		}
		if c != '.' {
			size = i + utf8.RuneLen(c)
		}
	}
	return size
}

// iriSize returns the size of the <IRI> at the start of a text, or 0 if the '<' is an operator.
func iriSize(text string) int {
	for i := 1; i < len(text); i++ {
		if c := text[i]; c == '>' {
			return i + 1
		} else if c != '\\' && !rdf.AllowedInIRI(rune(c)) {
			break
		}
	}
	return 0
}

func startsNumber(text string) bool {
	// Most tokens fail this test, which is much cheaper.
	if text == "" || text[0] < '+' || text[0] > '9' {
		return false
	}
	numeral, _ := rdf.CutNumeral(text)
	return numeral.HasDigits()
}

func (p *parser) at(text string) bool { return p.token.kind == symbol && p.token.text == text }

func (p *parser) accept(text string) bool {
	found := p.at(text)
	if found {
		p.advance()
	}
	return found
}

func (p *parser) expect(text string) {
	if !p.accept(text) {
		p.expected("'" + text + "'")
	}
}

func (p *parser) take() token {
	taken := p.token
	p.advance()
	return taken
}

// takeKind consumes a token that must be of this kind, and returns its text.
func (p *parser) takeKind(kind tokenKind, what string) string {
	if p.token.kind != kind {
		p.expected(what)
	}
	return p.take().text
}

func (p *parser) source() string { return p.text[p.token.start:p.token.end] }

func (p *parser) expected(what string) {
	found := fmt.Sprintf("%q", rdf.Shorten(p.source()))
	switch {
	case p.token.kind == endOfQuery:
		found = "the end of the query"
	case p.at("<"):
		found += `, which starts no IRI: it must end with '>' and hold no space, quote or brace`
	}
	p.fail(p.token.start, "expected %s, found %s", what, found)
}
