package turtle

import (
	"bytes"
	"strings"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
)

// block reads one item at the top of a Turtle or TriG document: a directive, a
// graph, or triples and their dot.
func (p *parser) block() {
	switch p.peek(0) {
	case '@':
		p.atDirective()
		return
	case '{':
		p.wrappedGraph(span{})
		return
	}
	line, sawTurtle := p.line, p.sawTurtle
	kind, keyword := p.subject()
	subject := p.since(0)
	switch {
	case keyword != nil:
		p.keywordBlock(keyword, sawTurtle)
	case p.skipSpace() == '{' && kind == simpleNode:
		p.wrappedGraph(subject)
	case p.syntax == Any && !p.sawTurtle:
		p.triplesOrQuad(subject, line)
	default:
		p.triples(subject, kind)
		p.finalDot()
	}
}

// keywordBlock reads the directive or graph that a bare word starts.
func (p *parser) keywordBlock(keyword []byte, sawTurtleBefore bool) {
	switch {
	case bytes.EqualFold(keyword, []byte("prefix")):
		rdf.Unskippable(p.prefixDirective)
	case bytes.EqualFold(keyword, []byte("base")):
		rdf.Unskippable(p.baseDirective)
	case bytes.EqualFold(keyword, []byte("version")):
		// N-Quads has this directive too.
		p.sawTurtle = sawTurtleBefore
		p.versionDirective()
	case bytes.EqualFold(keyword, []byte("graph")):
		p.namedGraph()
	default:
		rdf.Check(p.unexpectedWord(keyword, "a subject or a directive"))
	}
}

// finalDot consumes the dot that ends a statement.
func (p *parser) finalDot() {
	if p.skipSpace() != '.' {
		rdf.Check(p.expected("'.', ';' or ','"))
	}
	p.position++
	// In ex:Acme_Inc.,_Ltd the dot only seems to end the statement. Lenient
	// reading must not keep the statement with a truncated name.
	if p.document.Lenient && p.peek(0) > ' ' && strings.ContainsRune(",;.)]'\"!$&*+=/?~-", rune(p.peek(0))) {
		rdf.Check(p.expected("a space after '.'"))
	}
}

// triplesOrQuad reads the rest of a statement while the document could still be
// N-Quads. A fourth term on the subject's line shows that it is.
func (p *parser) triplesOrQuad(subject span, line int64) {
	rdf.Check(p.verb())
	predicate := p.since(subject.end)
	object := p.object()
	next := p.skipSpace()
	p.sawTurtle = p.sawTurtle || p.line != line || next == ',' || next == ';'
	if (next == '<' || next == '_') && !p.sawTurtle {
		p.syntax, p.lineBased = NQuads, true
		rdf.Check(p.finishLine(subject, predicate, object))
		return
	}
	p.emit(subject, predicate, object)
	p.annotations(subject, predicate, object)
	if p.skipSpace() == ',' {
		p.position++
		p.objects(subject, predicate)
	}
	if p.anotherPredicate() {
		p.predicates(subject)
	}
	p.finalDot()
}

// namedGraph reads what follows the keyword GRAPH.
func (p *parser) namedGraph() {
	rdf.Check(p.plainNode("a graph name"))
	if p.skipSpace() != '{' {
		rdf.Check(p.expected("'{' to open the graph"))
	}
	p.wrappedGraph(p.since(0))
}

func (p *parser) wrappedGraph(name span) {
	if p.syntax == Turtle {
		rdf.Check(p.fatalf("Turtle has no graphs in '{ }' as TriG has, and no formulas or rules as N3 has"))
	}
	p.sawTurtle = true
	p.position++
	p.graph, p.inGraph = name, true
	for p.skipSpace() != '}' {
		if p.peek(0) == endOfText {
			rdf.Check(rdf.Fatal(p.expected("'}' to close the graph")))
		}
		p.terms = p.terms[:name.end]
		p.readOrSkip(p.graphStatement)
	}
	p.position++
	p.graph, p.inGraph = span{}, false
	p.refuseN3Verb()
	p.graphs++
	p.mayFollowFormula = p.mayFollowFormula || name.size() == 0 && p.syntax == Any
}

// graphStatement reads triples inside { }, where the last needs no dot.
func (p *parser) graphStatement() {
	kind, keyword := p.subject()
	if keyword != nil {
		rdf.Check(p.unexpectedWord(keyword, "a subject or '}'"))
	}
	p.triples(p.since(p.graph.end), kind)
	if p.skipSpace() != '}' {
		p.finalDot()
	}
}
