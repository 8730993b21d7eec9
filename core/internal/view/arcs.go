package view

import (
	"math/bits"

	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
	"github.com/lcr-adapter/lcr-adapter/core/internal/pace"
)

// csr is a list of numbers for each of a range of keys.
type csr struct {
	offsets []uint32
	items   []uint32
}

func (c *csr) of(key uint32) []uint32 { return c.items[c.offsets[key]:c.offsets[key+1]] }

func (c *csr) bytes() int64 { return dense.Bytes(c.offsets) + dense.Bytes(c.items) }

// group builds a csr in two passes over the same calls of add.
type group struct {
	csr
	filling bool
}

func newGroup(keys int) *group { return &group{csr: csr{offsets: dense.Make[uint32](keys + 2)}} }

func (g *group) add(key, item uint32) {
	if !g.filling {
		g.offsets[key+2]++
		return
	}
	g.items[g.offsets[key+1]] = item
	g.offsets[key+1]++
}

// collect runs both passes. If the meter stops, the result means nothing.
func (g *group) collect(meter *pace.Meter, pass func()) csr {
	if pass(); meter.Err() != nil {
		return csr{}
	}
	for key := 1; key < len(g.offsets); key++ {
		g.offsets[key] += g.offsets[key-1]
	}
	g.items, g.filling = dense.Make[uint32](int(g.offsets[len(g.offsets)-1])), true
	pass()
	return csr{g.offsets[:len(g.offsets)-1], g.items}
}

// numbering gives each vertex a number, 0 unless set. With few vertices to
// number it is a hash table, so that a rare label does not cost an array over
// the whole graph.
type numbering struct {
	numbers []uint32
	keys    []uint32 // vertex+1 for each place of numbers; nil if the vertex is the place
}

func isSparse(g *graph.Graph, arcs int) bool { return 16*arcs < g.Vertices }

func newNumbering(g *graph.Graph, arcs int) numbering {
	if !isSparse(g, arcs) {
		return numbering{numbers: dense.Make[uint32](g.Vertices)}
	}
	places := 1 << bits.Len(uint(3*arcs))
	return numbering{numbers: make([]uint32, places), keys: make([]uint32, places)}
}

// place returns where the number of a vertex is or would be.
func (n *numbering) place(vertex uint32) uint32 {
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

// claim is place, and keeps that place for the vertex.
func (n *numbering) claim(vertex uint32) uint32 {
	if n.keys == nil {
		return vertex
	}
	at := n.probe(vertex)
	n.keys[at] = vertex + 1
	return at
}

func (n *numbering) vertexAt(place uint32) uint32 {
	if n.keys == nil {
		return place
	}
	return n.keys[place] - 1
}

func (n *numbering) numberBytes() int64 { return dense.Bytes(n.numbers) + dense.Bytes(n.keys) }

// gatherArcs returns where one hop leads from each place of the numbering.
func (n *numbering) gatherArcs(meter *pace.Meter, g *graph.Graph, step graph.Step) csr {
	arcs := newGroup(len(n.numbers))
	add := func(tail, label uint32, heads []uint32) {
		if step.Forward != nil && step.Forward.Has(label) {
			for _, head := range heads {
				arcs.add(n.claim(tail), n.claim(head))
			}
		}
		if step.Backward != nil && step.Backward.Has(label) {
			for _, head := range heads {
				arcs.add(n.claim(head), n.claim(tail))
			}
		}
	}
	if n.keys == nil {
		return arcs.collect(meter, func() {
			for tail := uint32(0); int(tail) < g.Vertices && !meter.Spend(1+len(g.Out.Of(tail))); tail++ {
				for label, heads := range g.Out.Runs(tail) {
					add(tail, label, heads)
				}
			}
		})
	}
	labels := dense.NewBits(g.Labels())
	labels.Merge(step.Forward)
	labels.Merge(step.Backward)
	return arcs.collect(meter, func() {
		for wanted := range labels.All() {
			for _, tail := range g.Tails(wanted) {
				for label, heads := range g.Out.Runs(tail) {
					if label > wanted || meter.Spend(1) {
						break
					}
					if label == wanted {
						add(tail, label, heads)
					}
				}
			}
		}
	})
}
