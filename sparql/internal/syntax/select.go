package syntax

import (
	"slices"
	"strconv"
	"strings"
)

// A column is one item after SELECT. Its Value is nil for a bare variable.
type column struct {
	Binding
	start int
}

// selection reads a SELECT or an ASK, and translates it as section 18.2.4 of the standard does.
func (p *parser) selection(outermost bool) *Pattern {
	outer := p.counts
	defer func() { p.counts = outer }()
	var counts []Count
	p.counts = &counts
	p.countPart()

	result, star := &Pattern{Kind: Select}, -1
	var columns []column
	if p.take().text == "SELECT" {
		result.Distinct = p.accept("DISTINCT") || p.accept("REDUCED")
		if p.at("*") {
			star = p.take().start
		} else {
			columns = p.columns()
		}
	}
	for outermost && p.at("FROM") {
		p.refuse(p.take().start, "FROM")
		p.accept("NAMED")
		p.takeKind(iri, "an IRI")
	}
	p.accept("WHERE")
	where := p.group()
	keys := p.groupKeys(where)
	modifiersStart := p.token.start
	var having []*Expression
	for more := p.accept("HAVING"); more; more = p.atConstraint() {
		having = append(having, conjuncts(p.constraint())...)
	}
	p.modifiers(&result.Modifiers)

	body, grouped := where, len(keys) > 0 || len(counts) > 0
	if grouped {
		if star >= 0 {
			p.fail(star, "SELECT * cannot be used with GROUP BY or an aggregate")
		}
		body = (&Pattern{Kind: Group, Parts: []*Pattern{where}, Bindings: keys, Counts: counts}).withVars()
	}
	body = filter(body, having)
	if p.accept("VALUES") {
		body = join(body, p.values())
	}
	body = p.project(result, body, columns, grouped)
	if ungrouped := MentionedBy(having).With(result.OrderVars()...).Among(where.Visible).Without(body.Visible); len(ungrouped) > 0 {
		p.refuse(modifiersStart, "HAVING or ORDER BY on the ungrouped variable ?"+p.shortName(ungrouped[0]))
	}
	if star >= 0 {
		result.Columns = slices.DeleteFunc(slices.Clone(body.Visible), func(v Var) bool { return p.names[v] == "" })
	}
	result.Parts = []*Pattern{body}
	return result.withVars()
}

// OrderVars returns the variables that ORDER BY reads.
func (m *Modifiers) OrderVars() Vars {
	return union(m.Order, func(key OrderKey) Vars { return key.Value.Mentioned })
}

func (p *parser) columns() (columns []column) {
	for p.token.kind == variable || p.at("(") {
		p.countPart()
		if start := p.token.start; p.at("(") {
			columns = append(columns, column{p.binding(), start})
		} else {
			columns = append(columns, column{Binding{Var: p.variable()}, start})
		}
	}
	if len(columns) == 0 {
		p.expected("'*', a variable or (expression AS ?variable)")
	}
	return columns
}

func (p *parser) binding() (b Binding) {
	p.open("(")
	b.Value = p.expression()
	p.expect("AS")
	b.Var = p.variable()
	p.close(")")
	return b
}

// project sets the columns of the result, and returns the body extended with the computed ones.
func (p *parser) project(result, body *Pattern, columns []column, grouped bool) *Pattern {
	for _, c := range columns {
		read, repeated := Vars{c.Var}, slices.Contains(result.Columns, c.Var)
		if c.Value != nil {
			p.checkContext()
			read = c.Value.outsideExists()
			if repeated || body.Visible.Has(c.Var) {
				p.fail(c.start, "?%s is in use already, so AS cannot bind it", p.shortName(c.Var))
			}
		}
		if ungrouped := read.Without(body.Visible); grouped && len(ungrouped) > 0 {
			p.fail(c.start, "?%s is selected, but is neither in GROUP BY nor inside an aggregate", p.shortName(ungrouped[0]))
		}
		if c.Value != nil {
			body = extend(body, c.Binding)
		}
		if !repeated {
			result.Columns = append(result.Columns, c.Var)
		}
	}
	return body
}

func (p *parser) groupKeys(where *Pattern) (keys []Binding) {
	if !p.accept("GROUP") {
		return nil
	}
	p.expect("BY")
	counts := p.counts
	p.counts = nil
	for more := true; more; more = p.token.kind == variable || p.atConstraint() {
		p.countPart()
		start, key := p.token.start, Binding{Var: -1}
		if p.at("(") {
			p.open("(")
			key.Value = p.expression()
			if p.accept("AS") {
				key.Var = p.variable()
			}
			p.close(")")
		} else {
			key.Value = p.variableOrConstraint()
		}
		switch {
		case key.Var < 0 && key.Value.Operator == Variable:
			key.Var = key.Value.Var
		case key.Var < 0:
			key.Var = p.newVar()
		case where.Visible.Has(key.Var) || slices.ContainsFunc(keys, func(other Binding) bool { return other.Var == key.Var }):
			p.fail(start, "?%s is in use already, so AS cannot bind it", p.shortName(key.Var))
		}
		keys = append(keys, key)
	}
	p.counts = counts
	return keys
}

func (p *parser) variableOrConstraint() *Expression {
	if p.token.kind == variable {
		return p.primary()
	}
	return p.constraint()
}

func (p *parser) modifiers(m *Modifiers) {
	m.Limit = NoLimit
	if p.accept("ORDER") {
		p.expect("BY")
		for more := true; more; more = p.token.kind == variable || p.at("ASC") || p.at("DESC") || p.atConstraint() {
			p.countPart()
			if descending := p.accept("DESC"); descending || p.accept("ASC") {
				m.Order = append(m.Order, OrderKey{p.bracketed(), descending})
			} else {
				m.Order = append(m.Order, OrderKey{Value: p.variableOrConstraint()})
			}
		}
	}
	limited := p.limitOrOffset("LIMIT", &m.Limit)
	if p.limitOrOffset("OFFSET", &m.Offset) && !limited {
		p.limitOrOffset("LIMIT", &m.Limit)
	}
}

func (p *parser) limitOrOffset(keyword string, into *int) bool {
	if !p.accept(keyword) {
		return false
	}
	if p.token.kind != literal || strings.Trim(p.source(), "0123456789") != "" {
		p.expected("a whole number")
	}
	// Too many digits give the largest number.
	number, _ := strconv.ParseUint(p.source(), 10, 64)
	*into = int(min(number, NoLimit))
	p.advance()
	return true
}
