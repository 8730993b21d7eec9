package syntax

import "slices"

// group reads a pattern in braces.
func (p *parser) group() *Pattern { return filter(p.groupAndFilters()) }

// groupAndFilters reads a pattern in braces, and returns its own filters separately, as OPTIONAL needs them.
func (p *parser) groupAndFilters() (body *Pattern, conditions []*Expression) {
	counts, block := p.counts, p.block
	p.counts = nil
	p.open("{")
	if p.at("SELECT") {
		body = p.selection(false)
	} else {
		body, conditions = p.elements()
	}
	p.close("}")
	p.counts, p.block = counts, block
	return body, conditions
}

func (p *parser) elements() (body *Pattern, conditions []*Expression) {
	var parts []*Pattern
	p.startBlock()
	for mayStartTriple := true; !p.at("}"); {
		if p.accept("FILTER") {
			p.countPart()
			conditions = append(conditions, conjuncts(p.constraint())...)
		} else if after, found := p.element(parts); found {
			parts = after
			p.startBlock()
		} else if mayStartTriple {
			p.triples(&parts)
			mayStartTriple = p.accept(".")
			continue
		} else {
			p.expected("'.' or '}'")
		}
		p.accept(".")
		mayStartTriple = true
	}
	return join(parts...), conditions
}

func (p *parser) startBlock() {
	p.blocks++
	p.block = p.blocks
}

// element reads any part of a group but triples and filters. It returns the updated list of parts to join.
func (p *parser) element(parts []*Pattern) (_ []*Pattern, found bool) {
	switch start := p.token.start; {
	case p.at("{"):
		parts = append(parts, p.union())
	case p.accept("OPTIONAL"):
		right, conditions := p.groupAndFilters()
		parts = []*Pattern{(&Pattern{Kind: Optional, Parts: []*Pattern{join(parts...), right}, Conditions: conditions}).withVars()}
	case p.accept("GRAPH"):
		name := p.variableOrIRI()
		parts = append(parts, (&Pattern{Kind: Graph, Name: name, Parts: []*Pattern{p.group()}}).withVars())
	case p.accept("BIND"):
		before, binding := join(parts...), p.binding()
		if before.Visible.Has(binding.Var) {
			p.fail(start, "?%s is in use already, so BIND cannot bind it", p.shortName(binding.Var))
		}
		parts = []*Pattern{extend(before, binding)}
	case p.accept("VALUES"):
		parts = append(parts, p.values())
	case p.accept("MINUS"):
		p.refuse(start, "MINUS")
		p.group()
	case p.accept("SERVICE"):
		p.refuse(start, "calling another SERVICE")
		p.accept("SILENT")
		p.variableOrIRI()
		parts = append(parts, p.group())
	default:
		return nil, false
	}
	p.countPart()
	return parts, true
}

func (p *parser) union() *Pattern {
	branches := []*Pattern{p.group()}
	for p.accept("UNION") {
		p.countPart()
		branches = append(branches, p.group())
	}
	if len(branches) == 1 {
		return branches[0]
	}
	return (&Pattern{Kind: Union, Parts: branches}).withVars()
}

func (p *parser) variableOrIRI() Node {
	if p.token.kind == variable {
		return Node{Var: p.variable()}
	}
	return Node{Term: p.takeKind(iri, "an IRI")}
}

func (p *parser) values() *Pattern {
	table := &Pattern{Kind: Values}
	bracketed := p.accept("(")
	for more := !bracketed || !p.accept(")"); more; more = bracketed && !p.accept(")") {
		start := p.token.start
		v := p.variable()
		if slices.Contains(table.Columns, v) {
			p.fail(start, "VALUES lists ?%s twice", p.shortName(v))
		}
		table.Columns = append(table.Columns, v)
	}
	for p.expect("{"); !p.accept("}"); table.Rows++ {
		if !bracketed {
			table.Cells = append(table.Cells, p.cell())
			continue
		}
		start, before := p.token.start, len(table.Cells)
		for p.expect("("); !p.accept(")"); {
			table.Cells = append(table.Cells, p.cell())
		}
		if count := len(table.Cells) - before; count != len(table.Columns) {
			p.fail(start, "this row of VALUES has %d values for %d variables", count, len(table.Columns))
		}
	}
	return table.withVars()
}

func (p *parser) cell() string {
	if p.accept("UNDEF") {
		return ""
	}
	if p.token.kind == iri {
		return p.take().text
	}
	return p.takeKind(literal, "an IRI, a literal or UNDEF")
}
