package core

import (
	"math"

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
	if x.summary != nil {
		for side, v := range g.ends {
			if g.probe.Add(x.summary, side, v, p.allowed) {
				return true
			}
			if g.probe.Touches(side) {
				r.searcher.MarkLarge(side)
			}
		}
	}
	if x.summary != nil || x.unlabelled != nil {
		verdict = r.searcher.ResumeGuided(GuidedWork, g)
	}
	if verdict == graph.Unknown && x.summary != nil {
		if g.useful == nil {
			g.useful = dense.NewBits(r.engine.graph.Labels())
		}
		if !x.summary.Narrow(g.useful, p.allowed, source, target) {
			return false
		}
		r.searcher.Narrow(g.useful)
	}
	if verdict == graph.Unknown && (x.summary != nil || x.unlabelled != nil) {
		verdict = r.searcher.ResumeGuided(Guided2, g)
	}
	if verdict == graph.Unknown {
		verdict = r.searcher.Resume(math.MaxInt64 / 2)
	}
	return verdict == graph.Yes
}

var GuidedWork, Guided2 = 400, 1 << 40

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
}

// Advise implements search.Guide.
func (g *guide) Advise(side int, v Vertex) search.Advice {
	p := g.plan
	x := p.general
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
		if g.probe.Touches(side) {
			return search.Large
		}
	}
	return search.Expand
}
