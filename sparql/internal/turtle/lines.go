package turtle

// lineStatement reads one line of N-Triples or N-Quads.
func (p *parser) lineStatement() error {
	p.lineBased = true
	if next := p.peek(0); next == '@' || next|0x20 == 'p' && p.peek(1)|0x20 == 'r' {
		return p.errorf("N-Triples and N-Quads have no directives; if this is Turtle, give --format turtle")
	}
	if err := p.resource("a subject (<IRI> or _:label)"); err != nil {
		return err
	}
	subject := p.since(0)
	p.skipSpace()
	if err := p.iriReference("a predicate (<IRI>)"); err != nil {
		return err
	}
	predicate := p.since(subject.end)
	p.skipSpace()
	if err := p.value(`an object (<IRI>, _:label or "literal")`); err != nil {
		return err
	}
	return p.finishLine(subject, predicate, p.since(predicate.end))
}

// finishLine reads what follows the object: a graph name, if any, and the dot.
func (p *parser) finishLine(subject, predicate, object span) error {
	if next := p.skipSpace(); next == '<' || next == '_' {
		if p.syntax != NQuads {
			return p.errorf("expected '.', found a fourth term; if this is N-Quads, give --format nquads")
		}
		if err := p.resource("a graph name"); err != nil {
			return err
		}
	}
	p.graph = p.since(object.end)
	if err := p.expect('.', "'.' to end the statement"); err != nil {
		return err
	}
	if !endsLine(p.skipSpace()) {
		return p.expected("the end of the line")
	}
	p.emit(subject, predicate, object)
	return nil
}

// resource pushes an IRI or a labelled blank node.
func (p *parser) resource(what string) error {
	if p.peek(0) == '_' {
		return p.blankNode()
	}
	return p.iri(what)
}
