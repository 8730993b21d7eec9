package view

import (
	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
)

// Component returns the number of a vertex's component, 0 if it has no edge in the view.
func (v *View) Component(vertex uint32) uint32 { return v.numbers[v.place(vertex)] }

// OnCycle reports whether a walk of at least one hop leads from a vertex to itself.
func (v *View) OnCycle(vertex uint32) bool { return v.cyclic.Has(v.Component(vertex)) }

// Glance judges two different vertices by the labels of their components alone.
func (v *View) Glance(from, to uint32) graph.Verdict {
	source, target := v.numbers[v.place(from)], v.numbers[v.place(to)]
	switch {
	case v.nodes[source].hubs[down]&v.nodes[target].hubs[up] != 0:
		return graph.Yes
	case target == isolated:
		return graph.No
	}
	return v.judge(source, target)
}

// judge applies the labels to two components, the cheapest tests first.
func (v *View) judge(source, target uint32) graph.Verdict {
	if source < target {
		return graph.No
	}
	s, t := &v.nodes[source], &v.nodes[target]
	switch {
	case target >= s.low, s.hubs[down]&t.hubs[up] != 0:
		return graph.Yes
	case s.hubs[up]&^t.hubs[up]|t.hubs[down]&^s.hubs[down] != 0:
		return graph.No // a seed reaches only the source, or only the target reaches it
	case s.level[down] <= t.level[down] && s.level[down] < maxLevel, t.level[up] <= s.level[up] && t.level[up] < maxLevel:
		return graph.No
	}
	if v.hubBits != nil {
		s, t := &v.hubBits[source], &v.hubBits[target]
		if s[down]&t[up] != 0 {
			return graph.Yes
		}
		if s[up]&^t[up]|t[down]&^s[down] != 0 {
			return graph.No
		}
	}
	if v.intervals == nil {
		return graph.Unknown
	}
	for _, i := range v.intervals[s.intervals:v.nodes[source+1].intervals] {
		switch {
		case i.last() < target:
			continue
		case i.first() > target:
			return graph.No
		case i.exact():
			return graph.Yes
		}
		return graph.Unknown
	}
	return graph.No
}

// Reachable settles a pair that Glance could not. It searches the DAG from both
// ends, and enters only components that the labels leave in doubt.
func (w *Walker) Reachable(v *View, from, to uint32) bool {
	ends := [2]uint32{down: v.Component(from), up: v.Component(to)}
	stamp := w.begin(v)
	var heads [2]int
	for direction, c := range ends {
		w.marks[c] = stamp + uint16(direction)
		w.queues[direction] = append(w.queues[direction], c)
	}
	for {
		direction := down
		if len(w.queues[up])-heads[up] < len(w.queues[down])-heads[down] {
			direction = up
		}
		queue := w.queues[direction]
		if heads[direction] == len(queue) {
			return false
		}
		own := stamp + uint16(direction)
		for _, next := range v.edges[direction].of(queue[heads[direction]]) {
			if w.meter.Spend(1) {
				return false
			}
			if next < ends[up] || next > ends[down] || w.marks[next] == own {
				continue
			}
			if w.marks[next] == own^1 {
				return true
			}
			w.marks[next] = own
			pair := ends
			pair[direction] = next
			switch v.judge(pair[down], pair[up]) {
			case graph.Yes:
				return true
			case graph.Unknown:
				queue = append(queue, next)
			}
		}
		w.queues[direction] = queue
		heads[direction]++
	}
}
