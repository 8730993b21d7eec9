package rdfxml

import (
	"strconv"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/xmlscan"
)

// properties reads the property elements of a subject, and the end tag after them.
func (p *parser) properties(outer scope, subject string) {
	outer.heldBytes += len(subject)
	members := 0
	p.children(func() {
		if name := &p.xml.Name; name.Local == "li" && name.Space == rdf.Namespace {
			members++
			name.Local = "_" + strconv.Itoa(members)
		}
		p.property(outer, subject)
	})
}

func (p *parser) property(outer scope, subject string) {
	e := p.element(outer)
	if e.isRDF("Description") || e.isReserved() {
		e.fail("cannot be a property")
	}
	predicate := p.nameTerm(e.at, e.name)
	var statement, object string
	if e.given&identifier != 0 {
		statement = p.idTerm(&e)
		e.heldBytes += len(statement)
	}
	if e.given&parseType != 0 {
		object = p.parsedObject(&e)
	} else {
		object = p.plainObject(&e)
	}
	p.Emit(subject, predicate, object, "")
	if statement != "" {
		p.Emit(statement, rdf.Type, "<"+rdf.Namespace+"Statement>", "")
		p.Emit(statement, "<"+rdf.Namespace+"subject>", subject, "")
		p.Emit(statement, "<"+rdf.Namespace+"predicate>", predicate, "")
		p.Emit(statement, "<"+rdf.Namespace+"object>", object, "")
	}
}

// parsedObject reads the content of a property that has rdf:parseType.
func (p *parser) parsedObject(e *element) string {
	e.allowOnly(parseType, "with rdf:parseType")
	switch e.parseType {
	case "Resource":
		node := p.Anonymous()
		p.properties(e.scope, node)
		return node
	case "Collection":
		var items []string
		p.children(func() { items = append(items, p.node(e.scope)) })
		return p.List(items, "")
	case "Triple":
		e.unsupportedRDF12(`rdf:parseType="Triple"`)
	}
	return rdf.Must(p.Literal(e.at, p.canonicalContent(), "", "<"+rdf.Namespace+"XMLLiteral>"))
}

// allowOnly fails if a property has any attribute but rdf:ID and these keywords.
func (e *element) allowOnly(allowed keywordSet, where string) {
	if len(e.properties) > 0 {
		e.fail("cannot take the attribute %s %s", rdf.Shorten(e.properties[0].Written), where)
	}
	e.allow(identifier|allowed, where)
}

// plainObject reads the content of a property: one node, text or nothing.
func (p *parser) plainObject(e *element) string {
	p.gatherText()
	blank := xmlscan.IsSpace(p.text)
	switch {
	case p.xml.Kind == xmlscan.Start && !blank:
		e.fail(`holds both text and an element; escape the markup, or give rdf:parseType="Literal"`)
	case p.xml.Kind == xmlscan.Start:
		return p.nodeObject(e)
	case blank && e.given&datatype == 0 && (e.given&(resource|nodeID) != 0 || len(e.properties) > 0):
		return p.emptyObject(e)
	}
	e.allowOnly(datatype, "when it holds a literal")
	kind := ""
	if e.given&datatype != 0 {
		kind = p.reference(e, e.datatype)
	}
	return rdf.Must(p.Literal(e.at, string(p.text), e.language, kind))
}

// gatherText reads up to the next tag. Only comments and instructions split a text.
func (p *parser) gatherText() {
	p.text = p.text[:0]
	for p.next(); p.xml.Kind == xmlscan.Text; p.next() {
		p.text = append(p.text, p.xml.Content...)
		checkSize(p.xml.Position, len(p.text))
	}
}

func (p *parser) nodeObject(e *element) string {
	e.allowOnly(0, "when it holds a node")
	node := p.node(e.scope)
	p.gatherText()
	if p.xml.Kind == xmlscan.Start || !xmlscan.IsSpace(p.text) {
		e.fail("holds more than its one node")
	}
	return node
}

func (p *parser) emptyObject(e *element) string {
	e.allow(identifier|resource|nodeID, "on a property")
	node := p.nodeTerm(e, e.given&^identifier, "rdf:resource and rdf:nodeID")
	p.propertyAttributes(e, node)
	return node
}
