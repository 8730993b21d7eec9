package view

import (
	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
	"github.com/lcr-adapter/lcr-adapter/core/internal/pace"
)

// condense finds the components, their members and the edges between them.
func (v *View) condense(meter *pace.Meter, g *graph.Graph, step graph.Step) {
	v.numbering = newNumbering(g, g.Arcs(step))
	arcs := v.gatherArcs(meter, g, step)
	if meter.Err() != nil {
		return
	}
	t := tarjan{arcs: arcs, component: v.numbers, visited: dense.Make[uint32](len(v.numbers)), meter: meter}
	t.lows, t.members.offsets = []uint32{isolated: 1}, []uint32{0, 0}
	entered := dense.NewBits(len(v.numbers))
	for _, head := range arcs.items {
		entered.Add(head)
	}
	// Searches that start where no arc enters make the largest trees.
	for _, rootsOnly := range []bool{true, false} {
		for place := range uint32(len(v.numbers)) {
			if t.visited[place] == 0 && len(arcs.of(place)) > 0 && (!rootsOnly || !entered.Has(place)) {
				t.search(place)
			}
			if meter.Spend(1) {
				return
			}
		}
	}

	v.nodes = dense.Make[node](len(t.lows) + 1)
	for c, low := range t.lows {
		v.nodes[c].low = low
	}
	v.members = csr{dense.Trim(t.members.offsets), dense.Trim(t.members.items)}
	v.connect(meter, arcs)
	for i, place := range v.members.items {
		v.members.items[i] = v.vertexAt(place)
	}
}

// connect derives the DAG from the arcs, while members still lists places.
func (v *View) connect(meter *pace.Meter, arcs csr) {
	count := uint32(v.Components() + 1)
	v.cyclic = dense.NewBits(int(count))
	below := csr{offsets: dense.Make[uint32](int(count) + 1)}
	lastFrom := dense.Make[uint32](int(count))
	for c := range count {
		for _, place := range v.members.of(c) {
			if meter.Spend(1 + len(arcs.of(place))) {
				return
			}
			for _, head := range arcs.of(place) {
				if next := v.numbers[head]; lastFrom[next] != c {
					if lastFrom[next] = c; next == c {
						v.cyclic.Add(c)
					} else {
						below.items = append(below.items, next)
					}
				}
			}
		}
		below.offsets[c+1] = uint32(len(below.items))
	}
	below.items = dense.Trim(below.items)
	above := newGroup(int(count))
	v.edges = [2]csr{down: below, up: above.collect(meter, func() {
		for c := uint32(0); c < count && !meter.Spend(1+len(below.of(c))); c++ {
			for _, next := range below.of(c) {
				above.add(next, c)
			}
		}
	})}
}

// tarjan is Tarjan's search for strongly connected components, with its own
// stack in place of recursion.
type tarjan struct {
	arcs  csr
	meter *pace.Meter

	// visited is 0 before a place is found, then its position in open plus 1,
	// and closed once it has a component.
	visited []uint32
	open    []uint32
	path    []frame

	component []uint32
	members   csr
	lows      []uint32
}

const closed = 1<<32 - 1

type frame struct {
	place, nextArc uint32
	earliest       uint32 // the lowest value of visited that this subtree leads back to
	low            uint32 // the number that the next component had on entry
}

func (t *tarjan) enter(place uint32) {
	t.open = append(t.open, place)
	t.visited[place] = uint32(len(t.open))
	t.path = append(t.path, frame{place, t.arcs.offsets[place], uint32(len(t.open)), uint32(len(t.lows))})
}

func (t *tarjan) search(root uint32) {
	for t.enter(root); len(t.path) > 0; {
		top := &t.path[len(t.path)-1]
		at, end := top.nextArc, t.arcs.offsets[top.place+1]
		for ; at < end && t.visited[t.arcs.items[at]] != 0; at++ {
			top.earliest = min(top.earliest, t.visited[t.arcs.items[at]])
		}
		if t.meter.Spend(int(at-top.nextArc) + 2) {
			return
		}
		if at < end {
			top.nextArc = at + 1
			t.enter(t.arcs.items[at])
			continue
		}
		t.path = t.path[:len(t.path)-1]
		if position := t.visited[top.place]; top.earliest < position {
			parent := &t.path[len(t.path)-1]
			parent.earliest = min(parent.earliest, top.earliest)
		} else {
			t.close(t.open[position-1:], top.low)
			t.open = t.open[:position-1]
		}
	}
}

func (t *tarjan) close(places []uint32, low uint32) {
	for _, place := range places {
		t.visited[place], t.component[place] = closed, uint32(len(t.lows))
	}
	t.lows = append(t.lows, low)
	t.members.items = append(t.members.items, places...)
	t.members.offsets = append(t.members.offsets, uint32(len(t.members.items)))
}
