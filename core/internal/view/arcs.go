package view

import (
	"math/bits"

	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
	"github.com/lcr-adapter/lcr-adapter/core/internal/metering"
)

type lists = dense.Lists[uint32]

// numbering gives each vertex a number, 0 unless set. With few vertices to
// number it is a hash table, so that a rare label does not cost an array over
// the whole graph.
type numbering struct {
	numbers []uint32
	keys    []uint32 // vertex+1 for each slot of numbers; nil if the vertex is the slot
}

func isSparse(g *graph.Graph, arcs int) bool { return 16*arcs < g.Vertices }

// slotsFor returns the size of the numbering of a step with so many arcs.
func slotsFor(g *graph.Graph, arcs int) int {
	if isSparse(g, arcs) {
		return 1 << bits.Len(uint(3*arcs))
	}
	return g.Vertices
}

func newNumbering(g *graph.Graph, arcs int) numbering {
	if !isSparse(g, arcs) {
		return numbering{numbers: dense.Make[uint32](g.Vertices)}
	}
	slots := slotsFor(g, arcs)
	return numbering{numbers: make([]uint32, slots), keys: make([]uint32, slots)}
}

// slot returns where the number of a vertex is or would be.
func (n *numbering) slot(vertex uint32) uint32 {
	if n.keys == nil {
		return vertex
	}
	return n.probe(vertex)
}

func (n *numbering) probe(vertex uint32) uint32 {
	last := uint32(len(n.keys) - 1)
	at := dense.Mix(vertex) & last
	for n.keys[at] != 0 && n.keys[at] != vertex+1 {
		at = (at + 1) & last
	}
	return at
}

// claim returns the slot of a vertex, and reserves it.
func (n *numbering) claim(vertex uint32) uint32 {
	if n.keys == nil {
		return vertex
	}
	at := n.probe(vertex)
	n.keys[at] = vertex + 1
	return at
}

func (n *numbering) vertexAt(slot uint32) uint32 {
	if n.keys == nil {
		return slot
	}
	return n.keys[slot] - 1
}

// gatherArcs returns, for each slot, the slots to which one hop leads.
func (n *numbering) gatherArcs(meter *metering.Meter, g *graph.Graph, step graph.Step) lists {
	add := func(arcs *dense.Collector, tail, label uint32, heads []uint32) {
		if step.Forward != nil && step.Forward.Has(label) {
			for _, head := range heads {
				arcs.Add(n.claim(tail), n.claim(head))
			}
		}
		if step.Backward != nil && step.Backward.Has(label) {
			for _, head := range heads {
				arcs.Add(n.claim(head), n.claim(tail))
			}
		}
	}
	if n.keys == nil {
		return dense.Collect(len(n.numbers), func(arcs *dense.Collector) bool {
			for tail := uint32(0); int(tail) < g.Vertices && !meter.Spend(1+len(g.Out.Of(tail))); tail++ {
				for label, heads := range g.Out.Runs(tail) {
					add(arcs, tail, label, heads)
				}
			}
			return meter.Err() == nil
		})
	}
	labels := dense.NewBits(g.Labels())
	labels.Merge(step.Forward)
	labels.Merge(step.Backward)
	return dense.Collect(len(n.numbers), func(arcs *dense.Collector) bool {
		for wanted := range labels.All() {
			for _, tail := range g.Tails.Of(wanted) {
				for label, heads := range g.Out.Runs(tail) {
					if label > wanted || meter.Spend(1) {
						break
					}
					if label == wanted {
						add(arcs, tail, label, heads)
					}
				}
			}
		}
		return meter.Err() == nil
	})
}
