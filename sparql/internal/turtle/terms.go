package turtle

import (
	"errors"
	"strings"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
)

// Terms reads single terms outside any document. Its errors have no position.
type Terms struct {
	// Base is the absolute IRI that relative ones start from, or empty.
	Base string
	// Namespace expands a prefix, or explains why it cannot.
	Namespace func(prefix []byte) (string, error)
	// Lenient accepts the ill-formed terms that lenient decoding does.
	Lenient bool
}

// Predicate reads the <IRI>, prefixed name or "a" at the start of the text, and
// returns its canonical form and the number of bytes that it took.
func (t Terms) Predicate(text string) (term string, size int, err error) {
	s := t.scan(text)
	return s.result(s.verb())
}

// Class is like Predicate, without "a".
func (t Terms) Class(text string) (term string, size int, err error) {
	s := t.scan(text)
	return s.result(s.iri("a class"))
}

// Value is like Predicate, for any term in a query.
func (t Terms) Value(text string) (term string, size int, err error) {
	s := t.scan(text)
	s.inQuery = true
	return s.result(s.value("a term"))
}

// result returns the term that was read with its size in the text, or the cause of the error.
func (s *scanner) result(err error) (string, int, error) {
	if syntax, ok := errors.AsType[*rdf.SyntaxError](err); ok {
		err = errors.New(syntax.Cause)
	}
	if err != nil {
		return "", 0, err
	}
	return string(s.terms), int(s.offset) + s.position, nil
}

// Node returns the canonical form of a text that is one term.
func (t Terms) Node(text string) (string, error) {
	s := t.scan(text)
	err := s.value(`<IRI>, a full IRI, prefix:name, _:label, a "literal" or <<( s p o )>>`)
	if err == nil && s.peek(0) != endOfText {
		err = s.expected("the end of the node")
	}
	term, _, err := s.result(err)
	return term, err
}

func (t Terms) scan(text string) *scanner {
	const typicalTermBytes = 128
	document := rdf.Document{Text: strings.NewReader(text), Base: t.Base, Lenient: t.Lenient, Report: &rdf.Report{}}
	s := newScanner(document, typicalTermBytes)
	s.namespace, s.userTerm = t.Namespace, true
	return &s
}
