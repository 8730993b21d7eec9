package core

import (
	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
	"github.com/lcr-adapter/lcr-adapter/core/internal/search"
	"github.com/lcr-adapter/lcr-adapter/core/internal/summary"
)

// byGeneral settles two different vertices with the general indexes, and a
// search for what they leave open.
func (r *Reader) byGeneral(q *Query, p *plan, from, to Vertex) bool {
	source, target := p.orient(from, to)
	x := p.general
	if x.published != nil {
		r.answered.Landmarks++
		return r.landmarks.Reachable(x.published, p.mask, source, target)
	}
	verdict, walls := r.consult(p, source, target)
	if verdict != graph.Unknown {
		r.answered.Landmarks++
		return verdict == graph.Yes
	}

	r.answered.Search++
	g := &r.guide
	g.plan, g.ends, g.probe, g.pivotMet = p, [2]Vertex{source, target}, summary.Probe{}, [2]bool{}
	g.rules.Step.Forward = p.allowed
	r.searcher.Start(&g.rules, source, target, walls)
	switch {
	case x.summary != nil:
		verdict = r.bySummary(x.summary, g)
	case p.filter.Shortcut():
		verdict = r.searcher.ResumeGuided(pivotWork, g)
	}
	if verdict == graph.Unknown && x.unlabelled != nil {
		verdict = r.searcher.ResumeGuided(Guided2, g)
	}
	if verdict == graph.Unknown {
		return r.searcher.Finish()
	}
	return verdict == graph.Yes
}

const pivotWork = 256

var GuidedWork, Guided2, SkeletonWork = 48, 1 << 40, 1000

// bySummary runs the search in stages, between which it tries what the summary
// offers. Each costs about as much as all that came before it.
func (r *Reader) bySummary(s *summary.Summary, g *guide) graph.Verdict {
	for side, v := range g.ends {
		if g.probe.Add(s, side, v, g.plan.allowed) {
			return graph.Yes
		}
		if g.probe.Touches(side) {
			r.searcher.MarkLarge(side)
		}
	}
	if verdict := r.searcher.ResumeGuided(GuidedWork, g); verdict != graph.Unknown {
		return verdict
	}
	if s.Skeleton != nil {
		if g.skeleton == nil || g.skeleton.Graph() != s.Skeleton {
			g.skeleton = search.New(s.Skeleton, &r.meter)
		}
		if g.skeleton.Start(&g.rules, g.ends[0], g.ends[1], nil); g.skeleton.Resume(SkeletonWork) == graph.Yes {
			return graph.Yes
		}
	}
	if g.useful == nil {
		g.useful = dense.NewBits(r.engine.graph.Labels())
	}
	if !s.Narrow(g.useful, g.plan.allowed, g.ends[0], g.ends[1]) {
		return graph.No
	}
	r.searcher.Narrow(g.useful)
	return graph.Unknown
}

// consult asks the indexes that need no search, the cheapest first.
func (r *Reader) consult(p *plan, source, target Vertex) (verdict graph.Verdict, walls dense.Bits) {
	x, f := p.general, &p.filter
	if x.pruned != nil {
		switch {
		case f.Leaves(source) && f.Arrives(target):
			return graph.Yes, nil
		case f.Stranded(source, target) || f.Separates(source, target):
			return graph.No, nil
		}
	}
	if x.unlabelled != nil && x.unlabelled.Glance(source, target) == graph.No {
		return graph.No, nil
	}
	if x.pruned == nil {
		return graph.Unknown, nil
	}
	verdict, walls, work := f.Join(source, target)
	r.meter.Spend(work)
	return verdict, walls
}

// guide advises a search from the general indexes.
type guide struct {
	plan     *plan
	rules    search.Rules
	ends     [2]Vertex
	probe    summary.Probe
	pivotMet [2]bool
	useful   dense.Bits
	skeleton *search.Searcher
}

// Advise implements search.Guide.
func (g *guide) Advise(side int, v Vertex) search.Advice {
	p := g.plan
	x := p.general
	if f := &p.filter; f.Shortcut() {
		g.pivotMet[side] = g.pivotMet[side] || side == 0 && f.Leaves(v) || side == 1 && f.Arrives(v)
		if g.pivotMet == [2]bool{true, true} {
			return search.Connected
		}
	}
	if v == g.ends[side] {
		return search.Expand
	}
	if x.unlabelled != nil {
		pair := g.ends
		if pair[side] = v; x.unlabelled.Glance(pair[0], pair[1]) == graph.No {
			return search.Skip
		}
	}
	if x.summary != nil {
		if g.probe.Add(x.summary, side, v, p.allowed) {
			return search.Connected
		}
	}
	if g.pivotMet[side] || g.probe.Touches(side) {
		return search.Large
	}
	return search.Expand
}
