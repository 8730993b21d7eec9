package view

import (
	"math"

	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
	"github.com/lcr-adapter/lcr-adapter/core/internal/pace"
)

// Walker holds one goroutine's working memory for questions to any view. It
// grows to the largest view it meets and allocates nothing afterwards. When its
// meter stops, a method returns early with a result that means nothing.
type Walker struct {
	meter  *pace.Meter
	marks  []uint16
	stamp  uint16
	queues [2][]uint32
	chunk  []uint32
	// touched receives reads whose only purpose is to start a cache miss early.
	touched uint64

	reachedBy []uint64
	waiting   dense.Bits
	// reached is empty between questions.
	reached dense.Bits
}

// NewWalker returns a walker that spends on meter.
func NewWalker(meter *pace.Meter) *Walker { return &Walker{meter: meter} }

// begin empties the queues and returns an even stamp. It and the next mark no component yet.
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

// Way says how a set question uses a view.
type Way struct {
	Reversed bool // walk against the view's step
	NonEmpty bool
}

func (w Way) direction() int { return dense.One(w.Reversed) }
