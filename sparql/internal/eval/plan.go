package eval

import (
	"cmp"
	"fmt"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/path"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/syntax"
)

// A planner turns patterns into operators. After an error it goes on, to no purpose but quickly.
type planner struct {
	*machine
	// The operators of triple patterns are made when their cost is first asked for.
	edgesOf   map[*syntax.Pattern]*edges
	closureOf map[*syntax.Pattern]*closure
	warnings  adapter.Warnings
	err       error
}

// known is what holds at a place in the plan.
type known struct {
	// Each row binds certain, and none binds more than maybe, pins aside.
	certain, maybe syntax.Vars
	// resources are variables whose solutions will be dropped if they are literals.
	resources syntax.Vars
	// These say that the place is inside GRAPH, inside EXISTS, or reached more than once.
	named, substituted, repeated bool
}

func (k known) after(pattern *syntax.Pattern) known {
	k.certain, k.maybe, k.repeated = k.certain.With(pattern.Certain...), k.maybe.With(pattern.Visible...), true
	return k
}

func (k known) without(hidden syntax.Vars) known {
	k.certain, k.maybe, k.resources = k.certain.Without(hidden), k.maybe.Without(hidden), k.resources.Without(hidden)
	return k
}

func (x *machine) isFixed(v syntax.Var, k known) bool { return x.isConstant(v) || k.maybe.Has(v) }

func (p *planner) fail(err error) { p.err = cmp.Or(p.err, err) }

func (p *planner) plan(pattern *syntax.Pattern, k known) operator {
	if p.fail(p.spend(len(pattern.Mentioned))); p.err != nil {
		return sequence{}
	}
	switch pattern.Kind {
	case syntax.Edge:
		e := p.edges(pattern)
		p.place(&e.triple, k)
		return e
	case syntax.Closure:
		c := p.closure(pattern, k)
		p.place(&c.triple, k)
		return c
	case syntax.Values:
		return p.newTable(pattern)
	case syntax.Join:
		return p.join(pattern, nil, k)
	case syntax.Union:
		branches := make([]operator, len(pattern.Parts))
		for i, part := range pattern.Parts {
			branches[i] = p.plan(part, k)
		}
		return union{p.machine, branches}
	case syntax.Graph:
		return p.inGraph(pattern, k)
	case syntax.Group:
		return p.apart(pattern, k, p.group)
	case syntax.Select:
		return p.apart(pattern, k, p.selection)
	}
	return p.guarded(pattern, nil, k)
}

// guarded plans a Filter, an Optional or an Extend, followed by conditions. What comes after its
// first part must not see a binding from outside, unless that part is sure to have the same.
func (p *planner) guarded(pattern *syntax.Pattern, conditions []*syntax.Expression, k known) operator {
	first, hidden := pattern.Parts[0], hiddenBy(pattern)
	var early, late []*syntax.Expression
	for _, condition := range conditions {
		if len(condition.Mentioned.Among(pattern.Visible.With(hidden...)).Without(first.Certain)) == 0 {
			early = append(early, condition)
		} else {
			late = append(late, condition)
		}
	}
	inside := p.withResources(k.without(hidden), first, nil)
	var inner operator
	switch after := inside.after(first); pattern.Kind {
	case syntax.Filter:
		inner = p.join(first, append(early, pattern.Conditions...), inside)
	case syntax.Optional:
		inner = inSequence(p.join(first, early, inside), optional{p.join(pattern.Parts[1], pattern.Conditions, after)})
	default:
		binding := pattern.Bindings[0]
		inner = inSequence(p.join(first, early, inside), assignment{p.expression(binding.Value, after), binding.Var})
	}
	if hidden = hidden.Among(k.maybe); len(hidden) > 0 {
		inner = &scope{p.newFrame(hidden, nil), inner}
	}
	steps := inSequence(inner)
	for _, condition := range late {
		steps = append(steps, filter{p.expression(condition, k.after(pattern))})
	}
	return steps
}

func isGuarded(pattern *syntax.Pattern) bool {
	return pattern.Kind == syntax.Filter || pattern.Kind == syntax.Optional || pattern.Kind == syntax.Extend
}

// hiddenBy returns the variables whose bindings must not get into a pattern.
func hiddenBy(pattern *syntax.Pattern) syntax.Vars {
	read := syntax.Read(pattern.Conditions)
	switch pattern.Kind {
	case syntax.Optional:
		read = read.With(pattern.Parts[1].Visible...)
	case syntax.Extend:
		read = pattern.Bindings[0].Value.Mentioned
	case syntax.Group:
		return pattern.Visible.Without(pattern.Parts[0].Certain)
	case syntax.Select:
		if pattern.Offset > 0 || pattern.Limit < syntax.NoLimit {
			return pattern.Visible
		}
		return pattern.Visible.Without(pattern.Certain)
	}
	return read.Without(pattern.Parts[0].Certain)
}

func (p *planner) inGraph(pattern *syntax.Pattern, k known) operator {
	g := &inGraph{machine: p.machine, name: p.slot(pattern.Name)}
	if k.named = true; pattern.Name.Term == "" {
		k.certain, k.maybe, k.repeated = k.certain.With(g.name), k.maybe.With(g.name), true
	}
	g.inner = p.plan(pattern.Parts[0], k)
	for _, required := range requiredTriples(pattern.Parts[0]) {
		if required.Kind == syntax.Edge {
			g.required = append(g.required, p.edges(required))
		}
	}
	if p.Omitted.any() && !needsEdge(pattern.Parts[0]) {
		if _, present := p.data.NamedGraph(pattern.Name.Term); !present {
			p.fail(p.Omitted.lacks("GRAPH " + p.show(g.name) + " can match a graph of which nothing was loaded"))
		}
	}
	return g
}

func (p *planner) newTriple(pattern *syntax.Pattern) triple {
	tree := cmp.Or(pattern.Path, anyPredicate)
	t := triple{machine: p.machine, pattern: pattern, ends: [2]syntax.Var{p.slot(pattern.Subject), p.slot(pattern.Object)}, step: p.step(tree, forward)}
	t.size = p.countEdges(t.step)
	return t
}

var anyPredicate = &path.Tree{Kind: path.Negated}

func (p *planner) edges(pattern *syntax.Pattern) *edges {
	return remembered(&p.edgesOf, pattern, func() *edges { return &edges{triple: p.newTriple(pattern)} })
}

func (p *planner) closure(pattern *syntax.Pattern, k known) *closure {
	return remembered(&p.closureOf, pattern, func() *closure {
		c := &closure{triple: p.newTriple(pattern)}
		if !k.named && pattern.Path.RepeatsOneStep() {
			c.walker = &indexed{machine: p.machine, step: c.step, nonEmpty: !pattern.Path.Nullable}
			return c
		}
		if c.walker = (&product{machine: p.machine, tree: pattern.Path}); countStates(pattern.Path) > maxStates {
			p.fail(fmt.Errorf("%w: a repeated path has more than %d steps in sequence", adapter.ErrTooLarge, maxStates))
		}
		return c
	})
}

func remembered[Value any](values *map[*syntax.Pattern]*Value, pattern *syntax.Pattern, create func() *Value) *Value {
	if *values == nil {
		*values = map[*syntax.Pattern]*Value{}
	}
	if (*values)[pattern] == nil {
		(*values)[pattern] = create()
	}
	return (*values)[pattern]
}

// place checks a triple pattern where it is to run.
func (p *planner) place(t *triple, k known) {
	t.before = k
	p.fail(p.Omitted.check(t.pattern, k.resources))
	var unknown adapter.Warnings
	cmp.Or(t.pattern.Path, anyPredicate).EachLink(forward, func(link *path.Tree, _ direction) {
		if link.Kind != path.Link {
			return
		}
		if _, known := p.label(link.Labels[0]); !known {
			unknown.UnknownLabels = append(unknown.UnknownLabels, link.Labels[0])
		}
	})
	for _, end := range t.ends {
		if term := p.row[end]; p.isConstant(end) && term >= p.vertices && rdf.KindOf(p.text(term)) == rdf.IRI {
			unknown.UnknownNodes = append(unknown.UnknownNodes, p.text(term))
		}
	}
	p.warnings.Merge(unknown)
}
