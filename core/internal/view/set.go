package view

import (
	"math/bits"

	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
	"github.com/lcr-adapter/lcr-adapter/core/internal/search"
)

// Reach finds the vertices reached from any of the distinct sources, and
// returns their number. Unless yield is nil it gets them in chunks.
//
// The view stores a list of all that the first hub reaches. In most graphs that is
// nearly all of any large result, and only the remainder is walked.
func (w *Walker) Reach(v *View, mode Mode, sources []uint32, yield func([]uint32) error) (int, error) {
	direction := mode.direction()
	edges := &v.edges[direction]
	stamp := w.begin(v)
	// The output copies the vertices, so that no caller holds the view's own arrays.
	out := search.NewOutput(w.meter, &w.chunk, yield)

	queue := w.queues[down]
	// skip becomes the first hub's bit if the sources reach that hub. What it reaches is then not walked.
	var hubsReached, skip uint16
	push := func(components ...uint32) {
		for _, c := range components {
			if w.meter.Spend(1) {
				return
			}
			if w.marks[c] != stamp && v.nodes[c].hubs[1-direction]&skip == 0 {
				w.marks[c], queue = stamp, append(queue, c)
				hubsReached |= v.nodes[c].hubs[direction]
			}
		}
	}
	for i, source := range sources {
		switch c := v.Component(source); {
		case w.meter.Spend(1) || out.Err != nil:
			return out.Count, out.Finish()
		case mode.NonEmpty && !v.cyclic.Has(c):
			push(edges.Of(c)...)
		case c == isolated:
			out.AddAll(sources[i : i+1])
		default:
			push(c)
		}
	}
	skip = hubsReached & 1
	if skip != 0 {
		out.AddAll(v.hubReach[direction])
	}
	for head := 0; head < len(queue) && out.Err == nil && !w.meter.Spend(1); head++ {
		if head == v.scanAfter(yield != nil) {
			w.scanRest(v, direction, queue, head, skip, &out, yield != nil)
			break
		}
		if c := queue[head]; v.nodes[c].hubs[1-direction]&skip == 0 {
			out.AddAll(v.members.Of(c))
			push(edges.Of(c)...)
		}
	}
	return out.Count, out.Finish()
}

// Sweep is search.Searcher.Sweep on the DAG. Components are taken in
// topological order, so each edge is read once for all the sources.
func (w *Walker) Sweep(v *View, mode Mode, sources []uint32, targets dense.Bits, found func(target uint32, sources uint64) bool) {
	w.Allocate(v, true)
	// A sweep that ends early leaves bits behind, so the next one must make new arrays.
	if w.reachedBy != nil && !w.sweep(v, mode, sources, targets, found) {
		w.reachedBy = nil
	}
}

// sweep reports whether it ran to its end.
func (w *Walker) sweep(v *View, mode Mode, sources []uint32, targets dense.Bits, found func(uint32, uint64) bool) bool {
	direction := mode.direction()
	edges, reachedBy, waiting := &v.edges[direction], w.reachedBy, w.waiting
	// waiting is indexed by position in the order of the walk. The mapping is its own inverse.
	position := func(c uint32) uint32 { return v.topological(1-direction, int(c)) }
	propagate := func(sourceBits uint64, components ...uint32) {
		for _, c := range components {
			if w.meter.Spend(1) {
				return
			}
			reachedBy[c] |= sourceBits
			waiting.Add(position(c))
		}
	}
	for i, source := range sources {
		switch c := v.Component(source); {
		case mode.NonEmpty && !v.cyclic.Has(c):
			propagate(1<<i, edges.Of(c)...)
		case c != isolated:
			propagate(1<<i, c)
		case targets.Has(source) && !found(source, 1<<i):
			return false
		}
	}
	for word := 0; word <= v.Components()/64 && !w.meter.Spend(1); word++ {
		for waiting[word] != 0 {
			c := position(uint32(64*word + bits.TrailingZeros64(waiting[word])))
			waiting[word] &= waiting[word] - 1
			sourceBits := reachedBy[c]
			reachedBy[c] = 0
			propagate(sourceBits, edges.Of(c)...)
			for _, vertex := range v.members.Of(c) {
				if w.meter.Spend(1) || targets.Has(vertex) && !found(vertex, sourceBits) {
					return false
				}
			}
		}
	}
	return w.meter.Err() == nil
}
