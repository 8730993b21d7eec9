package core

import (
	"fmt"
	"slices"

	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
	"github.com/lcr-adapter/lcr-adapter/core/internal/search"
	"github.com/lcr-adapter/lcr-adapter/core/internal/viewcache"
)

// LabelSet is a set of labels. Its zero value is empty.
type LabelSet struct {
	Labels []Label
	// Except makes it the set of all labels but those listed.
	Except bool
}

// Path describes the walks that a question counts. A walk may repeat vertices
// and edges. With only label sets given it is a closure such as (a|^b)*.
type Path struct {
	// One hop follows an edge with a Forward label from its tail to its head,
	// or an edge with a Backward label from its head to its tail.
	Forward, Backward LabelSet
	// NonEmpty asks for at least one hop, so that a vertex reaches itself only
	// on a cycle.
	NonEmpty bool
	// MaxHops, unless 0, is the most hops allowed.
	MaxHops int
	// Avoid lists vertices that no walk may touch, not even at an end.
	Avoid []Vertex

	// Expr, unless nil, takes the place of Forward, Backward and NonEmpty. A test is no hop.
	Expr *Expr
	// Within, unless nil, hides all other edges from hops.
	Within *EdgeSet
}

// An EdgeSet is a set of edges. One with a Key never changes.
type EdgeSet struct {
	// Key must be the same only for equal sets, among all that a Live's engines are given. A set without
	// one is always searched and may change between questions, so one query can serve many small sets.
	Key string
	// Has is called from any goroutine, for as long as the engine or one that follows it is in use.
	Has func(Edge) bool
}

// Reverse returns the path that leads from each target back to its source.
func (p Path) Reverse() Path {
	p.Forward, p.Backward, p.Expr = p.Backward, p.Forward, p.Expr.reverse()
	return p
}

// check returns an error unless the path fits g.
func (p Path) check(g *graph.Graph) error {
	if p.MaxHops < 0 {
		return fmt.Errorf("the hop bound %d is negative", p.MaxHops)
	}
	if err := checkVertices(g, p.Avoid...); err != nil {
		return err
	}
	if p.Expr != nil {
		return p.Expr.check(g.Vertices, g.Labels(), 0)
	}
	return checkLabels(g.Labels(), slices.Concat(p.Forward.Labels, p.Backward.Labels))
}

func checkLabels(count int, labels []Label) error {
	for _, label := range labels {
		if int(label) >= count {
			return fmt.Errorf("label %d lies outside a graph of %d labels", label, count)
		}
	}
	return nil
}

// rules converts the path to the form that the rest of the package uses.
func (p Path) rules(g *graph.Graph, states int) search.Rules {
	// No shortest walk has more hops than the graph has vertices, in each state of an automaton.
	if p.MaxHops == 0 || p.MaxHops/states >= g.Vertices {
		p.MaxHops = search.Unbounded
	}
	return search.Rules{Step: p.step(g), NonEmpty: p.NonEmpty, MaxHops: p.MaxHops, Avoid: slices.Clone(p.Avoid)}
}

// subject returns what a view of the path serves in g.
func (p Path) subject(g *graph.Graph) (viewcache.Subject, error) {
	p, regular, err := p.compile(g.Labels())
	return viewcache.Subject{Step: p.step(g), Regular: regular}, err
}

// pathOf returns the closure of a step.
func pathOf(step graph.Step) Path {
	return Path{Forward: LabelSet{Labels: slices.Collect(step.Forward.All())}, Backward: LabelSet{Labels: slices.Collect(step.Backward.All())}}
}

func (p Path) step(g *graph.Graph) graph.Step {
	return graph.Step{Forward: p.Forward.bits(g), Backward: p.Backward.bits(g)}
}

// bits leaves out labels without edges in g, so that sets which differ only in
// those share a view. It returns nil for an empty set.
func (s LabelSet) bits(g *graph.Graph) dense.Bits {
	if len(s.Labels) == 0 && !s.Except {
		return nil
	}
	set := dense.NewBits(g.Labels())
	if s.Except {
		for label, edges := range g.LabelEdges {
			if edges > 0 {
				set.Add(Label(label))
			}
		}
	}
	for _, label := range s.Labels {
		switch {
		case int(label) >= g.Labels():
		case s.Except:
			set.Remove(label)
		case g.LabelEdges[label] > 0:
			set.Add(label)
		}
	}
	if set.Count() == 0 {
		return nil
	}
	return set
}

func checkVertices(g *graph.Graph, vertices ...Vertex) error {
	for _, v := range vertices {
		if int(v) >= g.Vertices {
			return fmt.Errorf("vertex %d lies outside a graph of %d vertices", v, g.Vertices)
		}
	}
	return nil
}
