package scc

import (
	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
	"github.com/lcr-adapter/lcr-adapter/core/internal/metering"
)

// tarjan is Tarjan's search for strongly connected components, with its own
// stack in place of recursion.
type tarjan struct {
	arcs  dense.Lists[uint32]
	meter *metering.Meter

	// visited is 0 before a slot is found, then its position in the stack plus 1,
	// and finished once it has a component.
	visited []uint32
	stack   []uint32 // the slots that have been found and have no component yet
	path    []frame  // the calls that recursion would have open

	component []uint32
	members   dense.Lists[uint32]
	lows      []uint32 // by component: see DAG.Lows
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
