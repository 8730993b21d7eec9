package core

import (
	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
	"github.com/lcr-adapter/lcr-adapter/core/internal/pace"
	"github.com/lcr-adapter/lcr-adapter/core/internal/search"
)

// lookEvery is how many pairs an index settles at a glance between two that
// take the long way, which credits the view and spends lookWork for them all,
// so that the context is looked at even if no question ever searches.
const (
	lookEvery = 256
	lookWork  = 256
)

// Reachable reports whether a walk of the query's path leads from one vertex to another.
func (r *Reader) Reachable(q *Query, from, to Vertex) (bool, error) {
	// Most pairs end after two reads, so that test stands here alone, where it
	// needs no registers saved.
	p := q.quick.Load()
	if codes := p.codes; codes.Covers(from, to) {
		if match := codes.Match(from, to); match != 0 && r.answered.Landmarks%lookEvery != 0 {
			r.answered.Landmarks++
			return match&graph.Connected != 0, nil
		}
	} else if codes := p.viewCodes; codes.Covers(from, to) {
		if match := codes.Match(from, to); match != 0 && r.answered.View%lookEvery != 0 {
			r.answered.View++
			return match&graph.Connected != 0, nil
		}
	}
	return r.glance(q, p, from, to)
}

// glance tries what needs no search, and so no look at the context.
func (r *Reader) glance(q *Query, p *plan, from, to Vertex) (bool, error) {
	source, target := p.orient(from, to)
	switch {
	case from == to:
	case q.detour.always:
		if r.strandedNow(q, from, to) {
			r.answered.Search++
			return false, nil
		}
	case p.view == nil && p.filter.Covers(from, to) && r.answered.Landmarks%lookEvery != 0:
		if p.exact {
			r.answered.Landmarks++
			found, work := p.filter.Settle(source, target, p.codes != nil)
			if r.engine.usesViews && work > 0 {
				r.charge(q, int64(work))
			}
			return found, nil
		}
		if p.filter.Stranded(source, target) {
			r.answered.Landmarks++
			return false, nil
		}
	case p.view != nil && r.answered.View%lookEvery != 0 && int(max(from, to)) < q.engine.graph.Vertices:
		if verdict := p.view.Glance(source, target); verdict != graph.Unknown {
			r.answered.View++
			return verdict == graph.Yes, nil
		}
	}
	return r.settle(q, from, to)
}

// orient returns the ends as the plan's indexes see them.
func (p *plan) orient(from, to Vertex) (source, target Vertex) {
	if p.reversed {
		return to, from
	}
	return from, to
}

func (r *Reader) settle(q *Query, from, to Vertex) (bool, error) {
	p := q.slot.Load()
	if r.meter.Spend(lookWork) || q.engine != r.engine || int(max(from, to)) >= r.engine.current.Vertices || p.view == nil && r.engine.waitsForViews {
		var err error
		if p, err = r.begin(q, from, to); err != nil {
			return false, err
		}
	}
	start := r.meter.Total()
	var found bool
	switch {
	case q.detour.always || int(max(from, to)) >= r.engine.graph.Vertices:
		found = r.reachableNow(q, from, to)
	case q.bounded:
		found = !r.proves(p, from, to, graph.No) && r.search(r.searcher, &q.rules, from, to)
	case p.view != nil:
		found = r.askView(q, p, from, to)
	case p.general != nil && from != to:
		found = r.askGeneral(p, from, to)
	default:
		found = r.search(r.searcher, &q.rules, from, to)
	}
	if (p.view == nil || q.detour.always) && r.engine.usesViews {
		r.charge(q, r.meter.Total()-start)
	}
	if err := r.meter.Err(); err != nil {
		return false, err
	}
	return found, nil
}

func (r *Reader) search(searcher *search.Searcher, rules *search.Rules, from, to Vertex) bool {
	r.answered.Search++
	if r.engine.forwardOnly {
		return searcher.ReachableForward(rules, from, to)
	}
	return searcher.Reachable(rules, from, to)
}

// proves reports whether an index, with no search, gives the verdict for the
// indexed graph and without the path's bounds. If so it counts the question.
func (r *Reader) proves(p *plan, from, to Vertex, wanted graph.Verdict) bool {
	source, target := p.orient(from, to)
	switch {
	case from == to:
	case p.view != nil:
		if p.view.Glance(source, target) == wanted {
			r.answered.View++
			return true
		}
	case p.filter.Covers(source, target):
		verdict := p.filter.Judge(source, target)
		if verdict == graph.Unknown && p.filter.WorthJoining() {
			verdict, _, _ = p.filter.Join(source, target)
		}
		if verdict == wanted {
			r.answered.Landmarks++
			return true
		}
	}
	return false
}

func (r *Reader) askView(q *Query, p *plan, from, to Vertex) bool {
	if r.answered.View%lookEvery == 0 {
		q.set.worth.Add(q.set.saving.Load() * min(1+r.answered.View, lookEvery))
	}
	r.answered.View++
	if from == to {
		return !q.rules.NonEmpty || p.view.OnCycle(from)
	}
	source, target := p.orient(from, to)
	if verdict := p.view.Glance(source, target); verdict != graph.Unknown {
		return verdict == graph.Yes
	}
	if p.filter.WorthJoining() {
		if verdict, _, _ := p.filter.Join(source, target); verdict != graph.Unknown {
			return verdict == graph.Yes
		}
	}
	return r.views.Reachable(p.view, source, target)
}

// Witness returns a shortest walk, and whether there is one. Its edges are in
// the order of the walk, each as the graph stores it, so one that was followed
// backwards starts at the later vertex.
func (r *Reader) Witness(q *Query, from, to Vertex) (walk []Edge, found bool, err error) {
	p, err := r.begin(q, from, to)
	if err != nil || !q.detour.added && r.engine.indexed(from, to) && r.proves(p, from, to, graph.No) {
		return nil, false, err
	}
	r.answered.Search++
	searcher, rules := r.route(q, r.detours(q, from, to))
	edges, found := searcher.Witness(rules, from, to)
	if err := r.meter.Err(); err != nil || !found {
		return nil, false, err
	}
	walk = pace.Make[Edge](&r.meter, len(edges))
	for i, edge := range edges {
		if r.meter.Spend(1) {
			return nil, false, r.meter.Err()
		}
		walk[i] = Edge(edge)
	}
	return walk, true, nil
}
