package core

import (
	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
	"github.com/lcr-adapter/lcr-adapter/core/internal/search"
)

// Changes turns one graph into the next, all at once.
type Changes struct {
	// Vertices and Labels are the graph's new size. It never shrinks, so 0 keeps it.
	Vertices, Labels int
	// Remove goes first, then Add. Removing a missing edge and adding a present one change nothing.
	Add, Remove []Edge
}

// apply returns an engine that shares e's indexes and answers for the changed graph.
func (e *Engine) apply(c Changes) (*Engine, error) {
	convert := func(edges []Edge) []graph.Edge {
		converted := make([]graph.Edge, len(edges))
		for i, edge := range edges {
			converted[i] = graph.Edge(edge)
		}
		return converted
	}
	patched, err := e.current.Patched(c.Vertices, c.Labels, convert(c.Add), convert(c.Remove))
	if err != nil {
		return nil, err
	}
	return &Engine{indexes: e.indexes, current: patched}, nil
}

// detour is the part of a query that only a changed graph needs.
type detour struct {
	// rules are for the current graph, as Query.rules are for the indexed one.
	rules search.Rules
	// added and removed say how the edges of the query's labels differ between the two.
	added, removed bool
	// always is true if the indexed graph cannot stand in for the current one.
	always bool
}

// newDetour takes rules for the current graph, and cuts them down to the indexed one.
func (e *Engine) newDetour(path Path, rules *search.Rules) detour {
	d := detour{rules: *rules}
	rules.Step = path.step(e.graph)
	for label, difference := range e.current.Overlay.ByLabel {
		d.added = d.added || difference.Added > 0 && d.rules.Step.Uses(label)
		d.removed = d.removed || difference.Removed > 0 && rules.Step.Uses(label)
	}
	if d.always = d.added || d.removed || !e.indexed(rules.Avoid...); d.always {
		e.missed.Store(true)
	}
	return d
}

// indexed reports whether the indexed graph has all the vertices.
func (e *Engine) indexed(vertices ...Vertex) bool {
	newer := 0
	for i := 0; e.current.Vertices > e.graph.Vertices && i < len(vertices); i++ {
		newer += dense.One(int(vertices[i]) >= e.graph.Vertices)
	}
	return newer == 0
}

// detours reports whether a question about the vertices must go through the overlay.
func (r *Reader) detours(q *Query, vertices ...Vertex) bool {
	return q.detour.always || !r.engine.indexed(vertices...)
}

// route returns the searcher and the rules for a question that no index answers.
func (r *Reader) route(q *Query, detours bool) (*search.Searcher, *search.Rules) {
	if !detours {
		return r.searcher, &q.rules
	}
	return r.detoured, &q.detour.rules
}

// strandedNow is how most false questions on a changed graph end, for less than an index would cost.
func (r *Reader) strandedNow(q *Query, from, to Vertex) bool {
	step := &q.detour.rules.Step
	return step.Backward == nil && r.answered.Search%lookEvery != 0 && q.engine == r.engine &&
		int(max(from, to)) < r.engine.current.Vertices && r.detoured.Stranded(step.Forward, from, to)
}

// reachableNow answers a pair on a changed graph. Insertions leave an index's
// "yes" standing, deletions its "no", and a search settles the rest.
func (r *Reader) reachableNow(q *Query, from, to Vertex) bool {
	d := &q.detour
	searcher, rules := r.detoured, &d.rules
	switch {
	case d.added && d.removed, int(max(from, to)) >= r.engine.graph.Vertices:
	case !d.added:
		if r.proves(q.slot.Load(), from, to, graph.No) {
			return false
		}
	case q.bounded || from == to:
	case r.proves(q.slot.Load(), from, to, graph.Yes):
		return true
	}
	return r.search(searcher, rules, from, to)
}
