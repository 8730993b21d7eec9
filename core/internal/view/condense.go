package view

import (
	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
	"github.com/lcr-adapter/lcr-adapter/core/internal/metering"
)

// condense finds the components, their members and the edges between them.
func (v *View) condense(meter *metering.Meter, g *graph.Graph, step graph.Step) {
	arcCount := g.Arcs(step)
	// A slot has a number, an offset, a mark of the search, and in a hash table a key.
	if !meter.Afford(4*arcCount + (13+4*dense.One(isSparse(g, arcCount)))*slotsFor(g, arcCount)) {
		return
	}
	v.numbering = newNumbering(g, arcCount)
	arcs := v.gatherArcs(meter, g, step)
	if meter.Err() != nil {
		return
	}
	t := tarjan{arcs: arcs, component: v.numbers, visited: dense.Make[uint32](len(v.numbers)), meter: meter}
	t.lows, t.members.Offsets = []uint32{isolated: 1}, []uint32{0, 0}
	entered := dense.NewBits(len(v.numbers))
	for _, head := range arcs.Items {
		entered.Add(head)
	}
	meter.Allocated()
	// Searches that start where no arc enters make the largest trees.
	for _, rootsOnly := range []bool{true, false} {
		for slot := range uint32(len(v.numbers)) {
			if t.visited[slot] == 0 && len(arcs.Of(slot)) > 0 && (!rootsOnly || !entered.Has(slot)) {
				t.search(slot)
			}
			if meter.Spend(1) {
				return
			}
		}
	}

	t.path, t.stack, t.visited = nil, nil, nil
	if !meter.Afford(20*len(t.lows) + 4*len(t.members.Items)) {
		return
	}
	v.nodes = dense.Make[node](len(t.lows) + 1)
	for c, low := range t.lows {
		v.nodes[c].low = low
	}
	v.members = lists{Offsets: dense.Trim(t.members.Offsets), Items: dense.Trim(t.members.Items)}
	t = tarjan{}
	v.connect(meter, arcs)
	for i, slot := range v.members.Items {
		v.members.Items[i] = v.vertexAt(slot)
	}
}

// connect derives the DAG from the arcs, while members still lists slots.
func (v *View) connect(meter *metering.Meter, arcs lists) {
	count := uint32(v.Components() + 1)
	if !meter.Afford(9 * int(count)) {
		return
	}
	v.cyclic = dense.NewBits(int(count))
	below := lists{Offsets: dense.Make[uint32](int(count) + 1)}
	lastTail := dense.Make[uint32](int(count))
	for c := range count {
		for _, slot := range v.members.Of(c) {
			var fits bool
			below.Items, fits = metering.Room(meter, below.Items, min(len(arcs.Of(slot)), int(count)))
			if !fits || meter.Spend(1+len(arcs.Of(slot))) {
				return
			}
			for _, head := range arcs.Of(slot) {
				if next := v.numbers[head]; lastTail[next] != c {
					lastTail[next] = c
					if next == c {
						v.cyclic.Add(c)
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
	v.edges[down] = below
	v.edges[up] = dense.Collect(int(count), func(above *dense.Collector) bool {
		for c := uint32(0); c < count && !meter.Spend(1+len(below.Of(c))); c++ {
			for _, next := range below.Of(c) {
				above.Add(next, c)
			}
		}
		return meter.Err() == nil
	})
}

// tarjan is Tarjan's search for strongly connected components, with its own
// stack in place of recursion.
type tarjan struct {
	arcs  lists
	meter *metering.Meter

	// visited is 0 before a slot is found, then its position in the stack plus 1,
	// and finished once it has a component.
	visited []uint32
	stack   []uint32 // the slots that have been found and have no component yet
	path    []frame  // the calls that recursion would have open

	component []uint32
	members   lists
	lows      []uint32 // by component: see node.low
}

const finished = 1<<32 - 1

type frame struct {
	slot, nextArc uint32
	lowLink       uint32 // the lowest value of visited that this subtree leads back to
	low           uint32 // the number that the next component had on entry
}

// enter does nothing if the meter cannot afford it.
func (t *tarjan) enter(slot uint32) {
	var fits [2]bool
	t.stack, fits[0] = metering.Room(t.meter, t.stack, 1)
	t.path, fits[1] = metering.Room(t.meter, t.path, 1)
	if !fits[0] || !fits[1] {
		return
	}
	t.stack = append(t.stack, slot)
	t.visited[slot] = uint32(len(t.stack))
	t.path = append(t.path, frame{slot, t.arcs.Offsets[slot], uint32(len(t.stack)), uint32(len(t.lows))})
}

func (t *tarjan) search(root uint32) {
	for t.enter(root); len(t.path) > 0; {
		top := &t.path[len(t.path)-1]
		at, end := top.nextArc, t.arcs.Offsets[top.slot+1]
		for ; at < end && t.visited[t.arcs.Items[at]] != 0; at++ {
			top.lowLink = min(top.lowLink, t.visited[t.arcs.Items[at]])
		}
		if t.meter.Spend(int(at-top.nextArc) + 2) {
			return
		}
		if at < end {
			top.nextArc = at + 1
			t.enter(t.arcs.Items[at])
			continue
		}
		t.path = t.path[:len(t.path)-1]
		if position := t.visited[top.slot]; top.lowLink < position {
			parent := &t.path[len(t.path)-1]
			parent.lowLink = min(parent.lowLink, top.lowLink)
		} else {
			t.addComponent(t.stack[position-1:], top.low)
			t.stack = t.stack[:position-1]
		}
	}
}

func (t *tarjan) addComponent(slots []uint32, low uint32) {
	var fits [3]bool
	t.lows, fits[0] = metering.Room(t.meter, t.lows, 1)
	t.members.Items, fits[1] = metering.Room(t.meter, t.members.Items, len(slots))
	t.members.Offsets, fits[2] = metering.Room(t.meter, t.members.Offsets, 1)
	if fits != [3]bool{true, true, true} {
		return
	}
	for _, slot := range slots {
		t.visited[slot], t.component[slot] = finished, uint32(len(t.lows))
	}
	t.lows = append(t.lows, low)
	t.members.Items = append(t.members.Items, slots...)
	t.members.Offsets = append(t.members.Offsets, uint32(len(t.members.Items)))
}
