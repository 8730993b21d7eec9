package turtle

import (
	"strings"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
)

const lineSubject = "a subject (<IRI> or _:label)"

// lineStatement reads one line of N-Triples or N-Quads.
func (p *parser) lineStatement() error {
	p.lineBased = true
	p.graph = span{}
	if next := p.peek(0); next != '<' && next != '_' {
		return p.lineDirective()
	}
	if err := p.firstTerm(); err != nil {
		return err
	}
	subject := p.since(0)
	p.skipSpace()
	if err := p.iriReference("a predicate (<IRI>)"); err != nil {
		return err
	}
	predicate := p.since(subject.end)
	p.skipSpace()
	if err := p.value(`an object (<IRI>, _:label or "literal")`); err != nil {
		return err
	}
	return p.finishLine(subject, predicate, p.since(predicate.end))
}

// firstTerm pushes the subject of a line.
func (p *parser) firstTerm() error {
	if p.atTermSubject() {
		return p.termSubject()
	}
	return p.resource(lineSubject)
}

// lineDirective reads a line that does not start with a term.
func (p *parser) lineDirective() error {
	at := p.here()
	if p.peek(0) == '@' {
		p.take(1)
	}
	p.takeWhile(letters)
	switch word := string(p.terms); strings.ToLower(strings.TrimPrefix(word, "@")) {
	case "":
		if word == "" {
			return p.expected(lineSubject)
		}
	case "prefix", "base":
		return rdf.Fatal(p.errorAt(at, "N-Triples and N-Quads have no directives, as Turtle has"))
	case "version":
		if word != "VERSION" || p.skipSpace() != '"' {
			break
		}
		if err := rdf.Try(p.versionDirective); err != nil || endsLine(p.skipSpace()) {
			return err
		}
		return p.expected("the end of the line")
	}
	return p.errorAt(at, "expected %s, found %q", lineSubject, rdf.Shorten(p.terms))
}

// finishLine reads what follows the object: a graph name, if any, and the dot.
func (p *parser) finishLine(subject, predicate, object span) error {
	if next := p.skipSpace(); next == '<' || next == '_' {
		if p.syntax != NQuads {
			return p.errorf("expected '.', found a fourth term, which only N-Quads has")
		}
		if err := p.resource("a graph name"); err != nil {
			return err
		}
	}
	p.graph = p.since(object.end)
	if err := p.expect(".", "'.' to end the statement"); err != nil {
		return err
	}
	if !endsLine(p.skipSpace()) {
		return p.expected("the end of the line")
	}
	p.emit(subject, predicate, object)
	return nil
}

// resource pushes an IRI or a labelled blank node.
func (s *scanner) resource(what string) error {
	if s.peek(0) == '_' {
		return s.blankNode()
	}
	return s.iri(what)
}
