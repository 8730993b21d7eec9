package eval

import (
	"cmp"
	"slices"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/core"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/syntax"
)

// inGraph runs its operator in one named graph, or in each.
type inGraph struct {
	*execution
	name  syntax.Var
	inner operator
	// required has the triple patterns that every solution must match with at least one edge. They narrow down the graphs to try.
	required []*triple
}

func (g *inGraph) describe() (string, []operator) {
	return "graph " + g.show(g.name), []operator{g.inner}
}

func (g *inGraph) compile(next continuation) continuation {
	// other is the inactive graph: the outer one while the inner operator runs, and the inner one while next runs.
	var other adapter.NamedGraph
	swap := func() {
		g.active, other = other, g.active
		g.inNamedGraph = g.active != adapter.NamedGraph{}
	}
	swapped := func(run continuation) continuation {
		return func() error {
			swap()
			err := run()
			swap()
			return err
		}
	}
	run := swapped(g.inner.compile(swapped(next)))
	try := func(graph adapter.NamedGraph) error {
		other = graph
		return g.bind(g.name, g.intern(graph.Name()), run)
	}
	return func() error {
		names, narrowed, err := g.candidates()
		if !narrowed {
			for graph := range g.data.NamedGraphs() {
				if err := try(graph); err != nil {
					return err
				}
			}
		}
		for i := 0; err == nil && i < len(names); i++ {
			if graph, known := g.data.NamedGraph(names[i]); known {
				err = try(graph)
			}
		}
		return err
	}
}

// candidates returns the names of the only graphs that can have a solution, if it can tell.
func (g *inGraph) candidates() (names []string, narrowed bool, err error) {
	if g.row[g.name] != unbound {
		return []string{g.text(g.row[g.name])}, true, nil
	}
	for _, e := range g.required {
		for d, end := range e.ends {
			if g.row[end] != unbound {
				names, err = g.graphsAt(g.row[end], direction(d), e.step)
				return names, true, err
			}
		}
	}
	return nil, false, nil
}

// graphsAt returns the graphs in which a step can be taken from v in direction d.
func (g *inGraph) graphsAt(v id, d direction, s step) (names []string, err error) {
	inNamedGraph := g.inNamedGraph
	g.inNamedGraph = false
	for _, allowed := range s {
		err = cmp.Or(err, g.neighbours(v, d, allowed, func(label core.Label, run []id) error {
			for _, neighbour := range run {
				names = append(names, g.data.Graphs(edgeTo(v, d, label, neighbour))...)
			}
			return g.addWork(len(run))
		}))
		d = d.Opposite()
	}
	g.inNamedGraph = inNamedGraph
	slices.Sort(names)
	return slices.Compact(names), err
}

// requiredTriples returns the triple patterns that every solution must match in the active graph.
func requiredTriples(pattern *syntax.Pattern) (required []*syntax.Pattern) {
	switch pattern.Kind {
	case syntax.Edge, syntax.Closure:
		return []*syntax.Pattern{pattern}
	case syntax.Optional, syntax.Filter, syntax.Extend:
		return requiredTriples(pattern.Parts[0])
	case syntax.Join:
		for _, part := range pattern.Parts {
			required = append(required, requiredTriples(part)...)
		}
	}
	return required
}
