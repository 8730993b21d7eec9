package turtle

import "github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"

// atDirective reads a directive that starts with '@'. Lenient reading skips no prefix or base, because what follows would be misread.
func (p *parser) atDirective() {
	p.sawTurtle = true
	at := p.here()
	p.take(1)
	p.takeWhile(letters)
	var read func()
	switch string(p.terms) {
	case "@prefix":
		read = p.prefixDirective
	case "@base":
		read = p.baseDirective
	case "@version":
		read = p.versionDirective
	case "@forAll", "@forSome", "@keywords":
		rdf.Check(p.newError(at, rdf.Refuse, "%s belongs to N3; %s", p.terms, notN3))
	default:
		rdf.Check(p.errorAt(at, "unknown directive %q; expected @prefix, @base or @version", rdf.Shorten(p.terms)))
	}
	rdf.Unskippable(read)
	rdf.Check(rdf.Fatal(p.expect(".", "'.' to end the directive")))
}

func (p *parser) prefixDirective() {
	p.skipSpace()
	name := string(p.word())
	if p.peek(0) != ':' {
		rdf.Check(p.expected("a prefix that ends in ':'"))
	}
	p.position++
	namespace := p.directiveIRI()
	p.prefixes[name] = namespace
	p.handler.Prefix(name, namespace)
}

func (p *parser) baseDirective() {
	base := p.directiveIRI()
	p.document.Base, p.base = base, rdf.Base{}
	p.handler.Base(base)
}

func (p *parser) directiveIRI() string {
	p.terms = p.terms[:0]
	p.skipSpace()
	rdf.Check(p.iriReference("an <IRI>"))
	return string(p.terms[1 : len(p.terms)-1])
}

// versionDirective accepts any version: it is a hint, and changes no meaning.
func (p *parser) versionDirective() {
	if quote := p.skipSpace(); quote != '"' && quote != '\'' || p.tripled(quote) {
		rdf.Check(p.expected(`a version in one pair of quotes, such as "1.2"`))
	}
	rdf.Check(p.quoted())
}
