package graph

import (
	"iter"
	"runtime"
	"slices"
)

// CurrentTails is Tails for a graph that may be patched.
func (g *Graph) CurrentTails(label uint32) iter.Seq[uint32] {
	return func(yield func(uint32) bool) {
		defer runtime.KeepAlive(g)
		switch {
		case int(label) >= g.Labels() || g.LabelEdges[label] == 0:
		case g.Overlay == nil:
			slices.Values(g.Tails(label))(yield)
		case g.Overlay.ByLabel[label] == Difference{}:
			slices.Values(g.Overlay.base.Tails(label))(yield)
		default:
			for v := range uint32(g.Vertices) {
				if g.Out.hasLabel(v, label) && !yield(v) {
					return
				}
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
