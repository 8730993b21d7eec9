package rdfxml

import (
	"strconv"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/xmlscan"
)

// properties reads the property elements of a subject, and the end tag after them.
func (p *parser) properties(outer scope, subject string) error {
	outer.heldBytes += len(subject)
	members := 0
	return p.children(func() error {
		if name := &p.xml.Name; name.Local == "li" && name.Space == rdf.Namespace {
			members++
			name.Local = "_" + strconv.Itoa(members)
		}
		return p.property(outer, subject)
	})
}

func (p *parser) property(outer scope, subject string) error {
	e, err := p.element(outer)
	if err != nil {
		return err
	}
	if e.isRDF("Description") || e.name.Space == rdf.Namespace && reserved[e.name.Local] {
		return e.errorf("cannot be a property")
	}
	predicate, err := p.nameTerm(e.at, e.name)
	if err != nil {
		return err
	}
	var statement, object string
	if e.given&identifier != 0 {
		if statement, err = p.idTerm(&e); err != nil {
			return err
		}
		e.heldBytes += len(statement)
	}
	if e.given&parseType != 0 {
		object, err = p.parsedObject(&e)
	} else {
		object, err = p.plainObject(&e)
	}
	if err != nil {
		return err
	}
	p.Emit(subject, predicate, object, "")
	if statement != "" {
		p.Emit(statement, rdf.Type, "<"+rdf.Namespace+"Statement>", "")
		p.Emit(statement, "<"+rdf.Namespace+"subject>", subject, "")
		p.Emit(statement, "<"+rdf.Namespace+"predicate>", predicate, "")
		p.Emit(statement, "<"+rdf.Namespace+"object>", object, "")
	}
	return nil
}

// parsedObject reads the content of a property that has rdf:parseType.
func (p *parser) parsedObject(e *element) (string, error) {
	if err := e.allowOnly(parseType, "with rdf:parseType"); err != nil {
		return "", err
	}
	switch e.parseType {
	case "Resource":
		node := p.Anonymous()
		return node, p.properties(e.scope, node)
	case "Collection":
		var items []string
		err := p.children(func() error {
			item, err := p.node(e.scope)
			if err == nil {
				items = append(items, item)
			}
			return err
		})
		return p.List(items, ""), err
	case "Triple":
		return "", e.unsupportedRDF12(`rdf:parseType="Triple"`)
	}
	markup, err := p.canonicalContent()
	if err != nil {
		return "", err
	}
	return p.Literal(e.at, markup, "", "<"+rdf.Namespace+"XMLLiteral>")
}

// allowOnly fails if a property has any attribute but rdf:ID and these keywords.
func (e *element) allowOnly(allowed keywordSet, where string) error {
	if len(e.properties) > 0 {
		return e.errorf("cannot take the attribute %s %s", rdf.Shorten(e.properties[0].Written), where)
	}
	return e.allow(identifier|allowed, where)
}

// plainObject reads the content of a property: one node, text or nothing.
func (p *parser) plainObject(e *element) (string, error) {
	if err := p.gatherText(); err != nil {
		return "", err
	}
	blank := xmlscan.IsSpace(p.text)
	switch {
	case p.xml.Kind == xmlscan.Start && !blank:
		return "", e.errorf(`holds both text and an element; escape the markup, or give rdf:parseType="Literal"`)
	case p.xml.Kind == xmlscan.Start:
		return p.nodeObject(e)
	case blank && e.given&datatype == 0 && (e.given&(resource|nodeID) != 0 || len(e.properties) > 0):
		return p.emptyObject(e)
	}
	if err := e.allowOnly(datatype, "when it holds a literal"); err != nil {
		return "", err
	}
	kind := ""
	if e.given&datatype != 0 {
		var err error
		if kind, err = p.reference(e, e.datatype); err != nil {
			return "", err
		}
	}
	return p.Literal(e.at, string(p.text), e.language, kind)
}

// gatherText reads up to the next tag. Only comments and instructions split a text.
func (p *parser) gatherText() error {
	for p.text = p.text[:0]; ; {
		if err := p.next(); err != nil || p.xml.Kind != xmlscan.Text {
			return err
		}
		if p.text = append(p.text, p.xml.Content...); len(p.text) > rdf.MaxStatementBytes {
			return tooLong(p.xml.Position)
		}
	}
}

func (p *parser) nodeObject(e *element) (string, error) {
	if err := e.allowOnly(0, "when it holds a node"); err != nil {
		return "", err
	}
	node, err := p.node(e.scope)
	if err != nil {
		return "", err
	}
	if err := p.gatherText(); err != nil {
		return "", err
	}
	if p.xml.Kind == xmlscan.Start || !xmlscan.IsSpace(p.text) {
		return "", e.errorf("holds more than its one node")
	}
	return node, nil
}

func (p *parser) emptyObject(e *element) (node string, err error) {
	if err := e.allow(identifier|resource|nodeID, "on a property"); err != nil {
		return "", err
	}
	switch e.given &^ identifier {
	case 0:
		node = p.Anonymous()
	case resource:
		node, err = p.reference(e, e.resource)
	case nodeID:
		node, err = p.blank(e)
	default:
		err = e.errorf("takes only one of rdf:resource and rdf:nodeID")
	}
	if err != nil {
		return "", err
	}
	return node, p.propertyAttributes(e, node)
}
