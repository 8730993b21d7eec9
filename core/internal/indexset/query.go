package indexset

import (
	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
	"github.com/lcr-adapter/lcr-adapter/core/internal/landmark"
	"github.com/lcr-adapter/lcr-adapter/core/internal/metering"
	"github.com/lcr-adapter/lcr-adapter/core/internal/pruned"
	"github.com/lcr-adapter/lcr-adapter/core/internal/search"
	"github.com/lcr-adapter/lcr-adapter/core/internal/summary"
)

// Filter is a Set prepared for questions over one set of forward labels.
type Filter struct {
	// Pruned is zero if the set has no pruned index.
	Pruned pruned.Filter
	// Set is nil if none of its indexes serves the labels.
	Set     *Set
	allowed dense.Bits
	routes  *summary.Filter
	mask    landmark.Mask
}

// Filter prepares questions over the allowed labels.
func (s *Set) Filter(allowed dense.Bits) Filter {
	f := Filter{Set: s, allowed: allowed}
	applies := s.Pruned != nil || s.Unlabelled != nil || s.Summary != nil
	if s.LI != nil {
		f.mask, applies = s.LI.Mask(allowed)
	}
	if !applies {
		return Filter{}
	}
	if s.Pruned != nil {
		f.Pruned = s.Pruned.Filter(allowed)
	}
	if s.Summary != nil {
		f.routes = s.Summary.Filter(allowed)
	}
	return f
}

// Walker holds one goroutine's working memory. When its meter stops, a method
// returns early with a result that means nothing.
type Walker struct {
	meter    *metering.Meter
	searcher *search.Searcher
	li       *landmark.Walker
	guide    guide
	chunk    []uint32
	// useful receives the labels that the summary cannot rule out.
	useful dense.Bits
}

// NewWalker returns a walker that spends on meter. The searcher must be on the indexed graph.
func NewWalker(meter *metering.Meter, searcher *search.Searcher) *Walker {
	return &Walker{meter: meter, searcher: searcher, li: landmark.NewWalker(meter)}
}

// SetMeter makes the walker spend on another meter. Its searcher is left alone.
func (w *Walker) SetMeter(meter *metering.Meter) {
	w.meter = meter
	w.li.SetMeter(meter)
}

// Bytes returns the size of the walker's arrays, without its searcher's.
func (w *Walker) Bytes() int64 { return w.li.Bytes() }

// Lacks returns what Allocate would add.
func (w *Walker) Lacks(s *Set) int64 {
	if s.LI != nil {
		return w.li.Lacks(s.LI)
	}
	return w.searcher.Lacks(search.ForSearch, s.blocked())
}

// Allocate makes the arrays that questions to the set may need, unless the walker has them.
func (w *Walker) Allocate(s *Set) {
	if s.LI != nil {
		w.li.Allocate(s.LI)
	} else {
		w.searcher.Allocate(search.ForSearch, s.blocked())
	}
}

// blocked returns the vertices that a search may be told not to enter, or nil.
func (s *Set) blocked() dense.Bits {
	if s.Pruned == nil {
		return nil
	}
	return s.Pruned.LandmarkSet
}

// Release drops the walker's reference to the last Filter that it used.
func (w *Walker) Release() { w.guide.filter = nil }

// Reach is search.Searcher.Reach for a Set that has LI.
func (w *Walker) Reach(f *Filter, sources []uint32, nonEmpty bool, yield func([]uint32) error) (int, error) {
	const words = search.Chunk / 64
	reached := w.li.Reach(f.Set.LI, f.mask, sources, nonEmpty)
	for first := 0; yield != nil && first < len(reached) && !w.meter.Stopped(); first += words {
		chunk := w.chunk[:0]
		for v := range reached[first:min(first+words, len(reached))].All() {
			chunk = append(chunk, uint32(64*first)+v)
		}
		w.chunk = chunk
		if len(chunk) > 0 {
			if err := yield(chunk); err != nil {
				return 0, err
			}
		}
	}
	return reached.Count(), w.meter.Err()
}

// Advice costs about as much as expanding the vertex, so each kind has a limit for one search.
const (
	// pivotWork is the work for which a search watches for the pivot.
	pivotWork = 512
	// maxProbes is how many vertices have their routes read, and probeWork the work counted for each.
	maxProbes, probeWork = 32, 32
	// maxLookups is how many vertices are looked up in the unlabelled view.
	maxLookups = 256
	// A search that has done restrictAfter work has its labels restricted, and gets advice for guidedWork more.
	restrictAfter, guidedWork = 200, 600
)

// Reachable answers for two different vertices, and reports whether that needed a search.
func (w *Walker) Reachable(f *Filter, source, target uint32) (found, searched bool) {
	s := f.Set
	if s.LI != nil {
		return w.li.Reachable(s.LI, f.mask, source, target), false
	}
	verdict, blocked := w.lookup(f, source, target)
	if verdict != graph.Unknown {
		return verdict == graph.Yes, false
	}
	// The pruned index has tested for dead ends already, but too coarsely for as many labels as call for a summary.
	if (s.Pruned == nil || s.Summary != nil) && w.searcher.DeadEnd(f.allowed, source, target) {
		return false, true
	}
	w.searcher.Start(search.Closure(f.allowed), source, target, blocked)
	switch {
	case s.Summary != nil:
		w.guide = guide{filter: f, ends: [2]uint32{source, target}, probesLeft: maxProbes}
		verdict = w.searchWithSummary(s.Summary, &w.guide)
		w.meter.Spend(probeWork * (2 + maxProbes - w.guide.probesLeft))
	case f.Pruned.GuidesSearch():
		w.guide = guide{filter: f, ends: [2]uint32{source, target}}
		verdict = w.searcher.ResumeGuided(pivotWork, &w.guide)
	}
	return verdict == graph.Yes || verdict == graph.Unknown && w.searcher.Finish(), true
}

// lookup asks the indexes that need no search, the cheapest first. If the
// verdict is Unknown, a search need not enter the blocked vertices.
func (w *Walker) lookup(f *Filter, source, target uint32) (verdict graph.Verdict, blocked dense.Bits) {
	if f.Set.Pruned != nil {
		if verdict := f.Pruned.Lookup(source, target); verdict != graph.Unknown {
			return verdict, nil
		}
	}
	if v := f.Set.Unlabelled; v != nil && v.Lookup(source, target) == graph.No {
		return graph.No, nil
	}
	if !f.Pruned.JoinHelps() {
		return graph.Unknown, nil
	}
	verdict, blocked, work := f.Pruned.Join(source, target)
	w.meter.Spend(work)
	return verdict, blocked
}

// searchWithSummary continues the search that has been started, for a limited time.
func (w *Walker) searchWithSummary(s *summary.Summary, g *guide) graph.Verdict {
	if g.filter.Set.Unlabelled != nil {
		g.lookupsLeft = maxLookups
	}
	for side, v := range g.ends {
		if g.probe.Add(s, side, v, g.filter.routes) {
			return graph.Yes
		}
		if g.probe.FoundHub(side) {
			w.searcher.MarkLarge(side)
		}
	}
	if verdict := w.searcher.ResumeGuided(restrictAfter, g); verdict != graph.Unknown {
		return verdict
	}
	if w.useful == nil {
		w.useful = make(dense.Bits, len(g.filter.allowed))
	}
	if !s.RestrictLabels(w.useful, g.filter.allowed, g.ends[0], g.ends[1]) {
		return graph.No
	}
	w.searcher.RestrictLabels(w.useful)
	return w.searcher.ResumeGuided(guidedWork, g)
}

// guide advises one search from the indexes. Its arrays are indexed by the side of the search.
type guide struct {
	filter *Filter
	ends   [2]uint32
	// pivotMet says that the source is known to reach the pivot, or the pivot the target.
	pivotMet                [2]bool
	probe                   summary.Probe
	probesLeft, lookupsLeft int
}

// Advise implements search.Guide.
func (g *guide) Advise(side int, v uint32) search.Advice {
	f := g.filter
	if p := &f.Pruned; p.GuidesSearch() {
		g.pivotMet[side] = g.pivotMet[side] || side == 0 && p.ReachesPivot(v) || side == 1 && p.ReachedByPivot(v)
		if g.pivotMet == [2]bool{true, true} {
			return search.Connected
		}
	}
	if v == g.ends[side] {
		return search.Expand
	}
	if g.lookupsLeft > 0 {
		g.lookupsLeft--
		pair := g.ends
		pair[side] = v
		if f.Set.Unlabelled.Lookup(pair[0], pair[1]) == graph.No {
			return search.Skip
		}
	}
	if g.probesLeft > 0 {
		g.probesLeft--
		if g.probe.Add(f.Set.Summary, side, v, f.routes) {
			return search.Connected
		}
	}
	if g.pivotMet[side] || g.probe.FoundHub(side) {
		return search.Large
	}
	return search.Expand
}
