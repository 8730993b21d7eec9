package eval

import (
	"cmp"
	"fmt"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/path"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/syntax"
)

// A planner turns patterns into operators. It keeps the first error, and after one returns empty operators.
type planner struct {
	*execution
	// These cache the operators of triple patterns, which are made when their cost is first estimated.
	edgesOf   map[*syntax.Pattern]*edges
	closureOf map[*syntax.Pattern]*closure
	warnings  adapter.Warnings
	// unknownLabels are merged into the warnings at the end, because each merge sorts them all.
	unknownLabels []string
	// writtenOut is the size of the large paths so far.
	writtenOut int
	err        error
}

// A planContext is what the planner knows at one point in the plan.
type planContext struct {
	// Every row binds certain. Apart from pinned variables, no row binds more than maybe.
	certain, maybe syntax.Vars
	// nonLiterals are variables for which a solution will be dropped if they are bound to a literal.
	nonLiterals syntax.Vars
	// These say that the point is inside GRAPH, inside EXISTS, or reached more than once.
	inGraph, inExists, repeated bool
	demand                      demand
}

// A demand says what the rest of the plan needs of the solutions at one point.
type demand uint8

const (
	everySolution demand = iota
	// distinctSolutions means that duplicates change nothing, and firstSolutions that the rest may also stop early.
	distinctSolutions
	firstSolutions
)

func (k planContext) after(pattern *syntax.Pattern) planContext {
	k.certain, k.maybe, k.repeated = k.certain.With(pattern.Certain...), k.maybe.With(pattern.Visible...), true
	return k
}

func (k planContext) without(hidden syntax.Vars) planContext {
	k.certain, k.maybe, k.nonLiterals = k.certain.Without(hidden), k.maybe.Without(hidden), k.nonLiterals.Without(hidden)
	return k
}

func (x *execution) isFixed(v syntax.Var, k planContext) bool {
	return x.isConstant(v) || k.maybe.Has(v)
}

func (p *planner) fail(err error) { p.err = cmp.Or(p.err, err) }

func (p *planner) plan(pattern *syntax.Pattern, k planContext) operator {
	p.fail(p.addWork(len(pattern.Mentioned)))
	if p.err != nil {
		return sequence{}
	}
	switch pattern.Kind {
	case syntax.Edge:
		e := p.edges(pattern)
		p.place(&e.triple, k)
		return e
	case syntax.Closure:
		c := p.closure(pattern)
		p.place(&c.triple, k)
		p.checkSize(c, k)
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
		return union{p.execution, branches}
	case syntax.Graph:
		return p.inGraph(pattern, k)
	case syntax.Group:
		return p.subquery(pattern, k, p.group)
	case syntax.Select:
		return p.subquery(pattern, k, p.selection)
	}
	return p.scopeSensitive(pattern, nil, k)
}

// scopeSensitive plans a Filter, an Optional or an Extend, followed by conditions. What runs after its first
// part must not see a binding from outside, unless that part is certain to bind the same variable.
func (p *planner) scopeSensitive(pattern *syntax.Pattern, conditions []*syntax.Expression, k planContext) operator {
	first, hidden := pattern.Parts[0], hiddenBy(pattern)
	var early, late []*syntax.Expression
	affected := pattern.Visible.With(hidden...)
	for _, condition := range conditions {
		if len(condition.Mentioned.Among(affected).Without(first.Certain)) == 0 {
			early = append(early, condition)
		} else {
			late = append(late, condition)
		}
	}
	inside := p.withNonLiterals(k.without(hidden), first, nil)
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
	hidden = hidden.Among(k.maybe)
	if len(hidden) > 0 {
		inner = &scope{p.newFrame(hidden, nil), inner}
	}
	steps := inSequence(inner)
	for _, condition := range late {
		steps = append(steps, filter{p.expression(condition, k.after(pattern))})
	}
	return steps
}

func isScopeSensitive(pattern *syntax.Pattern) bool {
	return pattern.Kind == syntax.Filter || pattern.Kind == syntax.Optional || pattern.Kind == syntax.Extend
}

// hiddenBy returns the variables whose outer bindings a pattern must not see.
func hiddenBy(pattern *syntax.Pattern) syntax.Vars {
	read := syntax.MentionedBy(pattern.Conditions)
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

func (p *planner) inGraph(pattern *syntax.Pattern, k planContext) operator {
	g := &inGraph{execution: p.execution, name: p.slot(pattern.Name)}
	k.inGraph = true
	if pattern.Name.Term == "" {
		k.certain, k.maybe, k.repeated = k.certain.With(g.name), k.maybe.With(g.name), true
	}
	g.inner = p.plan(pattern.Parts[0], k)
	for _, required := range requiredTriples(pattern.Parts[0]) {
		if required.Kind == syntax.Edge {
			g.required = append(g.required, &p.edges(required).triple)
		} else if !required.Path.Nullable {
			g.required = append(g.required, &p.closure(required).triple)
		}
	}
	if p.Omitted.any() && !needsEdge(pattern.Parts[0]) {
		if _, present := p.data.NamedGraph(pattern.Name.Term); !present {
			p.fail(p.Omitted.refuse("GRAPH " + p.show(g.name) + " can match a graph of which nothing was loaded"))
		}
	}
	return g
}

func (p *planner) newTriple(pattern *syntax.Pattern) triple {
	tree := cmp.Or(pattern.Path, anyPredicate)
	t := triple{execution: p.execution, pattern: pattern, ends: [2]syntax.Var{p.slot(pattern.Subject), p.slot(pattern.Object)}, step: p.step(tree, forward)}
	t.size = p.countEdges(t.step)
	p.fail(p.addWork(len(t.step[forward]) + len(t.step[backward])))
	return t
}

var anyPredicate = &path.Tree{Kind: path.Negated}

func (p *planner) edges(pattern *syntax.Pattern) *edges {
	if p.edgesOf[pattern] == nil {
		p.edgesOf[pattern] = &edges{triple: p.newTriple(pattern)}
	}
	return p.edgesOf[pattern]
}

func (p *planner) closure(pattern *syntax.Pattern) *closure {
	if p.closureOf[pattern] == nil {
		t := p.newTriple(pattern)
		p.closureOf[pattern] = &closure{triple: t, walker: walker{execution: p.execution, tree: pattern.Path, plain: pattern.Path.RepeatsOneStep(), step: t.step}}
	}
	return p.closureOf[pattern]
}

// checkSize prepares a large path now, so that the query is refused before it has any result.
func (p *planner) checkSize(c *closure, k planContext) {
	if p.err != nil || !c.walker.isLarge() {
		return
	}
	// Of paths that are larger than this, the core takes only those that need no automaton.
	const mostSteps = 1000
	p.writtenOut += min(c.pattern.Path.Size(), mostSteps)
	if p.writtenOut > path.MaxSteps {
		p.fail(fmt.Errorf("%w: the paths of the query have more than %d steps once their repetitions are written out", adapter.ErrTooLarge, path.MaxSteps))
		return
	}
	d := forward
	if !p.isFixed(c.ends[forward], k) && p.isFixed(c.ends[backward], k) {
		d = backward
	}
	_, err := c.walker.query(d)
	p.fail(err)
}

// place records where a triple pattern runs, checks it against what the load omitted, and warns of unknown terms.
func (p *planner) place(t *triple, k planContext) {
	t.before = k
	p.fail(p.Omitted.check(t.pattern, k.nonLiterals))
	p.warn(t)
}

func (p *planner) warn(t *triple) {
	var unknown adapter.Warnings
	cmp.Or(t.pattern.Path, anyPredicate).EachLink(forward, func(link *path.Tree, _ direction) {
		if link.Kind != path.Link {
			return
		}
		if _, known := p.label(link.Labels[0]); !known {
			p.unknownLabels = append(p.unknownLabels, link.Labels[0])
		}
	})
	for d, term := range [...]string{t.pattern.Subject.Term, t.pattern.Object.Term} {
		if rdf.KindOf(term) == rdf.IRI && p.row[t.ends[d]] >= p.vertices {
			unknown.UnknownNodes = append(unknown.UnknownNodes, term)
		}
	}
	p.warnings.Merge(unknown)
}
