package turtle

import (
	"fmt"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
)

// A Syntax is an [rdf.Decoder] for one member of the family.
type Syntax int

// The members of the family.
const (
	// Any reads whichever of the other four the document turns out to be. No
	// look at its start could tell: each may begin with gigabytes of N-Triples.
	Any Syntax = iota
	NTriples
	NQuads
	Turtle
	TriG
)

// windowBytes fits the second-level cache and makes reads rare.
const windowBytes = 64 << 10

// Decode implements [rdf.Decoder].
func (s Syntax) Decode(document rdf.Document, into rdf.Handler) error {
	return newParser(s, document, into, windowBytes).run()
}

// A parser turns terms into statements.
type parser struct {
	scanner
	syntax    Syntax
	handler   rdf.Handler
	prefixes  map[string]string
	statement rdf.Statement
	graph     span
	inGraph   bool
	nesting   int
	held      heldStatements
}

func newParser(syntax Syntax, document rdf.Document, into rdf.Handler, window int) *parser {
	p := &parser{
		scanner:  newScanner(document, window),
		syntax:   syntax,
		handler:  into,
		prefixes: map[string]string{},
	}
	p.namespace = func(prefix []byte) (string, error) {
		if namespace, declared := p.prefixes[string(prefix)]; declared {
			return namespace, nil
		}
		return "", fmt.Errorf("the prefix %q is not declared", rdf.Shorten(prefix)+":")
	}
	return p
}

func (p *parser) run() error {
	for {
		p.terms = p.terms[:0]
		p.lineBased = false
		next := p.skipSpace()
		// Joining files with cat leaves their byte-order marks between statements.
		if next == 0xEF && p.peek(1) == 0xBB && p.peek(2) == 0xBF {
			p.position += 3
			p.lineStart += 3
			continue
		}
		var err error
		switch {
		case next == endOfText:
			return p.failure
		case p.syntax == NTriples || p.syntax == NQuads:
			err = p.attemptLine()
		default:
			err = p.attempt((*parser).block)
		}
		if err != nil {
			return err
		}
	}
}

func (p *parser) emit(subject, predicate, object span) {
	if p.held.holding {
		p.hold(subject, predicate, object)
		return
	}
	p.statement.Subject = p.text(subject)
	p.statement.Predicate = p.text(predicate)
	p.statement.Object = p.text(object)
	p.statement.Graph = p.text(p.graph)
	p.handler.Statement(&p.statement)
}
