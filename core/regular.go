package core

import (
	"cmp"

	"github.com/lcr-adapter/lcr-adapter/core/internal/automaton"
	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
	"github.com/lcr-adapter/lcr-adapter/core/internal/product"
	"github.com/lcr-adapter/lcr-adapter/core/internal/search"
	"github.com/lcr-adapter/lcr-adapter/core/internal/viewcache"
)

// compile returns the path as a plain closure if it is one. Otherwise the path keeps only its hop bound and
// avoided vertices, and comes with an automaton for graphs of up to so many labels.
func (p Path) compile(labels int) (Path, *viewcache.Regular, error) {
	if p.Expr == nil && p.Within == nil {
		return p, nil, nil
	}
	regular := new(viewcache.Regular)
	closure := &automaton.Closure{Step: stepOf(p.Forward, p.Backward), NonEmpty: p.NonEmpty}
	var err error
	if p.Expr != nil {
		if regular.Expr, closure = automaton.Simplify(p.Expr.internal()); closure == nil {
			regular.Automaton, regular.Reversed, closure, err = automaton.Compile(regular.Expr, labels)
		}
	}
	rest := Path{MaxHops: p.MaxHops, Avoid: p.Avoid}
	if closure != nil {
		rest.MaxHops = min(cmp.Or(p.MaxHops, closure.MaxHops), cmp.Or(closure.MaxHops, p.MaxHops))
		if p.Within == nil {
			rest.Forward, rest.Backward = setsOf(closure.Step)
			rest.NonEmpty = closure.NonEmpty
			return rest, nil, nil
		}
		regular = closureAutomaton(closure.Step, closure.NonEmpty, labels)
	}
	if within := p.Within; within != nil {
		regular.Within, regular.WithinKey = func(edge graph.Edge) bool { return within.Has(Edge(edge)) }, within.Key
	}
	return rest, regular, err
}

func closureAutomaton(step automaton.Step, nonEmpty bool, labels int) *viewcache.Regular {
	closure := automaton.Closure{Step: step, NonEmpty: nonEmpty}
	regular := &viewcache.Regular{Expr: closure.Expr()}
	regular.Automaton, regular.Reversed = closure.Compile(labels)
	return regular
}

func productRules(regular *viewcache.Regular, maxHops int, avoid []Vertex) *product.Rules {
	sides, first := &regular.Automaton.Sides, dense.One(regular.Reversed)
	return &product.Rules{Sides: [2]*automaton.Side{&sides[first], &sides[1-first]}, MaxHops: maxHops, Avoid: avoid, Within: regular.Within}
}

// productRules returns the query's path as the search of a product takes it. A closure needs that only for a few kinds of question.
func (q *Query) productRules() *product.Rules {
	if rules := q.product.Load(); rules != nil {
		return rules
	}
	step := q.rules.Step
	if q.engine.current.Overlay != nil {
		step = q.overlay.rules.Step
	}
	closure := pathOf(step)
	rules := productRules(closureAutomaton(stepOf(closure.Forward, closure.Backward), q.rules.NonEmpty, q.engine.current.Labels()), q.rules.MaxHops, q.rules.Avoid)
	q.product.Store(rules)
	return rules
}

// startProduct counts a question for searchTier or overlayTier, and returns the graph whose product it searches.
func (r *Reader) startProduct(t tier) *graph.Graph {
	r.answered.Search++
	return r.engine.graphFor(t)
}

// matchesEmpty reports whether a regular path matches the empty walk at a vertex of the indexed graph.
func (q *Query) matchesEmpty(v Vertex) bool {
	return q.regular.Automaton.MatchesEmpty(func(test *automaton.Test) bool { return test.Holds(q.engine.graph, v) })
}

// askCover returns the verdict of a regular path's view on two vertices of the indexed graph.
func (r *Reader) askCover(q *Query, p *plan, from, to Vertex) graph.Verdict {
	if from == to && q.matchesEmpty(from) {
		return graph.Yes
	}
	source, target := p.orient(from, to)
	return r.covers.Reachable(p.cover, source, target)
}

// regularPair is slowPath for a regular path.
func (r *Reader) regularPair(q *Query, p *plan, from, to Vertex) (bool, error) {
	t, proof := q.pairTier(p, from, to)
	if p.cover != nil && (t == viewTier || proof != graph.Unknown) {
		if verdict := r.askCover(q, p, from, to); verdict != graph.Unknown && (t == viewTier || verdict == proof) {
			r.countViewHit(q)
			return verdict == graph.Yes, r.meter.Err()
		}
	}
	start := r.meter.Total()
	found := r.products.Reachable(r.startProduct(t), q.productRules(), from, to)
	if p.cover == nil || q.overlay.always {
		r.addCost(q, r.meter.Total()-start)
	}
	return found && r.meter.Err() == nil, r.meter.Err()
}

// regularSet is reach for a regular path, or with backward for its reverse.
func (r *Reader) regularSet(q *Query, t tier, p *plan, backward bool, sources []Vertex, yield func([]Vertex) error) (int, error) {
	out := search.NewOutput(&r.meter, &r.vertices, yield)
	if t == viewTier {
		r.answered.View++
		r.covers.Reach(p.cover, p.reversed != backward, sources, q.matchesEmpty, &out, yield != nil)
		q.entry.AddBenefit(viewSpeedup * int64(out.Count))
		return out.Count, out.Finish()
	}
	start, rules := r.meter.Total(), q.productRules()
	if backward {
		rules = rules.Reverse()
	}
	r.products.Reach(r.startProduct(t), rules, sources, &out)
	r.addCost(q, r.meter.Total()-start)
	return out.Count, out.Finish()
}

func (r *Reader) regularTree(q *Query, t tier, sources []Vertex, yield func([]Visit) error) error {
	out := search.NewOutput(&r.meter, &r.visits, yield)
	r.products.Tree(r.startProduct(t), q.productRules(), sources, func(v Vertex, depth int, last graph.Edge) bool { return out.Add(Visit{v, depth, Edge(last)}) })
	return out.Finish()
}

// A pair costs about as much as so many vertices of a view's listing. Without a view, up
// to maxSearchedPairs from one vertex are each searched from both ends.
const listedPerPair, maxSearchedPairs = 32, 4

// regularBetween takes each vertex of the smaller set in turn, and lists what it reaches or asks each of its pairs.
func (r *Reader) regularBetween(q *Query, t tier, sources, targets []Vertex, yield func([]Pair) error) error {
	defer r.countAsOne(r.answered)
	out := search.NewOutput(&r.meter, &r.pairs, yield)
	near, far, swapped := r.markLarger(sources, targets)
	defer r.members.Clear(far)
	for i := 0; i < len(near) && out.Err == nil && r.meter.Err() == nil; i++ {
		pair := func(other Vertex) Pair { return orderPair(near[i], other, swapped) }
		p, own, pairwise := q.plan.Load(), t, len(far) <= maxSearchedPairs
		if t != overlayTier && q.setTier(p, nil) == viewTier {
			count, _ := r.regularSet(q, viewTier, p, swapped, near[i:i+1], nil) // Any error is the meter's.
			own, pairwise = viewTier, listedPerPair*len(far) < count
		}
		for j := 0; pairwise && j < len(far); j++ {
			if found, err := r.Reachable(q, pair(far[j]).From, pair(far[j]).To); err != nil || found && !out.Add(pair(far[j])) {
				break
			}
		}
		if !pairwise {
			_, _ = r.regularSet(q, own, p, swapped, near[i:i+1], func(chunk []Vertex) error { // Any error is out's or the meter's.
				for _, v := range chunk {
					if r.members.Has(v) && !out.Add(pair(v)) {
						break
					}
				}
				return out.Err
			})
		}
	}
	r.meter.Stopped() // so that Finish reports a context that has ended
	return out.Finish()
}
