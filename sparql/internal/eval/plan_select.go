package eval

import (
	"slices"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/syntax"
)

// apart plans a Group or a Select, which has variables of its own and must see all of its solutions.
func (p *planner) apart(pattern *syntax.Pattern, k known, plan func(*syntax.Pattern, known) operator) operator {
	own := pattern.Parts[0].Mentioned.With(pattern.OrderVars()...)
	for _, key := range pattern.Bindings {
		own = own.With(key.Value.Mentioned...)
	}
	for _, count := range pattern.Counts {
		if count.Of != nil {
			own = own.With(count.Of.Mentioned...)
		}
	}
	own = own.Without(pattern.Visible)
	hidden := hiddenBy(pattern)
	inside := k.without(hidden.With(own...))
	if k.repeated && len(inside.maybe.Among(pattern.Visible)) == 0 {
		inside.repeated = k.named || k.substituted
		return &memo{p.newFrame(pattern.Visible, own), plan(pattern, inside)}
	}
	// The solutions of a group come after its part has let go of the row.
	if pattern.Kind == syntax.Group && len(k.maybe) == 0 && !k.substituted {
		return plan(pattern, inside)
	}
	return &scope{p.newFrame(hidden, own), plan(pattern, inside)}
}

func (p *planner) selection(pattern *syntax.Pattern, k known) operator {
	body := pattern.Parts[0]
	o, repeats := p.plan(body, k), pattern.Distinct
	limited := pattern.Limit < syntax.NoLimit
	if repeats && len(pattern.Columns) == 1 && len(pattern.OrderVars().Without(pattern.Visible)) == 0 {
		// Gathering reads all sources first, which a LIMIT might have spared.
		if g := gather(o, pattern.Columns[0]); g != nil && (!limited || len(pattern.Order) > 0) {
			o, repeats = g, false
		}
	}
	// Duplicates can go before the sort if it reads no other variable.
	if repeats && len(pattern.OrderVars().Without(pattern.Visible)) == 0 {
		o, repeats = &distinct{p.machine, o, pattern.Columns}, false
	}
	if len(pattern.Order) > 0 {
		s := &sorter{machine: p.machine, inner: o, columns: pattern.Columns, order: pattern.Order, wanted: syntax.NoLimit}
		for _, key := range pattern.Order {
			s.keys = append(s.keys, p.expression(key.Value, k.after(body)))
		}
		if o = s; !repeats {
			s.wanted = min(syntax.NoLimit, pattern.Offset+pattern.Limit)
		}
	}
	if repeats {
		o = &distinct{p.machine, o, pattern.Columns}
	}
	if limited || pattern.Offset > 0 {
		o = &slice{o, pattern.Offset, pattern.Limit}
	}
	return o
}

func (p *planner) group(pattern *syntax.Pattern, k known) operator {
	part := pattern.Parts[0]
	g, after := &group{machine: p.machine, inner: p.plan(part, k)}, k.after(part)
	var read syntax.Vars
	for _, key := range pattern.Bindings {
		g.keys, g.columns = append(g.keys, p.expression(key.Value, after)), append(g.columns, key.Var)
		read = read.With(key.Value.Mentioned...)
	}
	for _, count := range pattern.Counts {
		c := counter{distinct: count.Distinct}
		switch ofVariable := count.Of != nil && count.Of.Operator == syntax.Variable; {
		case count.Of == nil && c.distinct:
			c.variables = slices.DeleteFunc(slices.Clone(part.Visible), func(v syntax.Var) bool { return p.names[v] == "" })
			read = read.With(c.variables...)
		case count.Of == nil, ofVariable && !c.distinct && part.Certain.Has(count.Of.Var):
		case ofVariable && c.distinct && len(pattern.Counts) == 1 && len(g.keys) == 0 && gather(g.inner, count.Of.Var) != nil:
			g.inner, c.distinct = gather(g.inner, count.Of.Var), false
		default:
			of := p.expression(count.Of, after)
			c.of, read = &of, read.With(count.Of.Mentioned...)
		}
		g.counters, g.columns = append(g.counters, c), append(g.columns, count.Var)
	}
	countOnly(g.inner, read)
	return g
}

// gather returns an operator for the distinct values of a variable, if the last operator is a closure that binds it.
func gather(o operator, far syntax.Var) *gathered {
	steps := inSequence(o)
	if len(steps) == 0 {
		return nil
	}
	c, isClosure := steps[len(steps)-1].(*closure)
	if !isClosure || c.before.substituted || c.before.maybe.Has(far) {
		return nil
	}
	for _, d := range [...]direction{forward, backward} {
		if near := c.ends[d]; c.ends[d.Opposite()] == far && (c.isConstant(near) || c.before.certain.Has(near)) {
			return &gathered{steps[:len(steps)-1], c, d}
		}
	}
	return nil
}

// countOnly tells the operators that come last that a free end which no one reads need not be listed.
func countOnly(o operator, read syntax.Vars) {
	switch o := o.(type) {
	case sequence:
		if len(o) > 0 {
			countOnly(o[len(o)-1], read)
		}
	case union:
		for _, branch := range o.branches {
			countOnly(branch, read)
		}
	case *gathered:
		o.closure.countOnly(read)
	case *closure:
		o.countOnly(read)
	case *edges:
		if o.pattern.Path != nil {
			o.countOnly(read)
		}
	}
}

func (t *triple) countOnly(read syntax.Vars) {
	for d, end := range t.ends {
		t.counted[d] = !t.isFixed(end, t.before) && !read.Has(end) && t.ends[forward] != t.ends[backward]
	}
}
