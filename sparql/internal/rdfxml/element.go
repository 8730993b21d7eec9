package rdfxml

import (
	"math/bits"
	"strings"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/xmlscan"
)

// A keywordSet is a set of the attributes that are part of the RDF/XML syntax, and not properties.
type keywordSet uint8

const (
	about keywordSet = 1 << iota
	identifier
	nodeID
	resource
	datatype
	parseType
)

// keywordNames are in the order of the bits.
var keywordNames = [...]string{"about", "ID", "nodeID", "resource", "datatype", "parseType"}

// reserved are the names in the RDF namespace that are neither class nor property.
var reserved = map[string]bool{
	"RDF": true, "about": true, "ID": true, "nodeID": true, "resource": true, "datatype": true, "parseType": true,
	"aboutEach": true, "aboutEachPrefix": true, "bagID": true,
}

// unprefixed are the attributes that old files write without "rdf:".
var unprefixed = map[string]bool{"about": true, "ID": true, "resource": true, "parseType": true, "type": true}

// An element is a start tag, with its keyword attributes separated from its property attributes.
type element struct {
	scope
	at   rdf.Position
	name xmlscan.Name

	given                                                    keywordSet
	about, identifier, nodeID, resource, datatype, parseType string
	properties                                               []xmlscan.Attribute
}

func (e *element) isRDF(local string) bool {
	return e.name.Local == local && e.name.Space == rdf.Namespace
}

func (e *element) isReserved() bool { return e.name.Space == rdf.Namespace && reserved[e.name.Local] }

func (e *element) fail(format string, arguments ...any) {
	rdf.Check(e.at.Errorf(rdf.Skip, "<%s> "+format, append([]any{rdf.Shorten(e.name.Written)}, arguments...)...))
}

// allow fails if the element has any keyword but these.
func (e *element) allow(allowed keywordSet, where string) {
	if others := e.given &^ allowed; others != 0 {
		e.fail("cannot take rdf:%s %s", keywordNames[bits.TrailingZeros8(uint8(others))], where)
	}
}

// element reads the current start tag.
func (p *parser) element(outer scope) element {
	e := element{scope: outer, at: p.xml.Position, name: p.xml.Name}
	for _, binding := range p.xml.Bindings {
		if rdf.IsCanonicalIRI(binding.Space) {
			p.Handler.Prefix(binding.Prefix, binding.Space)
		}
	}
	for _, attribute := range p.xml.Attributes {
		if attribute.Space == "" && unprefixed[attribute.Local] {
			attribute.Space = rdf.Namespace
		}
		switch written := attribute.Written; {
		case written == "xml:lang":
			e.language = attribute.Value
		case written == "xml:base":
			p.setBase(&e, attribute.Value)
		case len(written) >= 3 && strings.EqualFold(written[:3], "xml"):
		case attribute.Space == rdf.Namespace:
			e.addRDFAttribute(attribute)
		default:
			e.properties = append(e.properties, attribute)
		}
	}
	e.heldBytes += len(e.name.Space)
	checkSize(e.at, e.heldBytes)
	return e
}

func checkSize(at rdf.Position, size int) {
	if size > rdf.MaxStatementBytes {
		rdf.Check(at.Errorf(rdf.Refuse, "the statement is longer than the limit of %d MiB", rdf.MaxStatementBytes>>20))
	}
}

func (e *element) addRDFAttribute(attribute xmlscan.Attribute) {
	values := [...]*string{&e.about, &e.identifier, &e.nodeID, &e.resource, &e.datatype, &e.parseType}
	for i, name := range keywordNames {
		if attribute.Local == name && e.given&(1<<i) == 0 {
			e.given, *values[i] = e.given|1<<i, attribute.Value
			return
		}
	}
	switch local := attribute.Local; {
	case local == "version" || local == "annotation" || local == "annotationNodeID":
		e.unsupportedRDF12("rdf:" + local)
	case reserved[local] || local == "li" || local == "Description":
		e.fail("cannot take the attribute %s", rdf.Shorten(attribute.Written))
	}
	e.properties = append(e.properties, attribute)
}

// unsupportedRDF12 refuses RDF 1.2, which the rules of 1.1 would misread.
func (e *element) unsupportedRDF12(what string) {
	rdf.Check(e.at.Errorf(rdf.Refuse, "%s belongs to RDF 1.2, which is not supported in RDF/XML; convert the file to Turtle", what))
}

func (p *parser) setBase(e *element, reference string) {
	base := p.resolve(e, reference)
	if !rdf.IsAbsolute(base) {
		return
	}
	e.base = rdf.NewBase(base)
	e.heldBytes += len(base)
	if p.xml.Depth() == 1 && rdf.IsCanonicalIRI(base) {
		p.Handler.Base(base)
	}
}

// resolve leaves a relative reference as it is when there is no base.
func (p *parser) resolve(e *element, reference string) string {
	if rdf.IsAbsolute(reference) || !e.base.IsSet() {
		return reference
	}
	p.Spend(e.base.Size(), rdf.OnBase)
	return string(e.base.AppendResolved(nil, []byte(reference)))
}

func (p *parser) reference(e *element, reference string) string {
	return rdf.Must(p.IRI(e.at, p.resolve(e, reference)))
}

// nameTerm is the IRI that the name of an element or an attribute stands for.
func (p *parser) nameTerm(at rdf.Position, name xmlscan.Name) string {
	const maxCachedNames, maxCachedBytes = 4096, 256
	if term, found := p.names[name]; found {
		return term
	}
	iri := name.Space + name.Local
	if !rdf.IsAbsolute(name.Space) {
		rdf.Check(at.Errorf(rdf.Skip, "the name %s is in no absolute namespace, so it is not RDF/XML", rdf.Shorten(name.Written)))
	}
	term := rdf.Must(p.IRI(at, iri))
	if len(p.names) < maxCachedNames && len(iri) <= maxCachedBytes && rdf.IRIProblem(iri) == "" {
		p.names[name] = term
	}
	return term
}

// idTerm returns the IRI of the element's rdf:ID.
func (p *parser) idTerm(e *element) string {
	p.checkName(e, "rdf:ID", e.identifier)
	term := p.reference(e, "#"+e.identifier)
	if p.identifiers[term] {
		p.tolerate(e.at.Errorf(rdf.Accept, "rdf:ID %q is used twice", rdf.Shorten(e.identifier)))
	}
	p.identifiers[term] = true
	return term
}

func (p *parser) checkName(e *element, keyword, value string) {
	if !xmlscan.IsName(value) {
		p.tolerate(e.at.Errorf(rdf.Accept, "%s %q is not an XML name", keyword, rdf.Shorten(value)))
	}
}
