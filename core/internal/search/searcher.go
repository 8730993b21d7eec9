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
	"github.com/lcr-adapter/lcr-adapter/core/internal/pace"
)

// Searcher holds the working memory of searches in one graph.
type Searcher struct {
	graph *graph.Graph
	meter *pace.Meter
	// room is the number of vertices that the arrays are made for.
	room int

	open, walled marks
	current      *marks // those of the search that Start began
	sides        [2]side
	// touched receives reads whose only purpose is to start a cache miss early.
	touched uint32

	found    [touchAhead][]uint32
	gathered [gatherAtMost + 2*graph.Slack]uint32

	trail trail
	waves waves
}

// New returns a searcher that spends on meter.
func New(g *graph.Graph, meter *pace.Meter) *Searcher {
	s := &Searcher{meter: meter, room: g.Vertices}
	s.Follow(g)
	return s
}

// Follow turns to another graph, which may be patched. The arrays are kept while it fits them.
func (s *Searcher) Follow(g *graph.Graph) {
	if g.Vertices > s.room {
		*s = Searcher{meter: s.meter, room: g.Vertices + g.Vertices/8 + 1024}
	}
	s.graph = g
	s.sides[0].lanes = [2]graph.Lane{{Adjacency: &g.Out}, {Adjacency: &g.In}}
	s.sides[1].lanes = [2]graph.Lane{{Adjacency: &g.In}, {Adjacency: &g.Out}}
}

// marks remembers which vertices the current search has seen. Each search takes
// three new stamps, so nothing is cleared between searches until they run out.
type marks struct {
	of    []uint16
	floor uint16 // the forward stamp; anything lower is unseen
}

const (
	backwardStamp = 1
	avoidedStamp  = 2
	stamps        = 3
	wall          = math.MaxUint16
)

func (m *marks) avoided(v uint32) bool { return m.of[v] == m.floor+avoidedStamp }

func (m *marks) renew() {
	if m.floor >= wall-2*stamps {
		for v, mark := range m.of {
			m.of[v] = mark * uint16(dense.One(mark == wall))
		}
		m.floor = 0
	}
	m.floor += stamps
}

// side is one end of a search.
type side struct {
	queue      []uint32
	head, tail int
	own, other uint16
	reluctance int // how much dearer a guided search deems this side
	lanes      [2]graph.Lane
}

func (d *side) pending() int { return d.tail - d.head }

// takePending returns the queued vertices that are not expanded yet, and counts them as expanded.
func (d *side) takePending() []uint32 {
	pending := d.queue[d.head:d.tail]
	d.head = d.tail
	return pending
}

// push marks v and queues it, and reports true, unless it has been seen or is avoided.
func (d *side) push(m *marks, v uint32) bool {
	if m.of[v] >= m.floor {
		return false
	}
	m.of[v] = d.own
	d.queue[d.tail] = v
	d.tail++
	return true
}

func (s *Searcher) allocate(m *marks) {
	m.of = dense.Make[uint16](s.room)
	if s.sides[0].queue != nil {
		return
	}
	// The spare slots take the write that a branchless push makes before it
	// knows whether to keep it, and a source that is queued again on a cycle.
	s.sides[0].queue, s.sides[1].queue = make([]uint32, s.room+2), make([]uint32, s.room+2)
}
