package rdf

import (
	"strconv"
	"strings"
	"unicode/utf8"
)

// A Kind is what a term is. The kinds are in the order in which SPARQL sorts them.
type Kind int

// The kinds. None is the kind of the empty text.
const (
	None Kind = iota
	BlankNode
	IRI
	Literal
	TripleTerm
)

// KindOf returns the kind of a canonical term.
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

// Parts are the components of an IRI or a literal. Text keeps its escapes.
type Parts struct {
	// Text is an IRI without its brackets, or a lexical form without its quotes.
	Text string
	// Datatype is an IRI without its brackets. It is empty for a string, with or without a language.
	Datatype, Language, Direction string
}

// Split takes a canonical IRI or literal apart without copying it.
func Split(term string) (p Parts) {
	if term[0] == '<' {
		return Parts{Text: term[1 : len(term)-1]}
	}
	end := strings.LastIndexByte(term, '"')
	p.Text = term[1:end]
	if end < len(term)-1 && term[end+1] == '^' {
		p.Datatype = term[end+len(`"^^<`) : len(term)-1]
	} else if end < len(term)-1 {
		p.Language, p.Direction, _ = strings.Cut(term[end+len(`"@`):], "--")
	}
	return p
}

// SplitTriple takes a canonical triple term apart. Only the object can be another triple term.
func SplitTriple(term string) (subject, predicate, object string) {
	subject, rest, _ := strings.Cut(term[len("<<( "):len(term)-len(" )>>")], " ")
	predicate, object, _ = strings.Cut(rest, " ")
	return subject, predicate, object
}

// NextCharacter reads the first character of a text, which may be an escape of canonical form.
// For a malformed escape it returns a character whose canonical spelling differs from the text.
func NextCharacter(text string) (c rune, size int) {
	if len(text) >= 2 && text[0] == '\\' {
		if i := strings.IndexByte(EscapeLetters, text[1]); i >= 0 {
			return rune(Escaped[i]), 2
		}
		// Canonical form has only escapes of four digits.
		if text[1] == 'u' && len(text) >= 6 {
			code, _ := strconv.ParseUint(text[2:6], 16, 16)
			return rune(code), 6
		}
	}
	return utf8.DecodeRuneInString(text)
}

// Unescape returns the characters of a canonical text. It copies the text only if it has an escape.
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
