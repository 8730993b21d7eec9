package turtle

import (
	"bytes"
	"strings"

	"github.com/lcr-adapter/lcr-adapter/adapter/option"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
)

// block reads one item at the top of a Turtle or TriG document: a directive, a
// graph, or triples and their dot.
func (p *parser) block() error {
	switch p.peek(0) {
	case '@':
		return p.atDirective()
	case '{':
		return p.wrappedGraph(span{})
	}
	line, sawTurtle := p.line, p.sawTurtle
	kind, keyword, err := p.subject()
	switch {
	case err != nil:
		return err
	case bytes.EqualFold(keyword, []byte("prefix")):
		return rdf.Fatal(p.prefixDirective())
	case bytes.EqualFold(keyword, []byte("base")):
		return rdf.Fatal(p.baseDirective())
	case bytes.EqualFold(keyword, []byte("version")):
		// N-Quads has this directive too.
		p.sawTurtle = sawTurtle
		return p.versionDirective()
	case bytes.EqualFold(keyword, []byte("graph")):
		return p.namedGraph()
	case keyword != nil:
		return p.unexpectedWord(keyword, "a subject or a directive")
	}
	subject := p.since(0)
	if p.skipSpace() == '{' && kind == simpleNode {
		return p.wrappedGraph(subject)
	}
	if p.syntax == Any && !p.sawTurtle {
		return p.triplesOrQuad(subject, line)
	}
	if err := p.triples(subject, kind); err != nil {
		return err
	}
	return p.finalDot()
}

// finalDot consumes the dot that ends a statement.
func (p *parser) finalDot() error {
	if p.skipSpace() != '.' {
		return p.expected("'.', ';' or ','")
	}
	p.position++
	// In ex:Acme_Inc.,_Ltd the dot only seems to end the statement. Lenient
	// reading must not keep the statement with a truncated name.
	if p.document.Lenient && strings.ContainsRune(",;.)]'\"!$&*+=/?~-", rune(p.peek(0))) {
		return p.expected("a space after '.'")
	}
	return nil
}

// triplesOrQuad reads the rest of a statement while the document could still be
// N-Quads. A fourth term on the subject's line shows that it is.
func (p *parser) triplesOrQuad(subject span, line int64) error {
	if err := p.verb(); err != nil {
		return err
	}
	predicate := p.since(subject.end)
	object, err := p.object()
	if err != nil {
		return err
	}
	next := p.skipSpace()
	p.sawTurtle = p.sawTurtle || p.line != line || next == ',' || next == ';'
	if (next == '<' || next == '_') && !p.sawTurtle {
		p.syntax, p.lineBased = NQuads, true
		return p.finishLine(subject, predicate, object)
	}
	p.emit(subject, predicate, object)
	if next == '.' {
		return p.finalDot()
	}
	if err := p.annotations(subject, predicate, object); err != nil {
		return err
	}
	if p.skipSpace() == ',' {
		p.position++
		if err := p.objects(subject, predicate); err != nil {
			return err
		}
	}
	if p.anotherPredicate() {
		if err := p.predicates(subject); err != nil {
			return err
		}
	}
	return p.finalDot()
}

// namedGraph reads what follows the keyword GRAPH.
func (p *parser) namedGraph() error {
	if err := p.plainNode("a graph name"); err != nil {
		return err
	}
	if p.skipSpace() != '{' {
		return p.expected("'{' to open the graph")
	}
	return p.wrappedGraph(p.since(0))
}

func (p *parser) wrappedGraph(name span) error {
	if p.syntax == Turtle {
		return p.fatalf("Turtle has no graphs in '{ }'; if this is TriG, give %s trig", option.Name("Files.Format"))
	}
	p.sawTurtle = true
	p.position++
	p.graph, p.inGraph = name, true
	for p.skipSpace() != '}' {
		if p.peek(0) == endOfText {
			return rdf.Fatal(p.expected("'}' to close the graph"))
		}
		p.terms = p.terms[:name.end]
		if err := p.readOrSkip((*parser).graphStatement); err != nil {
			return err
		}
	}
	p.position++
	p.graph, p.inGraph = span{}, false
	return nil
}

// graphStatement reads triples inside { }, where the last needs no dot.
func (p *parser) graphStatement() error {
	kind, keyword, err := p.subject()
	if keyword != nil {
		return p.unexpectedWord(keyword, "a subject or '}'")
	}
	if err != nil {
		return err
	}
	if err := p.triples(p.since(p.graph.end), kind); err != nil || p.skipSpace() == '}' {
		return err
	}
	return p.finalDot()
}
