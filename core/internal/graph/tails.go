package graph

import (
	"iter"
	"slices"
)

// CurrentTails is Tails for a graph that may be patched.
func (g *Graph) CurrentTails(label uint32) iter.Seq[uint32] {
	if int(label) >= g.Labels() || g.LabelEdges[label] == 0 {
		return slices.Values([]uint32(nil))
	}
	if g.Overlay == nil {
		return slices.Values(g.Tails(label))
	}
	if _, differs := g.Overlay.ByLabel[label]; !differs {
		return slices.Values(g.Overlay.base.Tails(label))
	}
	return func(yield func(uint32) bool) {
		for v := range uint32(g.Vertices) {
			if g.Out.hasLabel(v, label) && !yield(v) {
				return
			}
		}
	}
}

func (a *Adjacency) hasLabel(v, label uint32) bool {
	for own := range a.Runs(v) {
		if own >= label {
			return own == label
		}
	}
	return false
}
