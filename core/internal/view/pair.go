package view

import (
	"slices"

	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
	"github.com/lcr-adapter/lcr-adapter/core/internal/search"
)

// Component returns the number of a vertex's component, 0 if it has no edge in the view.
func (v *View) Component(vertex uint32) uint32 { return v.numbers[v.slot(vertex)] }

// OnCycle reports whether a walk of at least one hop leads from a vertex to itself.
func (v *View) OnCycle(vertex uint32) bool { return v.cyclic.Has(v.Component(vertex)) }

// Lookup compares two different vertices by the annotations of their components, with no search.
func (v *View) Lookup(from, to uint32) graph.Verdict {
	source, target := v.numbers[v.slot(from)], v.numbers[v.slot(to)]
	switch {
	case v.nodes[source].hubs[down]&v.nodes[target].hubs[up] != 0:
		return graph.Yes
	case target == isolated:
		return graph.No
	}
	return v.compare(source, target)
}

// compare applies the annotations to two components, the cheapest tests first.
func (v *View) compare(source, target uint32) graph.Verdict {
	if source < target {
		return graph.No
	}
	s, t := &v.nodes[source], &v.nodes[target]
	switch {
	case target >= s.low, s.hubs[down]&t.hubs[up] != 0:
		return graph.Yes
	case s.hubs[up]&^t.hubs[up]|t.hubs[down]&^s.hubs[down] != 0:
		return graph.No // a hub reaches the source but not the target, or the target reaches one that the source does not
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
	intervals := v.intervals[s.intervals:v.nodes[source+1].intervals]
	if len(intervals) == 0 {
		return graph.No
	}
	// A binary search without branches, for the last interval that starts at or before the target.
	at := 0
	for size := len(intervals); size > 1; size -= size / 2 {
		at += size / 2 & -dense.One(intervals[at+size/2].first() <= target)
	}
	switch i := intervals[at]; {
	case target < i.first() || i.last() < target:
		return graph.No
	case i.exact():
		return graph.Yes
	}
	return graph.Unknown
}

// Reachable decides a pair that Lookup could not. It searches the DAG from both
// ends, and expands only components for which the annotations give no verdict.
func (w *Walker) Reachable(v *View, from, to uint32) bool {
	ends := [2]uint32{down: v.Component(from), up: v.Component(to)}
	stamp := w.begin(v)
	var heads [2]int
	for direction, c := range ends {
		w.marks[c] = stamp + uint16(direction)
		w.queues[direction] = append(w.queues[direction], c)
	}
	for {
		pending := [2]int{len(w.queues[down]) - heads[down], len(w.queues[up]) - heads[up]}
		if min(pending[down], pending[up]) == 0 {
			return false
		}
		cost := func(direction int) int {
			return 4*pending[direction] + len(v.edges[direction].Of(w.queues[direction][heads[direction]]))
		}
		direction := dense.One(cost(up) < cost(down))
		chunk := w.queues[direction][heads[direction]:][:min((pending[direction]+1)/2, prefetchBatch)]
		heads[direction] += len(chunk)
		edges := &v.edges[direction]
		w.prefetch(v, direction, chunk)
		for _, c := range chunk {
			pair := ends
			pair[direction] = c
			switch v.compare(pair[down], pair[up]) {
			case graph.Yes:
				return true
			case graph.Unknown:
				if w.visit(direction, edges.Of(c), ends) {
					return true
				}
			case graph.No:
			}
		}
	}
}

// prefetchBatch is how many queued components are fetched together, so that their cache misses overlap.
const prefetchBatch = 16

// prefetch starts the cache misses that comparing and expanding the components will have.
func (w *Walker) prefetch(v *View, direction int, components []uint32) {
	edges, sum := &v.edges[direction], uint64(0)
	for _, c := range components {
		sum += uint64(v.nodes[c].low + edges.Items[min(int(edges.Offsets[c]), len(edges.Items)-1)])
		if v.hubBits != nil {
			sum += v.hubBits[c][0]
		}
		if direction == down && len(v.intervals) > 0 {
			sum += uint64(v.intervals[min(int(v.nodes[c].intervals), len(v.intervals)-1)])
		}
	}
	w.prefetched = sum
}

// visit queues the components that are new and numbered between the ends. It
// reports whether the search is over, because the sides met or the meter stopped.
func (w *Walker) visit(direction int, components []uint32, ends [2]uint32) bool {
	marks, own := w.marks, w.stamp+uint16(direction)
	queue, tail := w.queues[direction][:cap(w.queues[direction])], len(w.queues[direction])
	for part := range slices.Chunk(components, search.Chunk) {
		for _, c := range part {
			mark := marks[c]
			if mark == own^1 {
				return true
			}
			marks[c], queue[tail] = own, c
			tail += dense.One(mark != own) & dense.One(c-ends[up] < ends[down]-ends[up])
		}
		if w.meter.Spend(4 + len(part)) {
			return true
		}
	}
	w.queues[direction] = queue[:tail]
	return false
}
