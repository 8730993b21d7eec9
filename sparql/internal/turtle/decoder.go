package turtle

import (
	"fmt"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
)

// A Syntax is an [rdf.Decoder] for one member of the family.
type Syntax int

// The members of the family.
const (
	// Any reads whichever of the other four the document turns out to be. Its start
	// cannot tell them apart: each may begin with gigabytes of N-Triples.
	Any Syntax = iota
	NTriples
	NQuads
	Turtle
	TriG
)

// windowBytes fits the second-level cache and makes reads rare.
const windowBytes = 64 << 10

// Decode implements [rdf.Decoder]. For an [rdf.BatchHandler] it parses N-Triples and N-Quads
// on all cores. After an error, one Read of the text may then still be in progress.
func (s Syntax) Decode(document rdf.Document, into rdf.Handler) error {
	if batches, ok := into.(rdf.BatchHandler); ok && s != Turtle && s != TriG {
		return decodeInParallel(s, document, batches, chunkBytes)
	}
	return newParser(s, document, into, windowBytes).run()
}

// A parser turns terms into statements. It reports errors with [rdf.Check], except in the
// rules for a line of N-Triples or N-Quads. Those and the scanner return theirs, because
// a panic would double the time that it takes to skip a bad line.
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
	// mayFollowFormula says that the syntax is not known, and that only graphs have come since one without a name.
	mayFollowFormula bool
	// graphs counts those that have been read.
	graphs int
	// skippedAtEnd says that a statement was skipped at the end of the text. With more text it might have been valid, or longer.
	skippedAtEnd bool
	// chunks, unless nil, is the source of the text, and offers the results of speculative parsing.
	chunks *chunks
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

func (p *parser) run() error { return rdf.Try(p.statements) }

func (p *parser) statements() {
	for {
		if p.chunks != nil {
			p.commitChunks()
		}
		p.terms = p.terms[:0]
		p.lineBased = false
		next := p.skipSpace()
		// Joining files with cat leaves their byte-order marks between statements.
		if next == 0xEF && p.peek(1) == 0xBB && p.peek(2) == 0xBF {
			p.position += 3
			p.lineStart += 3
			continue
		}
		switch {
		case next == endOfText:
			rdf.Check(p.readErr)
			return
		case p.onlyLinesSoFar() && p.fastLines():
		case p.syntax == NTriples || p.syntax == NQuads:
			p.readOrSkipLine()
		case p.mayFollowFormula:
			p.blockAfterGraphs()
		default:
			p.readOrSkip(p.block)
		}
	}
}

// onlyLinesSoFar reports whether all the text so far has been N-Triples or N-Quads.
func (p *parser) onlyLinesSoFar() bool {
	return p.syntax == NTriples || p.syntax == NQuads || p.syntax == Any && !p.sawTurtle
}

func (p *parser) emit(subject, predicate, object span) {
	// All four terms are on the stack, so one comparison settles nearly every statement. Lines share no terms.
	if rdf.StatementCost(len(p.terms)) > 0 && !p.onlyLinesSoFar() {
		cost := rdf.StatementCost(subject.size() + predicate.size() + object.size() + p.graph.size())
		rdf.Check(p.spend(p.here(), cost, rdf.OnSharing))
	}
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
