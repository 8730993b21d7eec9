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

// SetMeter makes the walker spend on another meter.
func (w *Walker) SetMeter(meter *metering.Meter) { w.meter = meter }

// Bytes returns the size of the arrays that are as long as a view.
func (w *Walker) Bytes() int64 { return int64(10*len(w.marks) + 8*len(w.reachedBy)) }

// Lacks returns what Allocate would add.
func (w *Walker) Lacks(v *View, sweep bool) int64 {
	size := len(v.nodes)
	if sweep {
		return int64(8 * size * dense.One(len(w.reachedBy) < size))
	}
	return int64(10 * size * dense.One(len(w.marks) < size))
}

// Allocate makes the arrays for a sweep of the view, or else for the other questions, unless the walker has them.
func (w *Walker) Allocate(v *View, sweep bool) {
	switch size := len(v.nodes); {
	case w.Lacks(v, sweep) == 0:
	case sweep:
		w.reachedBy, w.waiting = metering.Make[uint64](w.meter, size), dense.NewBits(size)
	default:
		w.marks, w.queues = dense.Make[uint16](size), [2][]uint32{make([]uint32, size), make([]uint32, size)}
	}
}

// begin empties the queues and returns an even stamp. No component is marked with it, or with the number after it.
func (w *Walker) begin(v *View) uint16 {
	if len(w.marks) < len(v.nodes) {
		w.Allocate(v, false)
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
