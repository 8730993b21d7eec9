package search

import (
	"unsafe"

	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
	"github.com/lcr-adapter/lcr-adapter/core/internal/metering"
)

// Arrays says what a question needs of a Searcher. Every kind includes ForSearch.
type Arrays uint8

// The kinds of question.
const (
	ForSearch Arrays = iota
	ForWitness
	ForSweep
)

// The bytes of each array for one vertex.
const markBytes, queueBytes, parentBytes, sweepBytes = 2, 2 * 4, 12, 24 + 4

// What one question needs for each vertex at most, and if it does without a sweep.
const (
	MostBytes  = markBytes + queueBytes + sweepBytes
	LeastBytes = markBytes + queueBytes + parentBytes
)

// SetMeter makes the searcher spend on another meter.
func (s *Searcher) SetMeter(meter *metering.Meter) { s.meter = meter }

// Reserve makes a searcher without arrays fit so many vertices.
func (s *Searcher) Reserve(vertices int) { s.capacity = max(s.capacity, vertices) }

// SwapArrays exchanges the arrays with another searcher, unless those of one are too short for the other's graph.
func (s *Searcher) SwapArrays(other *Searcher) {
	if min(s.capacity, other.capacity) < max(s.graph.Vertices, other.graph.Vertices) {
		return
	}
	own, others := s.graph, other.graph
	*s, *other = *other, *s
	s.SetGraph(own)
	other.SetGraph(others)
}

// Bytes returns the size of the arrays that the searcher has.
func (s *Searcher) Bytes() int64 {
	return int64(markBytes*(len(s.marks.of)+len(s.blockingMarks.of)) + queueBytes*len(s.sides[0].queue) + parentBytes*len(s.parents) + sweepBytes*len(s.bits))
}

// Lacks returns what Allocate would add.
func (s *Searcher) Lacks(arrays Arrays, blocked dense.Bits) int64 {
	return int64(s.capacity * (markBytes*dense.One(s.marks.of == nil) + queueBytes*dense.One(s.sides[0].queue == nil) +
		markBytes*dense.One(blocked != nil && s.blockingMarks.of == nil) +
		parentBytes*dense.One(arrays == ForWitness && s.parents == nil) + sweepBytes*dense.One(arrays == ForSweep && s.bits == nil)))
}

// Allocate makes the arrays for a kind of question, unless the searcher has them. Blocked is as for Start.
// A question does this itself, so it is only for a caller who must know when memory is taken.
func (s *Searcher) Allocate(arrays Arrays, blocked dense.Bits) {
	if s.marks.of == nil {
		s.allocateMarks(&s.marks, nil)
	}
	if blocked != nil && s.blockingMarks.of == nil {
		s.allocateMarks(&s.blockingMarks, blocked)
	}
	switch {
	case arrays == ForWitness && s.parents == nil:
		s.parents = metering.Make[parent](s.meter, s.capacity)
	case arrays == ForSweep && s.bits == nil:
		s.bits, s.reached = metering.Make[sourceBits](s.meter, s.capacity), metering.Make[uint32](s.meter, s.capacity)[:0]
	}
}

func (s *Searcher) allocateMarks(m *marks, blocked dense.Bits) {
	if m.of == nil {
		m.of = dense.Make[uint16](s.capacity)
	} else {
		clear(m.of)
	}
	m.blocked = unsafe.SliceData(blocked)
	for v := range blocked.All() {
		m.of[v] = blockedMark
	}
	if s.sides[0].queue != nil {
		return
	}
	// The spare slots take the write that a branchless push makes before it
	// knows whether to keep it, and a source that is queued again on a cycle.
	s.sides[0].queue, s.sides[1].queue = make([]uint32, s.capacity+2), make([]uint32, s.capacity+2)
}
