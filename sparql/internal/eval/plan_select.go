package eval

import (
	"slices"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/syntax"
)

// subquery plans a Group or a Select. Each has private variables, and must see all of its own solutions.
func (p *planner) subquery(pattern *syntax.Pattern, k planContext, plan func(*syntax.Pattern, planContext) operator) operator {
	private := pattern.Parts[0].Mentioned.With(pattern.OrderVars()...)
	for _, key := range pattern.Bindings {
		private = private.With(key.Value.Mentioned...)
	}
	for _, count := range pattern.Counts {
		if count.Of != nil {
			private = private.With(count.Of.Mentioned...)
		}
	}
	private = private.Without(pattern.Visible)
	hidden := hiddenBy(pattern)
	inside := k.without(hidden.With(private...))
	if k.repeated && len(inside.maybe.Among(pattern.Visible)) == 0 {
		inside.repeated = k.inGraph || k.inExists
		return &memo{p.newFrame(pattern.Visible, private), plan(pattern, inside)}
	}
	// A group emits only after its part has finished and restored the row, so its private variables are unbound by then.
	if pattern.Kind == syntax.Group && len(k.maybe) == 0 && !k.inExists {
		return plan(pattern, inside)
	}
	return &scope{p.newFrame(hidden, private), plan(pattern, inside)}
}

func (p *planner) selection(pattern *syntax.Pattern, k planContext) operator {
	body, limited := pattern.Parts[0], pattern.Limit < syntax.NoLimit
	k.demand = demandOf(pattern, k.demand)
	o, needsDistinct := p.plan(body, k), pattern.Distinct
	sortsBySelected := len(pattern.OrderVars().Without(pattern.Visible)) == 0
	if needsDistinct && len(pattern.Columns) == 1 && sortsBySelected {
		// A multiSource reads all its sources first, whereas a LIMIT without ORDER BY can stop early.
		if g := asMultiSource(o, pattern.Columns[0]); g != nil && (!limited || len(pattern.Order) > 0) {
			o, needsDistinct = g, false
		}
	}
	// Duplicates can be removed before the sort if it reads only selected variables.
	if needsDistinct && sortsBySelected {
		o, needsDistinct = &distinct{p.execution, o, pattern.Columns}, false
	}
	if len(pattern.Order) > 0 {
		s := &sorter{execution: p.execution, inner: o, columns: pattern.Columns, order: pattern.Order, wanted: syntax.NoLimit}
		for _, key := range pattern.Order {
			s.keys = append(s.keys, p.expression(key.Value, k.after(body)))
		}
		o = s
		if !needsDistinct {
			s.wanted = min(syntax.NoLimit, pattern.Offset+pattern.Limit)
		}
	}
	if needsDistinct {
		o = &distinct{p.execution, o, pattern.Columns}
	}
	if limited || pattern.Offset > 0 {
		o = &slice{o, pattern.Offset, pattern.Limit}
	}
	return o
}

// demandOf returns what a Select needs of its part, given what is needed of it.
func demandOf(selection *syntax.Pattern, outer demand) demand {
	limited := selection.Limit < syntax.NoLimit
	switch {
	case !selection.Distinct && (outer == everySolution || limited || selection.Offset > 0):
		return everySolution
	case len(selection.Order) == 0 && (outer == firstSolutions || limited):
		return firstSolutions
	}
	return distinctSolutions
}

func (p *planner) group(pattern *syntax.Pattern, k planContext) operator {
	part := pattern.Parts[0]
	k.demand = distinctSolutions
	if slices.ContainsFunc(pattern.Counts, func(count syntax.Count) bool { return !count.Distinct }) {
		k.demand = everySolution
	}
	g, after := &group{execution: p.execution, inner: p.plan(part, k)}, k.after(part)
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
		case ofVariable && c.distinct && len(pattern.Counts) == 1 && len(g.keys) == 0 && asMultiSource(g.inner, count.Of.Var) != nil:
			g.inner, c.distinct = asMultiSource(g.inner, count.Of.Var), false
		default:
			of := p.expression(count.Of, after)
			c.of, read = &of, read.With(count.Of.Mentioned...)
		}
		g.counters, g.columns = append(g.counters, c), append(g.columns, count.Var)
	}
	countOnly(g.inner, read)
	return g
}

// asMultiSource returns an operator for the distinct values of a variable, if the last operator is a closure that binds it.
func asMultiSource(o operator, far syntax.Var) *multiSource {
	steps := inSequence(o)
	if len(steps) == 0 {
		return nil
	}
	c, isClosure := steps[len(steps)-1].(*closure)
	if !isClosure || c.before.inExists || c.before.maybe.Has(far) {
		return nil
	}
	for _, d := range [...]direction{forward, backward} {
		if near := c.ends[d]; c.ends[d.Opposite()] == far && (c.isConstant(near) || c.before.certain.Has(near)) {
			return &multiSource{steps[:len(steps)-1], c, d}
		}
	}
	return nil
}

// countOnly lets the last operators count the matches of a free end that nothing reads, instead of listing them.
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
	case *multiSource:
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
