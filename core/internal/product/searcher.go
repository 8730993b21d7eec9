// Package product searches the product of a graph and a path's automaton. A node of the product is a
// vertex in a state, and a walk matches the path if it leads from the start state to the end state.
//
// A Searcher belongs to one goroutine. When its meter stops, as it does for a search
// that is too large, a method returns early with a result that means nothing.
package product

import (
	"fmt"

	"github.com/dustin/go-humanize"

	"github.com/lcr-adapter/lcr-adapter/core/internal/automaton"
	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
	"github.com/lcr-adapter/lcr-adapter/core/internal/metering"
)

// Rules say which walks count.
type Rules struct {
	// Sides has the automaton from the sources, and from the targets.
	Sides   [2]*automaton.Side
	MaxHops int      // at least 1, or search.Unbounded
	Avoid   []uint32 // on no walk, not even at an end
	// Within, unless nil, says which edges there are.
	Within func(graph.Edge) bool
}

// Reverse returns the rules of the reverse path.
func (r Rules) Reverse() *Rules {
	r.Sides[0], r.Sides[1] = r.Sides[1], r.Sides[0]
	return &r
}

const (
	// A search may take baseBytes, and bytesPerElement for each vertex and edge of the graph.
	baseBytes, bytesPerElement = 256 << 20, 64
	// freeBytes is what it takes before it first looks at a limit.
	freeBytes = 1 << 20
	// So many layers of a side keep their bitmaps between searches, and so many long queues too.
	keptLayers, keptQueues = 64, 8
)

// Searcher holds the working memory of searches in product graphs.
type Searcher struct {
	meter *metering.Meter
	graph *graph.Graph
	rules *Rules
	sides [2]side
	// tracked says that the search records how it came to each node.
	tracked bool
	// taken is about the memory of the search, which may grow to afforded before the limits are looked at again.
	taken, afforded int64

	// prefetched receives reads whose only purpose is to start a cache miss early.
	prefetched uint32
	batchWords [prefetchBatch][]uint32
	gathered   [gatherAtMost + 2*graph.Slack]uint32
	walks      walks
}

// A side is one end of a search.
type side struct {
	*automaton.Side
	// layers has one for each state, and used lists the states whose layers are ready.
	layers []layer
	used   []int
	// heads has, for each move, how many vertices of its state's queue it has been made from.
	heads []int
	// depth counts the levels that a breadth-first search has expanded.
	depth int
}

// A layer holds the vertices that a side has reached in one state.
type layer struct {
	// seen also has the avoided vertices, so that they are never queued.
	seen  dense.Bits
	queue []uint32
	// parents has an entry for each of the queue, if the search is tracked.
	parents []parent
	// frontier is where the queue ended when the present level began.
	frontier int
	ready    bool
}

// A parent says how a search came to a node: by a move from the vertex with an index in that move's
// layer, over an edge with a label. The move is negative for a start.
type parent struct {
	move         int32
	index, label uint32
}

// New returns a searcher that spends on meter.
func New(meter *metering.Meter) *Searcher { return &Searcher{meter: meter} }

// SetMeter makes the searcher spend on another meter.
func (s *Searcher) SetMeter(meter *metering.Meter) { s.meter = meter }

// Limit returns the most memory that a search in a graph may take.
func Limit(g *graph.Graph) int64 { return baseBytes + bytesPerElement*int64(g.Vertices+g.Edges) }

// begin starts a search. The caller must call end.
func (s *Searcher) begin(g *graph.Graph, rules *Rules, tracked bool) {
	s.graph, s.rules, s.tracked, s.taken, s.afforded = g, rules, tracked, 0, freeBytes
	for i := range s.sides {
		d := &s.sides[i]
		d.Side, d.depth = rules.Sides[i], 0
		if len(d.layers) < d.States() {
			d.layers = append(d.layers, make([]layer, d.States()-len(d.layers))...)
		}
		if len(d.heads) < len(d.Moves) {
			d.heads = make([]int, len(d.Moves))
		}
	}
}

// end empties the layers, in time proportional to what the search has seen.
func (s *Searcher) end() {
	for i := range s.sides {
		d := &s.sides[i]
		for _, state := range d.used {
			l := &d.layers[state]
			clear(d.heads[d.First[state]:d.First[state+1]])
			if state >= keptLayers {
				*l = layer{}
				continue
			}
			l.seen.Clear(l.queue)
			l.seen.Clear(s.rules.Avoid)
			l.queue, l.parents, l.frontier, l.ready = l.queue[:0], l.parents[:0], 0, false
			if state >= keptQueues && cap(l.queue) > len(l.seen) {
				l.queue, l.parents = nil, nil
			}
		}
		d.used, d.Side = d.used[:0], nil
	}
	s.graph, s.rules = nil, nil
	s.meter.Allocated()
	clear(s.batchWords[:])
}

// take records memory that the search has begun to use, and sets aside half as much again under
// the limit of the process. It stops the meter if that fails, or if the search passes its own limit.
func (s *Searcher) take(bytes int) {
	if s.taken += int64(bytes); s.taken > s.afforded {
		s.afford()
	}
}

func (s *Searcher) afford() {
	limit := Limit(s.graph)
	if s.taken > limit {
		s.meter.Stop(fmt.Errorf("%w: the search for this path needs more than the %s that one may take in this graph",
			automaton.ErrTooLarge, humanize.IBytes(uint64(limit))))
	}
	s.afforded = min(s.taken/2*3, limit)
	s.meter.Afford(int(s.afforded - s.taken))
}

// layer returns the layer of a state, ready to take vertices.
func (s *Searcher) layer(d *side, state int) *layer {
	l := &d.layers[state]
	if !l.ready {
		s.prepare(d, state)
	}
	return l
}

func (s *Searcher) prepare(d *side, state int) {
	l, vertices := &d.layers[state], s.graph.Vertices
	if 64*len(l.seen) < vertices {
		l.seen = dense.NewBits(vertices + vertices/8)
	}
	for _, v := range s.rules.Avoid {
		l.seen.Add(v)
	}
	l.ready, d.used = true, append(d.used, state)
	s.take(8 * len(l.seen))
	s.meter.Spend(len(s.rules.Avoid))
}

// push queues a vertex unless the layer has seen it.
func (s *Searcher) push(l *layer, v uint32, from parent) {
	if l.seen.Has(v) {
		return
	}
	l.seen.Add(v)
	l.queue = append(l.queue, v)
	if s.tracked {
		l.parents = append(l.parents, from)
	}
}

// start queues vertices in a side's first state.
func (s *Searcher) start(d *side, vertices ...uint32) {
	l := s.layer(d, d.Start)
	for _, v := range vertices {
		if s.push(l, v, parent{move: -1}); s.meter.Spend(1) {
			return
		}
	}
}

// Bytes returns the memory that the searcher keeps between questions.
func (s *Searcher) Bytes() (bytes int64) {
	for i := range s.sides {
		for _, l := range s.sides[i].layers[:min(keptLayers, len(s.sides[i].layers))] {
			bytes += dense.Bytes(l.seen) + dense.Bytes(l.queue) + dense.Bytes(l.parents)
		}
	}
	return bytes + s.walks.bytes()
}
