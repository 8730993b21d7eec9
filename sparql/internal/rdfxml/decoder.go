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
	if err := p.next(); err != nil {
		return err
	}
	if err := p.root(scope{base: rdf.NewBase(document.Base)}); err != nil {
		return err
	}
	return p.next()
}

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

func (p *parser) root(outer scope) error {
	if p.xml.Name.Space != rdf.Namespace || p.xml.Name.Local != "RDF" {
		_, err := p.node(outer)
		return rdf.Fatal(err)
	}
	root, err := p.element(outer)
	if err != nil {
		return rdf.Fatal(err)
	}
	if root.given != 0 || len(root.properties) > 0 {
		return root.at.Errorf(rdf.Refuse, "rdf:RDF takes no attribute but xmlns, xml:base and xml:lang")
	}
	return p.children(func() error {
		_, err := p.node(root.scope)
		return err
	})
}

// next reads a token that is not a comment or an instruction.
func (p *parser) next() error {
	for {
		if err := p.xml.Next(); err != nil {
			return err
		}
		if p.xml.Kind != xmlscan.Comment && p.xml.Kind != xmlscan.Instruction {
			return nil
		}
	}
}

// children calls read at each child element, up to the end of the current one.
func (p *parser) children(read func() error) error {
	for depth := p.xml.Depth(); ; {
		err := p.next()
		switch {
		case err != nil || p.xml.Kind == xmlscan.End:
			return err
		case p.xml.Kind == xmlscan.Start:
			err = read()
		case !xmlscan.IsSpace(p.xml.Content):
			err = p.xml.Position.Errorf(rdf.Skip, "expected an element, found the text %q", rdf.Shorten(bytes.TrimSpace(p.xml.Content)))
		}
		if err == nil {
			continue
		}
		for err = p.Tolerate(err); err == nil && p.xml.Depth() > depth; {
			err = p.xml.Next()
		}
		if err != nil {
			return err
		}
	}
}

// node reads a node element from its start tag on, and returns its subject.
func (p *parser) node(outer scope) (subject string, err error) {
	e, err := p.element(outer)
	if err != nil {
		return "", err
	}
	if e.isRDF("li") || e.name.Space == rdf.Namespace && reserved[e.name.Local] {
		return "", e.errorf("cannot describe a node")
	}
	if err := e.allow(about|identifier|nodeID, "on a node"); err != nil {
		return "", err
	}
	class := ""
	if !e.isRDF("Description") {
		if class, err = p.nameTerm(e.at, e.name); err != nil {
			return "", err
		}
	}
	switch e.given {
	case 0:
		subject = p.Anonymous()
	case about:
		subject, err = p.reference(&e, e.about)
	case identifier:
		subject, err = p.idTerm(&e)
	case nodeID:
		subject, err = p.blank(&e)
	default:
		err = e.errorf("takes only one of rdf:about, rdf:ID and rdf:nodeID")
	}
	if err != nil {
		return "", err
	}
	if class != "" {
		p.Emit(subject, rdf.Type, class, "")
	}
	if err := p.propertyAttributes(&e, subject); err != nil {
		return "", err
	}
	return subject, p.properties(e.scope, subject)
}

func (p *parser) propertyAttributes(e *element, subject string) error {
	for _, attribute := range e.properties {
		predicate, err := p.nameTerm(e.at, attribute.Name)
		var object string
		if predicate == rdf.Type {
			object, err = p.reference(e, attribute.Value)
		} else if err == nil {
			object, err = p.Literal(e.at, attribute.Value, e.language, "")
		}
		if err == nil {
			p.Emit(subject, predicate, object, "")
		} else if err := p.Tolerate(err); err != nil {
			return err
		}
	}
	return nil
}
