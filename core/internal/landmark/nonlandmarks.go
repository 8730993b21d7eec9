package landmark

import (
	"slices"

	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
)

// indexNonLandmarks builds the non-landmark index: up to b shortcuts for each vertex
// that is no landmark, in the order of their degrees.
func (b *builder) indexNonLandmarks(order []uint32) {
	n, k := b.graph.Vertices, len(b.tables)
	// known holds the shortcuts of the vertices that are indexed so far. For a
	// landmark they are the first entries of its table whose vertices are landmarks.
	known := make([][]shortcut, n)
	for rank, t := range b.tables {
		var shortcuts []shortcut
		for _, other := range order[:k] {
			if len(shortcuts) >= b.Entries || b.meter.Spend(1) {
				break
			}
			for _, mask := range t.masksOf(other) {
				shortcuts = append(shortcuts, shortcut{other, mask})
			}
		}
		known[order[rank]] = shortcuts
	}
	markedBy := make([]uint32, n)
	total := 0
	for i, v := range order[k:] {
		known[v] = b.findShortcuts(v, known, markedBy)
		total += len(known[v])
		if b.meter.Spend(1) {
			return
		}
		if i%1024 == 0 {
			b.Progress("other vertices", int64(i), int64(n-k))
		}
	}
	all := dense.Lists[shortcut]{Offsets: make([]uint32, n+1), Items: make([]shortcut, 0, total)}
	for v, shortcuts := range known {
		if b.rankOf[v] == 0 {
			all.Items = append(all.Items, shortcuts...)
		}
		all.Offsets[v+1] = uint32(len(all.Items))
	}
	b.shortcuts = all
}

// findShortcuts is the paper's LabeledBFSPerNonLM. It visits each vertex once, so its shortcuts are
// correct but need not be minimal or complete.
func (b *builder) findShortcuts(from uint32, known [][]shortcut, markedBy []uint32) []shortcut {
	var shortcuts []shortcut
	tryInsert := func(l shortcut) bool {
		if slices.ContainsFunc(shortcuts, func(have shortcut) bool { return have.landmark == l.landmark && have.mask.within(l.mask) }) {
			return false
		}
		shortcuts = slices.DeleteFunc(shortcuts, func(have shortcut) bool { return have.landmark == l.landmark && l.mask.within(have.mask) })
		shortcuts = append(shortcuts, l)
		return true
	}
	marked := func(s state) bool { return markedBy[s.vertex] == from+1 }
	for b.queue.reset(from); len(shortcuts) < b.Entries && !b.meter.Spend(1); {
		s, more := b.queue.pop()
		if !more {
			break
		}
		if marked(s) {
			continue
		}
		markedBy[s.vertex] = from + 1
		if b.rankOf[s.vertex] != 0 && !tryInsert(shortcut{s.vertex, s.mask}) {
			continue
		}
		for _, further := range known[s.vertex] {
			if len(shortcuts) == b.Entries {
				break
			}
			tryInsert(shortcut{further.landmark, s.mask | further.mask})
		}
		b.pushNeighbours(s, marked)
	}
	return shortcuts
}
