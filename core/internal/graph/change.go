package graph

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
)

// Overlay says how a patched graph differs from the flat one that it began as.
type Overlay struct {
	base *Graph
	// ByLabel has an entry for each label whose edges differ.
	ByLabel map[uint32]Difference
	// Size is the number of edges that differ.
	Size int
}

// Difference counts the edges that only one of two graphs has.
type Difference struct{ Added, Removed int }

// OverlayEdges returns the number of edges in which the graph differs from its base.
func (g *Graph) OverlayEdges() int {
	if g.Overlay == nil {
		return 0
	}
	return g.Overlay.Size
}

// Changed reports whether g's edges or classes differ from those of the flat graph that it began as.
func (g *Graph) Changed() bool {
	return g.OverlayEdges() > 0 || g.Overlay != nil && !slices.Equal(g.Classes, g.Overlay.base.Classes)
}

// Has reports whether the graph has the edge.
func (g *Graph) Has(e Edge) bool {
	if int(max(e.From, e.To)) >= g.Vertices {
		return false
	}
	for label, neighbours := range g.Out.Runs(e.From) {
		if label == e.Label && e.To <= neighbours[len(neighbours)-1] {
			_, found := slices.BinarySearch(neighbours, e.To)
			return found
		}
	}
	return false
}

// CheckGrowth returns why g cannot be patched to the given size, or nil. A label must fit
// in a run's header beside the count, whose width is chosen when the graph is built.
func (g *Graph) CheckGrowth(vertices, labels, addedEdges int) error {
	mostLabels := min(MaxSize, 1<<(32-g.Out.Shift))
	switch {
	case labels > mostLabels:
		return fmt.Errorf("the graph would have %d labels, and cannot grow past %d labels", labels, mostLabels)
	case max(vertices, g.Edges+addedEdges) > MaxSize:
		return fmt.Errorf("the graph would have %d vertices and %d edges, and cannot grow past %d of either", vertices, g.Edges+addedEdges, MaxSize)
	}
	return nil
}

// Patched returns g grown to the given size, without the edges in remove and
// then with those in add. It takes time in proportion to the degrees of their
// ends, and leaves g as it was.
//
// Only a search can walk the result. For anything else, Flatten it.
func (g *Graph) Patched(vertices, labels int, add, remove []Edge) (*Graph, error) {
	vertices, labels = max(vertices, g.Vertices), max(labels, g.Labels())
	if err := cmp.Or(g.CheckGrowth(vertices, labels, len(add)), checkEdges(add, vertices, labels)); err != nil {
		return nil, fmt.Errorf("change graph: %w", err)
	}
	next := &Graph{Vertices: vertices, Edges: g.Edges, Classes: g.Classes, LabelEdges: make([]int, labels)}
	copy(next.LabelEdges, g.LabelEdges)
	next.Overlay = &Overlay{base: g.base(), ByLabel: map[uint32]Difference{}, Size: g.OverlayEdges()}
	if g.Overlay != nil {
		next.Overlay.ByLabel = maps.Clone(g.Overlay.ByLabel)
	}

	edits := g.edits(add, remove)
	for _, e := range edits {
		next.count(e)
	}
	next.Out = g.Out.patched(edits, vertices)
	for i, e := range edits {
		edits[i].vertex, edits[i].neighbour = e.neighbour, e.vertex
	}
	slices.SortFunc(edits, compareEdits)
	next.In = g.In.patched(edits, vertices)
	return next, nil
}

func compareEdits(a, b edit) int {
	return cmp.Or(cmp.Compare(a.vertex, b.vertex), cmp.Compare(a.label, b.label), cmp.Compare(a.neighbour, b.neighbour),
		dense.One(a.remove)-dense.One(b.remove))
}

// edits returns, sorted by tail, the changes that make a difference.
func (g *Graph) edits(add, remove []Edge) []edit {
	edits := make([]edit, 0, len(add)+len(remove))
	for i, edges := range [...][]Edge{add, remove} {
		for _, e := range edges {
			edits = append(edits, edit{e.From, e.Label, e.To, i == 1})
		}
	}
	slices.SortFunc(edits, compareEdits)
	// An addition sorts before the removal of the same edge, and so wins.
	edits = slices.CompactFunc(edits, func(a, b edit) bool { return a.edge() == b.edge() })
	return slices.DeleteFunc(edits, func(e edit) bool { return g.Has(e.edge()) != e.remove })
}

func (e edit) edge() Edge { return Edge{e.vertex, e.label, e.neighbour} }

// count updates the graph's and the overlay's numbers for an edit. One that undoes an earlier edit makes the overlay smaller.
func (g *Graph) count(e edit) {
	o, change := g.Overlay, 1-2*dense.One(e.remove)
	g.Edges += change
	g.LabelEdges[e.label] += change
	d := o.ByLabel[e.label]
	if o.base.Has(e.edge()) {
		d.Removed, o.Size = d.Removed-change, o.Size-change
	} else {
		d.Added, o.Size = d.Added+change, o.Size+change
	}
	o.ByLabel[e.label] = d
	if d == (Difference{}) {
		delete(o.ByLabel, e.label)
	}
}
