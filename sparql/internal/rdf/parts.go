package rdf

import (
	"strconv"
	"strings"
	"unicode/utf8"
)

// A Kind is what a term is. The kinds are in the order in which SPARQL sorts them.
type Kind int

// The kinds. None is that of the empty text.
const (
	None Kind = iota
	BlankNode
	IRI
	Literal
	TripleTerm
)

// KindOf looks at the start of a canonical term.
func KindOf(term string) Kind {
	switch {
	case term == "":
		return None
	case term[0] == '"':
		return Literal
	case term[0] == '_':
		return BlankNode
	case term[1] == '<':
		return TripleTerm
	}
	return IRI
}

// Parts are those of a term that is no triple term. Text keeps its escapes.
type Parts struct {
	// Text is an IRI without its brackets, a label without "_:", or a lexical form without its quotes.
	Text string
	// Datatype is an IRI without its brackets. It is empty for a string, with or without a language.
	Datatype, Language, Direction string
}

// Split takes a canonical term apart without copying it.
func Split(term string) (p Parts) {
	switch term[0] {
	case '<':
		return Parts{Text: term[1 : len(term)-1]}
	case '_':
		return Parts{Text: term[2:]}
	}
	end := strings.LastIndexByte(term, '"')
	if p.Text = term[1:end]; end < len(term)-1 && term[end+1] == '^' {
		p.Datatype = term[end+len(`"^^<`) : len(term)-1]
	} else if end < len(term)-1 {
		p.Language, p.Direction, _ = strings.Cut(term[end+len(`"@`):], "--")
	}
	return p
}

// SplitTriple takes a canonical triple term apart. Only the object can be another.
func SplitTriple(term string) (subject, predicate, object string) {
	subject, rest, _ := strings.Cut(term[len("<<( "):len(term)-len(" )>>")], " ")
	predicate, object, _ = strings.Cut(rest, " ")
	return subject, predicate, object
}

// NextCharacter reads the first character of a canonical text, which may be an escape.
func NextCharacter(text string) (c rune, size int) {
	switch {
	case text[0] != '\\':
		return utf8.DecodeRuneInString(text)
	case text[1] != 'u':
		return rune(Escaped[strings.IndexByte(EscapeLetters, text[1])]), 2
	}
	// Canonical form has only escapes of four digits.
	code, _ := strconv.ParseUint(text[2:6], 16, 16)
	return rune(code), 6
}

// Unescape returns the characters of a canonical text. It copies only one that has an escape.
func Unescape(text string) string {
	if !strings.Contains(text, `\`) {
		return text
	}
	var plain strings.Builder
	for text != "" {
		c, size := NextCharacter(text)
		plain.WriteRune(c)
		text = text[size:]
	}
	return plain.String()
}
