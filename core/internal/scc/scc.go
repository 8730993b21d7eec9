// Package scc condenses the strongly connected components of a directed graph.
package scc

import (
	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
	"github.com/lcr-adapter/lcr-adapter/core/internal/metering"
)

// A DAG is a condensed graph. Components are numbered from 1 in the postorder of a depth-first search. So a
// component reaches only lower numbers, and the search's tree below it is a range. Number 0 stands for none.
type DAG struct {
	// Members lists the slots of each component.
	Members dense.Lists[uint32]
	// Lows has the first number of each component's subtree.
	Lows []uint32
	// Edges lists the components to which each has an arc, and those from which it has one.
	Edges [2]dense.Lists[uint32]
	// Cyclic has the components that contain a cycle.
	Cyclic dense.Bits
}

// Condense takes the arcs of each slot, and writes each slot's component to the zeroed array. A slot
// that no arc touches gets one only if all is set. If the meter stops, the result means nothing.
// The meter's reservation must cover five bytes a slot.
func Condense(meter *metering.Meter, arcs dense.Lists[uint32], component []uint32, all bool) (dag DAG) {
	t := tarjan{arcs: arcs, component: component, visited: dense.Make[uint32](len(component)), meter: meter}
	t.lows, t.members.Offsets = []uint32{1}, []uint32{0, 0}
	entered := dense.NewBits(len(component))
	for _, head := range arcs.Items {
		entered.Add(head)
	}
	meter.Allocated()
	// Searches that start where no arc enters make the largest trees.
	for _, rootsOnly := range []bool{true, false} {
		for slot := range uint32(len(component)) {
			if t.visited[slot] == 0 && (all || len(arcs.Of(slot)) > 0) && (!rootsOnly || !entered.Has(slot)) {
				t.search(slot)
			}
			if meter.Spend(1) {
				return dag
			}
		}
	}
	t.path, t.stack, t.visited = nil, nil, nil
	if !meter.Afford(4*len(t.lows) + 4*len(t.members.Items)) {
		return dag
	}
	dag.Members, dag.Lows = dense.Lists[uint32]{Offsets: dense.Trim(t.members.Offsets), Items: dense.Trim(t.members.Items)}, t.lows
	t = tarjan{}
	dag.connect(meter, arcs, component)
	return dag
}

// connect derives the edges from the arcs.
func (d *DAG) connect(meter *metering.Meter, arcs dense.Lists[uint32], component []uint32) {
	count := uint32(len(d.Lows))
	if !meter.Afford(9 * int(count)) {
		return
	}
	d.Cyclic = dense.NewBits(int(count))
	below := dense.Lists[uint32]{Offsets: dense.Make[uint32](int(count) + 1)}
	lastTail := dense.Make[uint32](int(count))
	for c := range count {
		for _, slot := range d.Members.Of(c) {
			var fits bool
			below.Items, fits = metering.Room(meter, below.Items, min(len(arcs.Of(slot)), int(count)))
			if !fits || meter.Spend(1+len(arcs.Of(slot))) {
				return
			}
			for _, head := range arcs.Of(slot) {
				if next := component[head]; lastTail[next] != c {
					lastTail[next] = c
					if next == c {
						d.Cyclic.Add(c)
					} else {
						below.Items = append(below.Items, next)
					}
				}
			}
		}
		below.Offsets[c+1] = uint32(len(below.Items))
	}
	if !meter.Afford(8*len(below.Items) + 4*int(count)) {
		return
	}
	below.Items = dense.Trim(below.Items)
	d.Edges[0] = below
	d.Edges[1] = dense.Collect(int(count), func(above *dense.Collector) bool {
		for c := uint32(0); c < count && !meter.Spend(1+len(below.Of(c))); c++ {
			for _, next := range below.Of(c) {
				above.Add(next, c)
			}
		}
		return meter.Err() == nil
	})
}
