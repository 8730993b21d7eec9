package core

import (
	"sync/atomic"

	"github.com/lcr-adapter/lcr-adapter/core/internal/automaton"
	"github.com/lcr-adapter/lcr-adapter/core/internal/cover"
	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
	"github.com/lcr-adapter/lcr-adapter/core/internal/indexset"
	"github.com/lcr-adapter/lcr-adapter/core/internal/pruned"
	"github.com/lcr-adapter/lcr-adapter/core/internal/search"
	"github.com/lcr-adapter/lcr-adapter/core/internal/view"
	"github.com/lcr-adapter/lcr-adapter/core/internal/viewcache"
)

// A tier is a way to answer. This file chooses one for each question, and the other files only
// carry out the choice. The first row that applies decides:
//
//	                        pair           set, count    between             witness        tree
//	the overlay is needed   proof/overlay  overlay       overlay             proof/overlay  overlay
//	the path is restricted  proof/search   search        search              proof/search   search
//	there is a view         view           view          pairwise or view    proof/search   search
//	landmarks apply         landmarks      LI or search  pairwise or search  proof/search   search
//	otherwise               search         search        search              search         search
//
// The overlay is needed if edges with the path's labels have changed since the indexes were built,
// or if a vertex of the question is newer than they are. A path is restricted if it has a hop
// bound, avoids vertices, or stays within edges that have no key. With "proof/", the indexes are first asked for a verdict that needs no
// search and still holds for the question (Query.provable); for a witness only "no" will do. Between
// goes pairwise if the pairs are few and an index decides each quickly.
//
// A regular path, which is any but a plain closure, has the same rows. Its view is a cover, landmarks never apply,
// and its search is that of the product graph. So is that of every subgraph, and of witnesses in bulk.
//
// Before this choice, a pair tries the two shortcuts that its plan names, which need no search.
type tier uint8

const (
	viewTier     tier = iota
	landmarkTier      // the landmarks, and a guided search for what they leave open
	searchTier        // a search of the indexed graph
	overlayTier       // a search of the current graph
	pairwiseTier      // Between only: each pair is asked on its own
)

// plan is all that the indexes offer for one step at one moment. It never changes; the view
// cache publishes a new one. It takes three cache lines, in the order in which a pair needs them.
type plan struct {
	// The first shortcut for a pair is whichever of these is not nil.
	landmarkCodes, viewCodes graph.Codes

	view     *view.View
	shortcut shortcut
	// reversed is true if the indexes serve the reverse of the step.
	reversed bool
	// exact is true if the pruned landmarks decide every pair.
	exact bool

	landmarks indexset.Filter
	// cover is the view of a regular path, whose plan has nothing else.
	cover *cover.View
}

// prunedFilter returns the plan's part of the pruned landmarks. Naming the type here also lets
// the compiler inline its methods, which it does only for a package that is imported.
func (p *plan) prunedFilter() *pruned.Filter { return &p.landmarks.Pruned }

// shortcut is what a pair tries when the codes have not decided it.
type shortcut uint8

const (
	noShortcut      shortcut = iota
	viewLookup               // compare the two components in the view
	landmarkJoin             // join the two landmark lists, which always decides
	landmarkDeadEnd          // test in the landmark table whether an end has no allowed edge
	overlayDeadEnd           // test the same in the current graph
	coverLookup              // test the position of one end against the sets of the other
)

// planner returns the function that makes plans while the given indexes are in use.
func planner(indexes *indexset.Set) viewcache.Planner[plan] {
	return func(subject viewcache.Subject, built viewcache.View) (*plan, *plan) {
		if c, isCover := built.(*cover.View); isCover {
			return &plan{cover: c, shortcut: coverLookup}, &plan{cover: c, shortcut: coverLookup, reversed: true}
		}
		v, _ := built.(*view.View)
		step, forward := subject.Step, plan{view: v}
		// Landmarks serve only steps that go one way.
		if step.Forward != nil && step.Backward == nil {
			forward.landmarks = indexes.Filter(step.Forward)
		}
		if forward.landmarks.Set != nil && indexes.Pruned != nil {
			forward.landmarkCodes, forward.exact = forward.landmarks.Pruned.Codes, forward.landmarks.Pruned.Exact()
			forward.shortcut = landmarkDeadEnd
		}
		if v != nil {
			forward.landmarkCodes, forward.viewCodes, forward.shortcut = nil, v.Codes, viewLookup
		} else if forward.exact {
			forward.shortcut = landmarkJoin
		}
		// Codes cannot be read with the ends swapped.
		reverse := forward
		reverse.landmarkCodes, reverse.viewCodes, reverse.reversed = nil, nil, true
		return &forward, &reverse
	}
}

// overlayPlan is the part of a query that only a changed graph needs.
type overlayPlan struct {
	// rules are for the current graph, as Query.rules are for the indexed one.
	rules search.Rules
	// added and removed say how the edges with the query's labels differ between the two graphs.
	added, removed bool
	// always is true if every question with the query needs the overlay.
	always bool
}

// classify works out, once, what the choices below need to know about a query's path.
func (q *Query) classify(path Path) {
	e, o := q.engine, &q.overlay
	q.restricted = q.rules.Restricted() || q.regular != nil && q.regular.Within != nil && q.regular.WithinKey == ""
	if e.current.Overlay != nil {
		o.rules, q.rules.Step = q.rules, path.step(e.graph)
		for label, difference := range e.current.Overlay.ByLabel {
			o.added = o.added || difference.Added > 0 && o.rules.Step.Uses(label)
			o.removed = o.removed || difference.Removed > 0 && q.rules.Step.Uses(label)
		}
		if q.regular != nil {
			o.added, o.removed = e.changesOf(q.regular.Automaton)
		}
		o.always = o.added || o.removed || !e.indexed(q.rules.Avoid...)
	}
	// Deletions and restrictions only take walks away, so an index's "no" survives them. "Yes" survives insertions.
	if !o.added {
		q.provable = graph.No
	} else if !o.removed && !q.restricted {
		q.provable = graph.Yes
	}
	q.entry, q.plan = e.views.Lookup(viewcache.Subject{Step: q.rules.Step, Regular: q.regular})
	q.shortcuts = q.plan
	if q.restricted || o.always {
		q.shortcuts = new(atomic.Pointer[plan])
		q.shortcuts.Store(&restrictedPlan)
	}
	if o.always {
		e.overlayUsed.Store(true)
	}
	if o.always && q.regular == nil {
		q.shortcuts.Store(&changedPlan)
	}
}

// changesOf says whether the overlay may have added walks of a regular path, and whether it may have removed some.
// A change to what a test looks at may do both.
func (e *Engine) changesOf(a *automaton.Automaton) (added, removed bool) {
	if e.classesChanged(a) {
		return true, true
	}
	changes := e.current.Overlay.ByLabel
	for _, test := range a.Tests {
		if len(test.Objects) > 0 && changes[test.Label] != (graph.Difference{}) {
			return true, true
		}
	}
	for label, difference := range changes {
		added, removed = added || difference.Added > 0 && a.Uses(label), removed || difference.Removed > 0 && a.Uses(label)
	}
	return added, removed
}

func (e *Engine) classesChanged(a *automaton.Automaton) bool {
	for _, test := range a.Tests {
		for _, class := range test.Classes {
			if !e.current.Classes.Shares(e.graph.Classes, class) {
				return true
			}
		}
	}
	return false
}

// These plans name the shortcuts of the queries that the indexes cannot answer alone.
var restrictedPlan, changedPlan = plan{shortcut: noShortcut}, plan{shortcut: overlayDeadEnd}

// indexed reports whether the indexed graph has all the vertices, which the current one must have.
func (e *Engine) indexed(vertices ...Vertex) bool {
	return e.current.Vertices == e.graph.Vertices || dense.Below(vertices, e.graph.Vertices)
}

// waitsForView reports whether a question must wait until its view is built or refused.
// Only those of the Views index do, and only once for a label set.
func (q *Query) waitsForView() bool {
	return q.engine.waitsForViews && !q.restricted && !q.overlay.always && q.entry.DueEarly()
}

// pairTier chooses for Reachable. Unless proof is Unknown, the indexes are asked for that verdict first.
func (q *Query) pairTier(p *plan, from, to Vertex) (t tier, proof graph.Verdict) {
	switch {
	case int(max(from, to)) >= q.engine.graph.Vertices:
		return overlayTier, graph.Unknown
	case q.overlay.always:
		return overlayTier, q.provable
	case q.restricted:
		return searchTier, graph.No
	case p.view != nil || p.cover != nil:
		return viewTier, graph.Unknown
	case p.landmarks.Set != nil && from != to:
		return landmarkTier, graph.Unknown
	}
	return searchTier, graph.Unknown
}

// witnessTier chooses for Witness, and says whether the indexes are first asked to prove "no".
func (q *Query) witnessTier(from, to Vertex) (t tier, tryProof bool) {
	return q.treeTier(from, to), q.provable == graph.No && q.engine.indexed(from, to)
}

// treeTier chooses for Tree, and for any other question that only a search can answer.
func (q *Query) treeTier(vertices ...Vertex) tier {
	if q.overlay.always || !q.engine.indexed(vertices...) {
		return overlayTier
	}
	return searchTier
}

// graphFor returns the graph that a search of the tier walks.
func (e *Engine) graphFor(t tier) *graph.Graph {
	if t == overlayTier {
		return e.current
	}
	return e.graph
}

// setTier chooses for Reach and Count.
func (q *Query) setTier(p *plan, sources []Vertex) tier {
	switch t := q.treeTier(sources...); {
	case t == overlayTier || q.restricted:
		return t
	case p.view != nil || p.cover != nil:
		return viewTier
	case p.landmarks.Set != nil && p.landmarks.Set.LI != nil && !p.reversed:
		return landmarkTier
	}
	return searchTier
}

// Indexed reports whether pairs, and whether sets, are at present answered by an index and not by search alone.
func (q *Query) Indexed() (pairs, sets bool) {
	p := q.plan.Load()
	sets = q.setTier(p, nil) < searchTier
	return sets || !q.overlay.always && !q.restricted && p.landmarks.Set != nil, sets
}

// maxPairsPerSweep is the most pairs that are asked in place of one sweep, which may turn out to be short.
const maxPairsPerSweep = 1 << 12

// betweenTier chooses for Between, given distinct sources and distinct targets.
func (q *Query) betweenTier(p *plan, sources, targets []Vertex) tier {
	// In a view with many edges, too many pairs need a search.
	fastPairs := p.exact || p.view != nil && p.view.Edges() < 2*p.view.Vertices()
	sweeps := (min(len(sources), len(targets)) + search.Width - 1) / search.Width
	switch {
	case q.treeTier(sources...) == overlayTier || q.treeTier(targets...) == overlayTier:
		return overlayTier
	case q.restricted:
		return searchTier
	case fastPairs && len(sources)*len(targets) < sweeps*min(q.engine.graph.Vertices/8, maxPairsPerSweep):
		return pairwiseTier
	case p.view != nil:
		return viewTier
	}
	return searchTier
}
