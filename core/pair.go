package core

import (
	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
	"github.com/lcr-adapter/lcr-adapter/core/internal/search"
)

// One pair in every slowPathEvery skips the shortcuts. It credits the view for them all and
// spends slowPathWork, so that the context is checked even if no question ever searches.
const slowPathEvery, slowPathWork = 256, 256

// Reachable reports whether a walk of the query's path leads from one vertex to another.
func (r *Reader) Reachable(q *Query, from, to Vertex) (bool, error) {
	// Two reads of the codes decide most pairs. That test has this function to
	// itself, so that it needs no registers saved.
	p := q.shortcuts.Load()
	if codes := p.landmarkCodes; codes.Covers(from, to) {
		if match := codes.Match(from, to); match != 0 && r.answered.Landmarks%slowPathEvery != 0 {
			r.answered.Landmarks++
			return match&graph.Connected != 0, nil
		}
	} else if codes := p.viewCodes; codes.Covers(from, to) {
		if match := codes.Match(from, to); match != 0 && r.answered.View%slowPathEvery != 0 {
			r.answered.View++
			return match&graph.Connected != 0, nil
		}
	}
	return r.tryShortcut(q, p, from, to)
}

// tryShortcut tries the plan's second shortcut. It does not search, so it need not check the context.
func (r *Reader) tryShortcut(q *Query, p *plan, from, to Vertex) (bool, error) {
	source, target := p.orient(from, to)
	switch {
	case from == to:
	case p.shortcut == coverLookup:
		if r.answered.View%slowPathEvery != 0 && int(max(from, to)) < q.engine.graph.Vertices {
			if verdict := r.covers.Reachable(p.cover, source, target); verdict != graph.Unknown {
				r.answered.View++
				return verdict == graph.Yes, nil
			}
		}
	case p.shortcut == landmarkJoin:
		if r.answered.Landmarks%slowPathEvery != 0 && p.prunedFilter().Covers(from, to) {
			r.answered.Landmarks++
			found, work := p.prunedFilter().Reachable(source, target, p.landmarkCodes != nil)
			if r.engine.usesViews && work > 0 {
				r.addCost(q, int64(work))
			}
			return found, nil
		}
	case p.shortcut == viewLookup && r.answered.View%slowPathEvery != 0 && int(max(from, to)) < q.engine.graph.Vertices:
		if verdict := p.view.Lookup(source, target); verdict != graph.Unknown {
			r.answered.View++
			return verdict == graph.Yes, nil
		}
	case p.shortcut == landmarkDeadEnd && r.answered.Landmarks%slowPathEvery != 0:
		if p.prunedFilter().Covers(from, to) && p.prunedFilter().DeadEnd(source, target) {
			r.answered.Landmarks++
			return false, nil
		}
	case p.shortcut == overlayDeadEnd && r.answered.Search%slowPathEvery != 0:
		// Most false questions on a changed graph end here, for less than an index would cost.
		step := &q.overlay.rules.Step
		if step.Backward == nil && q.engine == r.engine && int(max(from, to)) < r.engine.current.Vertices && r.overlaySearcher.DeadEnd(step.Forward, from, to) {
			r.answered.Search++
			return false, nil
		}
	}
	return r.slowPath(q, from, to)
}

// orient returns the ends as the plan's indexes see them.
func (p *plan) orient(from, to Vertex) (source, target Vertex) {
	if p.reversed {
		return to, from
	}
	return from, to
}

// slowPath answers any pair.
func (r *Reader) slowPath(q *Query, from, to Vertex) (found bool, err error) {
	p := q.plan.Load()
	// This test is much cheaper than begin, which has nothing to do unless it holds.
	if r.meter.Spend(slowPathWork) || q.engine != r.engine || int(max(from, to)) >= r.engine.current.Vertices || p.view == nil && r.engine.waitsForViews {
		p, err = r.begin(q, from, to)
		if err != nil {
			return false, err
		}
	}
	if q.regular != nil {
		return r.regularPair(q, p, from, to)
	}
	start := r.meter.Total()
	switch t, proof := q.pairTier(p, from, to); {
	case t == viewTier:
		found = r.askView(q, p, from, to)
	case t == landmarkTier:
		// Exact landmarks never search.
		found = (p.exact || r.equip(t, search.ForSearch, p)) && r.askLandmarks(p, from, to)
	case proof != graph.Unknown && r.proves(p, from, to, proof):
		found = proof == graph.Yes
	case r.equip(t, search.ForSearch, p):
		searcher, rules := r.startSearch(q, t)
		if r.engine.forwardOnly {
			found = searcher.ReachableForward(rules, from, to)
		} else {
			found = searcher.Reachable(rules, from, to)
		}
	}
	if (p.view == nil || q.overlay.always) && r.engine.usesViews {
		r.addCost(q, r.meter.Total()-start)
	}
	if err := r.meter.Err(); err != nil {
		return false, err
	}
	return found, nil
}

// proves reports whether an index gives the wanted verdict without a search, for the
// indexed graph and without the path's restrictions. If so it counts the question.
func (r *Reader) proves(p *plan, from, to Vertex, wanted graph.Verdict) bool {
	source, target := p.orient(from, to)
	switch landmarks := p.prunedFilter(); {
	case from == to:
	case p.view != nil:
		if p.view.Lookup(source, target) == wanted {
			r.answered.View++
			return true
		}
	case landmarks.Covers(source, target):
		verdict := landmarks.Lookup(source, target)
		if verdict == graph.Unknown && landmarks.JoinHelps() {
			verdict, _, _ = landmarks.Join(source, target)
		}
		if verdict == wanted {
			r.answered.Landmarks++
			return true
		}
	}
	return false
}

// countViewHit counts a pair that a view has answered, and credits the view for those that took a shortcut.
func (r *Reader) countViewHit(q *Query) {
	if r.answered.View%slowPathEvery == 0 {
		q.entry.AddHits(min(1+r.answered.View, slowPathEvery))
	}
	r.answered.View++
}

func (r *Reader) askView(q *Query, p *plan, from, to Vertex) bool {
	r.countViewHit(q)
	if from == to {
		return !q.rules.NonEmpty || p.view.OnCycle(from)
	}
	source, target := p.orient(from, to)
	verdict := p.view.Lookup(source, target)
	if landmarks := p.prunedFilter(); verdict == graph.Unknown && landmarks.JoinHelps() {
		verdict, _, _ = landmarks.Join(source, target)
	}
	return verdict == graph.Yes || verdict == graph.Unknown && r.equip(viewTier, search.ForSearch, p) && r.views.Reachable(p.view, source, target)
}

func (r *Reader) askLandmarks(p *plan, from, to Vertex) bool {
	source, target := p.orient(from, to)
	found, searched := r.landmarks.Reachable(&p.landmarks, source, target)
	if searched {
		r.answered.Search++
	} else {
		r.answered.Landmarks++
	}
	return found
}

// Witness returns a shortest walk, and whether there is one. Its edges are in
// the order of the walk, each as the graph stores it, so one that was followed
// backwards starts at the later vertex.
func (r *Reader) Witness(q *Query, from, to Vertex) (walk []Edge, found bool, err error) {
	p, err := r.begin(q, from, to)
	if err != nil {
		return nil, false, err
	}
	t, tryProof := q.witnessTier(from, to)
	var edges []graph.Edge
	switch {
	case tryProof && p.cover != nil && r.askCover(q, p, from, to) == graph.No:
		r.countViewHit(q)
	case tryProof && r.proves(p, from, to, graph.No):
	case q.regular != nil:
		edges, found = r.products.Witness(r.startProduct(t), q.productRules(), from, to)
	case r.equip(t, search.ForWitness, p):
		searcher, rules := r.startSearch(q, t)
		edges, found = searcher.Witness(rules, from, to)
	}
	if err := r.meter.Err(); err != nil || !found {
		return nil, false, err
	}
	return asEdges[Edge](edges), true, nil
}
