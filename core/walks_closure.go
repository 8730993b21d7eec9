package core

import (
	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
	"github.com/lcr-adapter/lcr-adapter/core/internal/search"
)

// closureEdges is Subgraph for a closure of which one list is empty, and stands for any vertex. Every edge that a hop may
// follow from a reached vertex then ends a matching walk, so the edges are passed on as the search finds their vertices.
func (r *Reader) closureEdges(q *Query, t tier, sources, targets []Vertex, yield func([]Edge) error) error {
	if !r.equip(t, search.ForSearch, nil) {
		return r.meter.Err()
	}
	searcher, own := r.startSearch(q, t)
	rules, g := *own, r.engine.graphFor(t)
	if len(targets) > 0 {
		sources, rules.Step = targets, rules.Step.Reverse()
	}
	// These are the vertices from which one more hop is allowed.
	if rules.NonEmpty = false; q.maxHops > 0 {
		rules.MaxHops = q.maxHops - 1
	}
	l := edgeLister{Output: search.NewOutput(&r.meter, &r.edges, yield), step: rules.Step, done: r.members, avoided: map[Vertex]bool{}}
	for _, v := range rules.Avoid {
		l.avoided[v] = true
	}
	var done []Vertex
	_, _ = searcher.Reach(&rules, sources, func(chunk []Vertex) error { // Any error is the output's or the meter's.
		for i := 0; i < len(chunk) && l.list(g, chunk[i]); i++ {
			if l.step.Forward != nil && l.step.Backward != nil {
				l.done.Add(chunk[i])
				done = append(done, chunk[i])
			}
		}
		return l.Err
	})
	l.done.Clear(done)
	return l.Finish()
}

// An edgeLister passes on the edges that a step may follow from one vertex after another, each once.
type edgeLister struct {
	search.Output[Edge]
	step    graph.Step
	avoided map[Vertex]bool
	// done has the vertices before the present one, if the step goes both ways and so can meet an edge from either end.
	done dense.Bits
}

// list reports whether to go on.
func (l *edgeLister) list(g *graph.Graph, v Vertex) bool {
	sets := [2]dense.Bits{l.step.Forward, l.step.Backward}
	for direction, lane := range [...]*graph.Adjacency{&g.Out, &g.In} {
		if sets[direction] == nil {
			continue
		}
		for label, neighbours := range lane.Runs(v) {
			bothWays := sets[1-direction] != nil && sets[1-direction].Has(label)
			for i := 0; i < len(neighbours) && sets[direction].Has(label); i++ {
				w := neighbours[i]
				if bothWays && (l.done.Has(w) || w == v && direction == 1) || len(l.avoided) > 0 && l.avoided[w] {
					continue
				}
				ends := [2]Vertex{v, w}
				if !l.Add(Edge{ends[direction], label, ends[1-direction]}) {
					return false
				}
			}
		}
	}
	return true
}
