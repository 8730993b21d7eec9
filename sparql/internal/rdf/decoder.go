package rdf

import (
	"fmt"
	"io"
	"strconv"
)

// Type is the predicate that Turtle and SPARQL abbreviate as "a".
const Type = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>"

// A Decoder reads one syntax.
type Decoder interface {
	// Decode streams the document into the handler. After an error the handler
	// has seen an arbitrary part of the document and must discard it.
	Decode(document Document, into Handler) error
}

// A Document is UTF-8 text with what is needed to name its terms.
type Document struct {
	Text io.Reader
	// Base is the absolute IRI that relative ones start from, or empty.
	Base string
	// Scope keeps the document's blank nodes apart from those of others.
	Scope Scope
}

// A Handler receives the content of a document in order.
type Handler interface {
	// Statement may not keep the statement or its bytes.
	Statement(*Statement)
	Prefix(name, namespace string)
	Base(iri string)
}

// A Statement is a triple, or a quad when Graph is not empty.
type Statement struct {
	Subject, Predicate, Object, Graph []byte
}

// A SyntaxError is a fault in a document. Lines and columns count from 1, and
// columns count characters.
type SyntaxError struct {
	Line, Column int64
	Cause        string
}

func (e *SyntaxError) Error() string {
	return fmt.Sprintf("line %d, column %d: %s", e.Line, e.Column, e.Cause)
}

// A Scope is the position of a document among those loaded together, from 0.
//
// The first document keeps its labels, so that users can type them. Every other
// blank node gets a label that starts with an underscore, and no two can clash:
//
//	_:x   in the first document    _:x
//	_:_x  in the first document    _:__x
//	_:x   in the second            _:_2.x
//	the seventh [] in the second   _:_2-7
type Scope int

// AppendLabelStart appends what goes before a label whose first byte is given.
func (s Scope) AppendLabelStart(to []byte, first byte) []byte {
	switch {
	case s > 0:
		return append(s.appendNumber(to), '.')
	case first == '_':
		return append(to, "_:_"...)
	default:
		return append(to, "_:"...)
	}
}

// AppendAnonymous appends the name of the document's nth unlabelled blank node.
func (s Scope) AppendAnonymous(to []byte, n int64) []byte {
	return strconv.AppendInt(append(s.appendNumber(to), '-'), n, 10)
}

func (s Scope) appendNumber(to []byte) []byte {
	return strconv.AppendInt(append(to, "_:_"...), int64(s)+1, 10)
}
