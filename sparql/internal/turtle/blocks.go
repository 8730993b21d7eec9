package turtle

import (
	"bytes"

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
	line := p.line
	kind, keyword, err := p.subject()
	switch {
	case err != nil:
		return err
	case bytes.EqualFold(keyword, []byte("prefix")):
		return p.prefixDirective()
	case bytes.EqualFold(keyword, []byte("base")):
		return p.baseDirective()
	case bytes.EqualFold(keyword, []byte("graph")):
		return p.namedGraph()
	case keyword != nil:
		return p.strayWord(keyword, "a subject or a directive")
	}
	subject := p.since(0)
	if p.skipSpace() == '{' && kind == simpleNode {
		return p.wrappedGraph(subject)
	}
	if p.syntax == Any && !p.sawTurtle {
		return p.undecided(subject, line)
	}
	if err := p.triples(subject, kind); err != nil {
		return err
	}
	return p.expect('.', afterObject)
}

const afterObject = "'.', ';' or ','"

// undecided reads the rest of a statement while the document could still be
// N-Quads. A fourth term on the subject's line settles that it is.
func (p *parser) undecided(subject span, line int64) error {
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
	if next == ',' {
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
	return p.expect('.', afterObject)
}

func (p *parser) atDirective() error {
	p.sawTurtle = true
	at := p.here()
	p.take(1)
	p.takeWhile(letters)
	var err error
	switch string(p.terms) {
	case "@prefix":
		err = p.prefixDirective()
	case "@base":
		err = p.baseDirective()
	default:
		err = p.errorAt(at, "unknown directive %q; expected @prefix or @base", shorten(p.terms))
	}
	if err != nil {
		return err
	}
	return p.expect('.', "'.' to end the directive")
}

func (p *parser) prefixDirective() error {
	p.skipSpace()
	name := string(p.word())
	if p.peek(0) != ':' {
		return p.expected("a prefix that ends in ':'")
	}
	p.position++
	namespace, err := p.directiveIRI()
	if err != nil {
		return err
	}
	p.prefixes[name] = namespace
	p.handler.Prefix(name, namespace)
	return nil
}

func (p *parser) baseDirective() error {
	base, err := p.directiveIRI()
	if err != nil {
		return err
	}
	p.base = rdf.NewBase(base)
	p.handler.Base(base)
	return nil
}

func (p *parser) directiveIRI() (string, error) {
	p.terms = p.terms[:0]
	p.skipSpace()
	if err := p.iriReference("an <IRI>"); err != nil {
		return "", err
	}
	return string(p.terms[1 : len(p.terms)-1]), nil
}

// namedGraph reads what follows the keyword GRAPH.
func (p *parser) namedGraph() error {
	var err error
	if p.skipSpace() == '[' {
		p.position++
		p.pushAnonymous()
		err = p.expect(']', "']', since a graph name has no properties")
	} else {
		err = p.resource("a graph name")
	}
	if err != nil {
		return err
	}
	if p.skipSpace() != '{' {
		return p.expected("'{' to open the graph")
	}
	return p.wrappedGraph(p.since(0))
}

func (p *parser) wrappedGraph(name span) error {
	if p.syntax == Turtle {
		return p.errorf("Turtle has no graphs in '{ }'; if this is TriG, give --format trig")
	}
	p.sawTurtle = true
	p.position++
	p.graph = name
	for p.skipSpace() != '}' {
		p.terms = p.terms[:name.end]
		kind, keyword, err := p.subject()
		if keyword != nil {
			return p.strayWord(keyword, "a subject or '}'")
		}
		if err != nil {
			return err
		}
		if err := p.triples(p.since(name.end), kind); err != nil {
			return err
		}
		if p.skipSpace() != '.' {
			break
		}
		p.position++
	}
	p.graph = span{}
	return p.expect('}', "'.', ';', ',' or '}'")
}
