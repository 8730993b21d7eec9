package core

import (
	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
	"github.com/lcr-adapter/lcr-adapter/core/internal/search"
	"github.com/lcr-adapter/lcr-adapter/core/internal/summary"
)

// Advice costs about as much as expanding the vertex, so each kind is rationed.
const (
	// pivotWork is how long a search looks out for the pivot.
	pivotWork = 512
	// mostProbes is how many vertices of a search have their routes read, and
	// probeWork what that is taken to cost.
	mostProbes, probeWork = 32, 32
	// mostGlances is how many are held against the unlabelled view.
	mostGlances = 256
	// narrowAfter is the work after which a search is worth narrowing.
	narrowAfter = 200
	// guidedWork is how much longer it gets advice.
	guidedWork = 600
)

// askGeneral settles two different vertices with the general indexes, and a
// search for what they leave open.
func (r *Reader) askGeneral(p *plan, from, to Vertex) bool {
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
	// The table has made this test already, but too coarsely for the many labels that a summary implies.
	if (x.pruned == nil || x.summary != nil) && r.searcher.Stranded(p.allowed, source, target) {
		return false
	}
	r.searcher.Start(&search.Rules{Step: graph.Step{Forward: p.allowed}, MaxHops: search.Unbounded}, source, target, walls)
	if x.summary == nil && !p.filter.Shortcut() {
		return r.searcher.Finish()
	}
	g := &r.guide
	*g = guide{plan: p, ends: [2]Vertex{source, target}, useful: g.useful}
	if x.summary != nil {
		verdict = r.askSummary(x.summary, g)
		r.meter.Spend(probeWork * (2 + mostProbes - g.probes))
	} else {
		verdict = r.searcher.ResumeGuided(pivotWork, g)
	}
	return verdict == graph.Yes || verdict == graph.Unknown && r.searcher.Finish()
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

// askSummary gives the search that has been started the summary's help, for a while.
func (r *Reader) askSummary(s *summary.Summary, g *guide) graph.Verdict {
	if g.probes = mostProbes; g.plan.general.unlabelled != nil {
		g.glances = mostGlances
	}
	for side, v := range g.ends {
		if g.probe.Add(s, side, v, g.plan.routes) {
			return graph.Yes
		}
		if g.probe.Touches(side) {
			r.searcher.MarkLarge(side)
		}
	}
	if verdict := r.searcher.ResumeGuided(narrowAfter, g); verdict != graph.Unknown {
		return verdict
	}
	if g.useful == nil {
		g.useful = dense.NewBits(r.engine.graph.Labels())
	}
	if !s.Narrow(g.useful, g.plan.allowed, g.ends[0], g.ends[1]) {
		return graph.No
	}
	r.searcher.Narrow(g.useful)
	return r.searcher.ResumeGuided(guidedWork, g)
}

// guide advises one search from the general indexes.
type guide struct {
	plan     *plan
	ends     [2]Vertex
	pivotMet [2]bool
	probe    summary.Probe
	// What is left of the rations.
	probes, glances int
	useful          dense.Bits
}

// Advise implements search.Guide.
func (g *guide) Advise(side int, v Vertex) search.Advice {
	p := g.plan
	if f := &p.filter; f.Shortcut() {
		g.pivotMet[side] = g.pivotMet[side] || side == 0 && f.Leaves(v) || side == 1 && f.Arrives(v)
		if g.pivotMet == [2]bool{true, true} {
			return search.Connected
		}
	}
	if v == g.ends[side] {
		return search.Expand
	}
	if g.glances > 0 {
		g.glances--
		pair := g.ends
		if pair[side] = v; p.general.unlabelled.Glance(pair[0], pair[1]) == graph.No {
			return search.Skip
		}
	}
	if g.probes > 0 {
		if g.probes--; g.probe.Add(p.general.summary, side, v, p.routes) {
			return search.Connected
		}
	}
	if g.pivotMet[side] || g.probe.Touches(side) {
		return search.Large
	}
	return search.Expand
}
