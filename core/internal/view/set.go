package view

import (
	"math/bits"

	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
	"github.com/lcr-adapter/lcr-adapter/core/internal/pace"
	"github.com/lcr-adapter/lcr-adapter/core/internal/search"
)

// Reach finds the vertices reached from any of the distinct sources, and
// returns their number. Unless yield is nil it gets them in chunks.
//
// All that the first hub reaches is listed beforehand. In most graphs that is
// nearly all of any large result, and only the remainder is walked.
func (w *Walker) Reach(v *View, way Way, sources []uint32, yield func([]uint32) error) (int, error) {
	direction := way.direction()
	edges := &v.edges[direction]
	stamp := w.begin(v)
	out := output{w: w, yield: yield}
	if yield != nil && w.chunk == nil {
		w.chunk = make([]uint32, search.Chunk)
	}

	queue := w.queues[down]
	var hubsAhead, skip uint16
	push := func(components ...uint32) {
		for _, c := range components {
			if w.meter.Spend(1) {
				return
			}
			if w.marks[c] != stamp && v.nodes[c].hubs[1-direction]&skip == 0 {
				w.marks[c], queue = stamp, append(queue, c)
				hubsAhead |= v.nodes[c].hubs[direction]
			}
		}
	}
	for i, source := range sources {
		switch c := v.Component(source); {
		case w.meter.Spend(1) || out.err != nil:
			return out.finish()
		case way.NonEmpty && !v.cyclic.Has(c):
			push(edges.of(c)...)
		case c == isolated:
			out.add(sources[i : i+1])
		default:
			push(c)
		}
	}
	if skip = hubsAhead & 1; skip != 0 {
		out.add(v.spread[direction])
	}
	for head := 0; head < len(queue) && out.err == nil && !w.meter.Spend(1); head++ {
		if head == v.sweepAfter(yield != nil) {
			w.sweepRest(v, direction, queue, head, skip, &out)
			break
		}
		if c := queue[head]; v.nodes[c].hubs[1-direction]&skip == 0 {
			out.add(v.members.of(c))
			push(edges.of(c)...)
		}
	}
	return out.finish()
}

// output counts vertices and passes them on in full chunks. It copies them, so
// that no caller holds the view's own arrays.
type output struct {
	w             *Walker
	yield         func([]uint32) error
	count, filled int
	err           error
}

func (o *output) add(vertices []uint32) {
	o.count += len(vertices)
	for o.yield != nil && len(vertices) > 0 && o.err == nil {
		copied := copy(o.w.chunk[o.filled:], vertices)
		if vertices, o.filled = vertices[copied:], o.filled+copied; o.filled == search.Chunk {
			o.flush()
		}
	}
}

func (o *output) flush() {
	if o.w.meter.Stopped() {
		o.err = o.w.meter.Err()
		return
	}
	o.err, o.filled = o.yield(o.w.chunk[:o.filled]), 0
}

func (o *output) finish() (int, error) {
	if o.err == nil && o.filled > 0 {
		o.flush()
	}
	if o.err == nil {
		o.err = o.w.meter.Err()
	}
	return o.count, o.err
}

// Sweep is search.Searcher.Sweep on the DAG. Components are taken in
// topological order, so each edge is read once for all the sources.
func (w *Walker) Sweep(v *View, way Way, sources []uint32, targets dense.Bits, found func(target uint32, sources uint64) error) error {
	if len(w.reachedBy) < len(v.nodes) {
		if w.reachedBy, w.waiting = pace.Make[uint64](w.meter, len(v.nodes)), dense.NewBits(len(v.nodes)); w.reachedBy == nil {
			return w.meter.Err()
		}
	}
	err := w.sweep(v, way, sources, targets, found)
	if err != nil {
		w.reachedBy = nil // left half used
	}
	return err
}

func (w *Walker) sweep(v *View, way Way, sources []uint32, targets dense.Bits, found func(uint32, uint64) error) error {
	// waiting is indexed by position in the order of the walk. The mapping is its own inverse.
	direction := way.direction()
	position := func(c uint32) uint32 { return v.inOrder(1-direction, int(c)) }
	pass := func(by uint64, components ...uint32) {
		for _, c := range components {
			if w.meter.Spend(1) {
				return
			}
			w.reachedBy[c] |= by
			w.waiting.Add(position(c))
		}
	}
	for i, source := range sources {
		switch c := v.Component(source); {
		case way.NonEmpty && !v.cyclic.Has(c):
			pass(1<<i, v.edges[direction].of(c)...)
		case c != isolated:
			pass(1<<i, c)
		case targets.Has(source):
			if err := found(source, 1<<i); err != nil {
				return err
			}
		}
	}
	for word := 0; word <= v.Components()/64 && !w.meter.Spend(1); word++ {
		for w.waiting[word] != 0 {
			c := position(uint32(64*word + bits.TrailingZeros64(w.waiting[word])))
			w.waiting[word] &= w.waiting[word] - 1
			by := w.reachedBy[c]
			w.reachedBy[c] = 0
			pass(by, v.edges[direction].of(c)...)
			for _, vertex := range v.members.of(c) {
				if w.meter.Spend(1) {
					return w.meter.Err()
				}
				if targets.Has(vertex) {
					if err := found(vertex, by); err != nil {
						return err
					}
				}
			}
		}
	}
	return w.meter.Err()
}
