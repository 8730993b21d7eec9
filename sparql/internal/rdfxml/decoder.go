package rdfxml

import (
	"bytes"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/xmlscan"
)

// Decoder is the [rdf.Decoder] for RDF/XML.
type Decoder struct{}

// Decode implements [rdf.Decoder].
func (Decoder) Decode(document rdf.Document, into rdf.Handler) error {
	p := &parser{
		Terms:       rdf.Terms{Document: document, Handler: into},
		xml:         xmlscan.New(document.Text),
		identifiers: map[string]bool{},
		names:       map[xmlscan.Name]string{},
	}
	p.Budget, p.At = &p.xml.Budget, func() rdf.Position { return p.xml.Position }
	return rdf.Try(func() {
		p.next()
		p.root(scope{base: rdf.NewBase(document.Base)})
		p.next()
	})
}

// A parser reports errors with [rdf.Check].
type parser struct {
	rdf.Terms
	xml *xmlscan.Scanner
	// identifiers are the IRIs that rdf:ID has produced. None may occur twice.
	identifiers map[string]bool
	// names caches the terms of element and attribute names, up to a limit.
	names map[xmlscan.Name]string
	text  []byte
}

// A scope is what an element inherits.
type scope struct {
	base     rdf.Base
	language string
	// heldBytes is the size of the terms that the enclosing elements hold.
	heldBytes int
}

func (p *parser) root(outer scope) {
	if p.xml.Name.Space != rdf.Namespace || p.xml.Name.Local != "RDF" {
		rdf.Unskippable(func() { p.node(outer) })
		return
	}
	var root element
	rdf.Unskippable(func() { root = p.element(outer) })
	if root.given != 0 || len(root.properties) > 0 {
		rdf.Check(root.at.Errorf(rdf.Refuse, "rdf:RDF takes no attribute but xmlns, xml:base and xml:lang"))
	}
	p.children(func() { p.node(root.scope) })
}

func (p *parser) tolerate(err error) { rdf.Check(p.Tolerate(err)) }

// next reads a token that is not a comment or an instruction.
func (p *parser) next() {
	for {
		rdf.Check(p.xml.Next())
		if p.xml.Kind != xmlscan.Comment && p.xml.Kind != xmlscan.Instruction {
			return
		}
	}
}

// children calls read at each child element, up to the end of the current one. Lenient reading skips a child that has an error.
func (p *parser) children(read func()) {
	depth := p.xml.Depth()
	for p.next(); p.xml.Kind != xmlscan.End; p.next() {
		if p.xml.Kind == xmlscan.Start {
			p.TryOrSkip(read)
		} else if !xmlscan.IsSpace(p.xml.Content) {
			p.tolerate(p.xml.Position.Errorf(rdf.Skip, "expected an element, found the text %q", rdf.Shorten(bytes.TrimSpace(p.xml.Content))))
		}
		for p.xml.Depth() > depth {
			p.next()
		}
	}
}

// node reads a node element from its start tag on, and returns its subject.
func (p *parser) node(outer scope) string {
	e := p.element(outer)
	if e.isRDF("li") || e.isReserved() {
		e.fail("cannot describe a node")
	}
	e.allow(about|identifier|nodeID, "on a node")
	class := ""
	if !e.isRDF("Description") {
		class = p.nameTerm(e.at, e.name)
	}
	subject := p.nodeTerm(&e, e.given, "rdf:about, rdf:ID and rdf:nodeID")
	if class != "" {
		p.Emit(subject, rdf.Type, class, "")
	}
	p.propertyAttributes(&e, subject)
	p.properties(e.scope, subject)
	return subject
}

// nodeTerm returns the node that the given keyword names, or a new blank node if there is none.
func (p *parser) nodeTerm(e *element, given keywordSet, choices string) string {
	switch given {
	case about:
		return p.reference(e, e.about)
	case resource:
		return p.reference(e, e.resource)
	case identifier:
		return p.idTerm(e)
	case nodeID:
		p.checkName(e, "rdf:nodeID", e.nodeID)
		return p.Blank(e.nodeID)
	}
	if given != 0 {
		e.fail("takes only one of %s", choices)
	}
	return p.Anonymous()
}

func (p *parser) propertyAttributes(e *element, subject string) {
	for _, attribute := range e.properties {
		p.TryOrSkip(func() {
			if predicate := p.nameTerm(e.at, attribute.Name); predicate == rdf.Type {
				p.Emit(subject, predicate, p.reference(e, attribute.Value), "")
			} else {
				p.Emit(subject, predicate, rdf.Must(p.Literal(e.at, attribute.Value, e.language, "")), "")
			}
		})
	}
}
