package core

import (
	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
	"github.com/lcr-adapter/lcr-adapter/core/internal/search"
	"github.com/lcr-adapter/lcr-adapter/core/internal/summary"
)

// askGeneral settles two different vertices with the general indexes, and a
// search for what they leave open.
func (r *Reader) askGeneral(q *Query, p *plan, from, to Vertex) bool {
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
	if r.searcher.Stranded(p.allowed, source, target) {
		return false
	}
	r.meter.Spend(guideWork)
	g := &r.guide
	g.plan, g.ends, g.probe, g.probes, g.pivotMet = p, [2]Vertex{source, target}, summary.Probe{}, 0, [2]bool{}
	g.rules.Step.Forward = p.allowed
	r.searcher.Start(&g.rules, source, target, walls)
	switch {
	case x.summary != nil:
		verdict = r.askSummary(x.summary, g)
	case p.filter.Shortcut():
		verdict = r.searcher.ResumeGuided(pivotWork, g)
	}
	switch {
	case verdict != graph.Unknown:
		return verdict == graph.Yes
	case x.unlabelled != nil || x.summary != nil:
		return r.searcher.ResumeGuided(search.Unlimited, g) == graph.Yes
	}
	return r.searcher.Finish()
}

const pivotWork, guideWork = 512, 64

var NarrowAfter, MostProbes, Mode = 300, 24, 0

// askSummary begins a search with the help of routes. If it goes on for as long
// as narrowing its labels would take, that is done too.
func (r *Reader) askSummary(s *summary.Summary, g *guide) graph.Verdict {
	if Mode > 0 {
		if verdict := r.searcher.ResumeGuided(Mode, g); verdict != graph.Unknown {
			return verdict
		}
	}
	g.probes = MostProbes
	for side, v := range g.ends {
		if g.probe.Add(s, side, v, g.plan.routes) {
			return graph.Yes
		}
		if g.probe.Touches(side) {
			r.searcher.MarkLarge(side)
		}
	}
	if verdict := r.searcher.ResumeGuided(NarrowAfter, g); verdict != graph.Unknown {
		return verdict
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
		if verdict := f.Judge(source, target); verdict != graph.Unknown {
			return verdict, nil
		}
	}
	if x.unlabelled != nil && x.unlabelled.Glance(source, target) == graph.No {
		return graph.No, nil
	}
	if !f.WorthJoining() {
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
	probes   int // how many more vertices may have their routes read
	useful   dense.Bits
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
	if g.probes > 0 {
		if g.probes--; g.probe.Add(x.summary, side, v, p.routes) {
			return search.Connected
		}
	}
	if g.pivotMet[side] || g.probe.Touches(side) {
		return search.Large
	}
	return search.Expand
}
