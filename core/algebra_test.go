package core_test

import (
	"math"
	"slices"

	"github.com/lcr-adapter/lcr-adapter/core"
)

// The oracle for regular paths is relation algebra over shortest lengths, which knows nothing of automata.

const far = math.MaxInt32

// A length has that of the shortest matching walk between two vertices, and then
// for each edge that of the shortest one through it.
type length []int

// A relation has a length for each pair of vertices.
type relation [][]length

// A world is what the algebra evaluates an expression in.
type world struct {
	vertices int
	// hops calls visit for each way to take a hop, with the index of the edge.
	hops func(e *core.Expr, visit func(from, to, edge int))
	// stays reports whether a walk may be at a vertex, and passes the test there unless that is nil.
	stays func(test *core.Test, v int) bool
	edges int
}

func (w world) none() relation {
	r := make(relation, w.vertices)
	for i := range r {
		for range w.vertices {
			r[i] = append(r[i], slices.Repeat(length{far}, 1+w.edges))
		}
	}
	return r
}

func (w world) stay(test *core.Test) relation {
	r := w.none()
	for v := range r {
		if w.stays(test, v) {
			r[v][v][0] = 0
		}
	}
	return r
}

// unite reports whether r has changed.
func (r relation) unite(other relation) (changed bool) {
	for i := range r {
		for j := range r {
			for k, value := range other[i][j] {
				changed, r[i][j][k] = changed || value < r[i][j][k], min(r[i][j][k], value)
			}
		}
	}
	return changed
}

func (w world) compose(a, b relation) relation {
	r := w.none()
	for i := range r {
		for middle, first := range a[i] {
			for j := 0; first[0] < far && j < len(r); j++ {
				for k, second := 0, b[middle][j]; second[0] < far && k < len(first); k++ {
					r[i][j][k] = min(r[i][j][k], first[k]+second[0], first[0]+second[k])
				}
			}
		}
	}
	return r
}

func (w world) evaluate(e *core.Expr) relation {
	r := w.none()
	switch e.Op {
	case core.Hop:
		w.hops(e, func(from, to, edge int) {
			if w.stays(nil, from) && w.stays(nil, to) {
				r[from][to][0], r[from][to][1+edge] = 1, 1
			}
		})
	case core.Stay:
		r = w.stay(&e.Test)
	case core.Alternative:
		for _, part := range e.Parts {
			r.unite(w.evaluate(part))
		}
	case core.Sequence:
		r = w.stay(nil)
		for _, part := range e.Parts {
			r = w.compose(r, w.evaluate(part))
		}
	case core.Repeat:
		once, power := w.evaluate(e.Parts[0]), w.stay(nil)
		for times := 0; e.Max < 0 || times <= e.Max; times, power = times+1, w.compose(power, once) {
			if times >= e.Min && !r.unite(power) {
				break
			}
		}
	}
	return r
}

// A classGraph is a graph as the oracle sees it.
type classGraph struct {
	vertices, labels int
	edges            []core.Edge
	members          []core.Membership
}

func (g classGraph) holds(test *core.Test, v core.Vertex) bool {
	return test == nil || test.Except != (slices.ContainsFunc(test.Classes, func(c core.Class) bool { return slices.Contains(g.members, core.Membership{Vertex: v, Class: c}) }) ||
		slices.ContainsFunc(test.Objects, func(o core.Vertex) bool {
			return slices.Contains(g.edges, core.Edge{From: v, Label: test.Label, To: o})
		}))
}

func (g classGraph) world(path core.Path) world {
	return world{
		vertices: g.vertices, edges: len(g.edges),
		stays: func(test *core.Test, v int) bool {
			return !slices.Contains(path.Avoid, core.Vertex(v)) && g.holds(test, core.Vertex(v))
		},
		hops: func(e *core.Expr, visit func(from, to, edge int)) {
			for i, edge := range g.edges {
				if path.Within != nil && !path.Within.Has(edge) {
					continue
				}
				if allows(e.Forward)(edge.Label) {
					visit(int(edge.From), int(edge.To), i)
				}
				if allows(e.Backward)(edge.Label) {
					visit(int(edge.To), int(edge.From), i)
				}
			}
		},
	}
}

// spells reports whether a walk from a vertex is one of the graph, ends at the other, and matches the path.
func (g classGraph) spells(path core.Path, from, to core.Vertex, walk []core.Edge) bool {
	at := []core.Vertex{from}
	for i, edge := range walk {
		if !slices.Contains(g.edges, edge) || path.Within != nil && !path.Within.Has(edge) || at[i] != edge.From && at[i] != edge.To {
			return false
		}
		at = append(at, edge.From+edge.To-at[i])
	}
	line := world{
		vertices: len(at), edges: 1,
		stays: func(test *core.Test, i int) bool { return !slices.Contains(path.Avoid, at[i]) && g.holds(test, at[i]) },
		hops: func(e *core.Expr, visit func(from, to, edge int)) {
			for i, edge := range walk {
				if edge.From == at[i] && allows(e.Forward)(edge.Label) || edge.To == at[i] && allows(e.Backward)(edge.Label) {
					visit(i, i+1, 0)
				}
			}
		},
	}
	return at[len(walk)] == to && line.evaluate(exprOfPath(path))[0][len(walk)][0] < far
}

func exprOfPath(p core.Path) *core.Expr {
	if p.Expr != nil {
		return p.Expr
	}
	closure := repeat(&core.Expr{Forward: p.Forward, Backward: p.Backward}, 0, -1)
	if p.NonEmpty {
		closure.Min = 1
	}
	return closure
}

func hop(labels ...core.Label) *core.Expr     { return &core.Expr{Forward: core.LabelSet{Labels: labels}} }
func sequence(parts ...*core.Expr) *core.Expr { return &core.Expr{Op: core.Sequence, Parts: parts} }
func either(parts ...*core.Expr) *core.Expr   { return &core.Expr{Op: core.Alternative, Parts: parts} }
func star(part *core.Expr) *core.Expr         { return repeat(part, 0, -1) }

func repeat(part *core.Expr, least, most int) *core.Expr {
	return &core.Expr{Op: core.Repeat, Parts: []*core.Expr{part}, Min: least, Max: most}
}
