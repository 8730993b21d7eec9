package view

import (
	"math"

	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
	"github.com/lcr-adapter/lcr-adapter/core/internal/metering"
)

// Walker holds one goroutine's working memory for questions to any view. It
// grows to the largest view it is used with and allocates nothing afterwards. When its
// meter stops, a method returns early with a result that means nothing.
type Walker struct {
	meter  *metering.Meter
	marks  []uint16
	stamp  uint16
	queues [2][]uint32
	chunk  []uint32
	// prefetched receives reads whose only purpose is to start a cache miss early.
	prefetched uint64

	// For Sweep, reachedBy has a bit for each source that reaches a component, and waiting those to expand.
	reachedBy []uint64
	waiting   dense.Bits
	// reached is for scanRest, and is empty between questions.
	reached dense.Bits
}

// NewWalker returns a walker that spends on meter.
func NewWalker(meter *metering.Meter) *Walker { return &Walker{meter: meter} }

// begin empties the queues and returns an even stamp. No component is marked with it, or with the number after it.
func (w *Walker) begin(v *View) uint16 {
	if size := len(v.nodes); len(w.marks) < size {
		w.marks, w.queues = dense.Make[uint16](size), [2][]uint32{make([]uint32, size), make([]uint32, size)}
	}
	if w.stamp == math.MaxUint16-1 {
		clear(w.marks)
		w.stamp = 0
	}
	w.stamp += 2
	w.queues[down], w.queues[up] = w.queues[down][:0], w.queues[up][:0]
	return w.stamp
}

// Mode says how a set question uses a view.
type Mode struct {
	Reversed bool // walk against the view's step
	NonEmpty bool
}

func (w Mode) direction() int { return dense.One(w.Reversed) }
