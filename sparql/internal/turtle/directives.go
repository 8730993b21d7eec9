package turtle

import "github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"

// atDirective reads a directive that starts with '@'. Lenient reading skips no prefix or base, because what follows would be misread.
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
	case "@version":
		err = p.versionDirective()
	default:
		return p.errorAt(at, "unknown directive %q; expected @prefix, @base or @version", rdf.Shorten(p.terms))
	}
	if err == nil {
		err = p.expect(".", "'.' to end the directive")
	}
	return rdf.Fatal(err)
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

// versionDirective accepts any version: it is a hint, and changes no meaning.
func (p *parser) versionDirective() error {
	if quote := p.skipSpace(); quote != '"' && quote != '\'' || p.peek(1) == quote && p.peek(2) == quote {
		return p.expected(`a version in one pair of quotes, such as "1.2"`)
	}
	return p.quoted()
}
