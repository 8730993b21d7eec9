package syntax

import (
	"strings"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/path"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
)

// triples reads a subject with its properties.
func (p *parser) triples(into *[]*Pattern) {
	before := len(*into)
	subject := p.node(into)
	// A collection or a property list in brackets can stand alone.
	if len(*into) == before || p.atVerb() {
		p.properties(subject, into)
	}
}

func (p *parser) atVerb() bool {
	return p.token.kind == variable || p.token.kind == iri || p.at("a") || p.at("^") || p.at("!") || p.at("(")
}

func (p *parser) properties(subject Node, into *[]*Pattern) {
	for more := true; more; {
		var tree *path.Tree
		var predicate Node
		steps := 0
		if p.token.kind == variable {
			predicate.Var = p.variable()
		} else {
			tree, steps = path.Read(pathTokens{p})
		}
		for another := true; another; another = p.accept(",") {
			if object := p.node(into); tree != nil {
				p.countSteps(steps)
				*into = append(*into, p.translate(subject, tree, object))
			} else {
				p.countPart()
				*into = append(*into, (&Pattern{Kind: Edge, Subject: subject, Name: predicate, Object: object}).withVars())
			}
		}
		for more = false; p.accept(";"); {
			more = p.atVerb()
		}
	}
}

// node reads a subject or an object, and adds the triples that it abbreviates.
func (p *parser) node(into *[]*Pattern) Node {
	switch {
	case p.token.kind == variable:
		return Node{Var: p.variable()}
	case p.token.kind == iri || p.token.kind == literal:
		return Node{Term: p.take().text}
	case p.token.kind == blank:
		return p.blankNode()
	case p.at("("):
		return p.collection(into)
	case !p.at("["):
		p.expected("a variable, an IRI, a literal or a blank node")
	}
	node := Node{Var: p.newVar()}
	p.open("[")
	if !p.at("]") {
		p.properties(node, into)
	}
	p.close("]")
	return node
}

func (p *parser) blankNode() Node {
	label := p.take()
	if block, used := p.blanks[label.text]; used && block != p.block {
		p.fail(label.start, "the blank node %s is used in another group of triples; use a variable", rdf.Shorten(label.text))
	}
	if p.blanks == nil {
		p.blanks = map[string]int{}
	}
	p.blanks[label.text] = p.block
	return Node{Var: p.namedVar(label.text)}
}

func (p *parser) collection(into *[]*Pattern) Node {
	nextCell := func() Node {
		if p.at(")") {
			return Node{Term: rdf.Nil}
		}
		return Node{Var: p.newVar()}
	}
	p.open("(")
	head := nextCell()
	for cell := head; cell.Term == ""; {
		item, rest := p.node(into), nextCell()
		*into = append(*into, p.translate(cell, path.NewLink(rdf.First), item), p.translate(cell, path.NewLink(rdf.Rest), rest))
		cell = rest
	}
	p.close(")")
	return head
}

// translate breaks a path down into edges and closures. A sequence becomes a join through a new
// variable, and alternatives become a union, so both keep duplicate solutions.
func (p *parser) translate(subject Node, tree *path.Tree, object Node) *Pattern {
	whole := &Pattern{Kind: Closure, Subject: subject, Path: tree, Object: object}
	switch tree.Kind {
	case path.Inverse:
		return p.translate(object, tree.Parts[0], subject)
	case path.Sequence:
		var steps []*Pattern
		for i, part := range tree.Parts {
			middle := object
			if i < len(tree.Parts)-1 {
				middle = Node{Var: p.newVar()}
			}
			steps, subject = append(steps, p.translate(subject, part, middle)), middle
		}
		joined := join(steps...)
		whole.Parts = joined.Parts
		for _, step := range whole.Parts {
			step.Sequence = whole
		}
		return joined
	case path.Alternative:
		whole = &Pattern{Kind: Union}
		for _, part := range tree.Parts {
			whole.Parts = append(whole.Parts, p.translate(subject, part, object))
		}
	case path.Link, path.Negated:
		whole.Kind = Edge
	}
	p.countPart()
	return whole.withVars()
}

// pathTokens is the path.Tokens of a query.
type pathTokens struct{ p *parser }

func (in pathTokens) At(sign string) bool     { return in.p.at(sign) }
func (in pathTokens) Accept(sign string) bool { return in.p.accept(sign) }
func (in pathTokens) OpenGroup()              { in.p.open("(") }
func (in pathTokens) CloseGroup()             { in.p.close(")") }
func (in pathTokens) CloseSet()               { in.p.expect(")") }

func (in pathTokens) Fail(format string, arguments ...any) {
	in.p.fail(in.p.token.start, format, arguments...)
}

func (in pathTokens) Label() string {
	if in.p.accept("a") {
		return rdf.Type
	}
	if in.p.at("%") {
		in.Fail("a query has no %%; write !() for any predicate")
	}
	if in.p.at("[") {
		in.Fail("expected a predicate, found \"[\"; a path in a query has no node tests, so write a pattern such as ?node a ?class")
	}
	return in.p.takeKind(iri, "a predicate")
}

func (in pathTokens) Digits() string {
	if source := in.p.source(); strings.Trim(source, "0123456789") == "" {
		return source
	}
	return ""
}

func (in pathTokens) SkipDigits() { in.p.advance() }
