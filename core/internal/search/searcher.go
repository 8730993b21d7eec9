// Package search answers every kind of question from the graph alone. It is
// the fallback of each index and the baseline for their speed.
//
// A Searcher belongs to one goroutine. It allocates its arrays when it first
// needs them and nothing afterwards. When its meter stops, a method returns
// early with a result that means nothing, so callers check the meter.
package search

import (
	"math"

	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
	"github.com/lcr-adapter/lcr-adapter/core/internal/metering"
)

// Searcher holds the working memory of searches in one graph.
type Searcher struct {
	graph *graph.Graph
	meter *metering.Meter
	// capacity is the number of vertices that the arrays are made for.
	capacity int

	// blockingMarks serve the searches that have blocked vertices, which stay marked in them.
	marks, blockingMarks marks
	current              *marks // those of the search that Start began
	sides                [2]side
	// prefetched receives reads whose only purpose is to start a cache miss early.
	prefetched uint32
	// scanLane keeps here the words of a batch of vertices, and the neighbours that it has not visited yet.
	batchWords [prefetchBatch][]uint32
	gathered   [gatherAtMost + 2*graph.Slack]uint32

	// parents holds, for Witness, how the search came to each vertex that it has marked.
	parents []parent
	// bits holds the state of each vertex in a Sweep, and reached lists those whose state is not zero.
	bits    []sourceBits
	reached []uint32
}

// New returns a searcher that spends on meter.
func New(g *graph.Graph, meter *metering.Meter) *Searcher {
	s := &Searcher{meter: meter, capacity: g.Vertices}
	s.SetGraph(g)
	return s
}

// SetGraph switches to another graph, which may be patched. The arrays are kept while it fits them.
func (s *Searcher) SetGraph(g *graph.Graph) {
	if g.Vertices > s.capacity {
		*s = Searcher{meter: s.meter, capacity: g.Vertices + g.Vertices/8 + 1024}
	}
	s.graph = g
	s.sides[0].lanes = [2]lane{{Adjacency: &g.Out}, {Adjacency: &g.In}}
	s.sides[1].lanes = [2]lane{{Adjacency: &g.In}, {Adjacency: &g.Out}}
}

// marks remembers which vertices the current search has seen. Each search takes
// three new stamps (forward, backward, avoided), so nothing is cleared until they run out.
type marks struct {
	of    []uint16
	floor uint16 // the forward stamp; anything lower is unseen
	// blocked identifies the set whose vertices have blockedMark.
	blocked *uint64
}

const (
	avoidedStamp = 2
	stamps       = 3
	blockedMark  = math.MaxUint16 // outlasts every search
)

func (m *marks) avoided(v uint32) bool { return m.of[v] == m.floor+avoidedStamp }

// side is one end of a search.
type side struct {
	queue              []uint32
	head, tail         int
	ownMark, otherMark uint16
	penalty            int     // how many more times a guided search counts this side's cost
	lanes              [2]lane // for the step's forward labels, and for its backward ones
}

// lane is one direction of the graph with the labels allowed in it, which are nil if it is unused.
type lane struct {
	*graph.Adjacency
	allowed dense.Bits
}

func (d *side) pending() int { return d.tail - d.head }

// takePending returns the queued vertices that are not expanded yet, and counts them as expanded.
func (d *side) takePending() []uint32 {
	pending := d.queue[d.head:d.tail:d.tail]
	d.head = d.tail
	return pending
}

// push marks v and queues it, and reports true, unless it has been seen or is avoided.
func (d *side) push(m *marks, v uint32) bool {
	if m.of[v] >= m.floor {
		return false
	}
	m.of[v] = d.ownMark
	d.queue[d.tail] = v
	d.tail++
	return true
}
