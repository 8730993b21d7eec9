package landmark

import (
	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
	"github.com/lcr-adapter/lcr-adapter/core/internal/metering"
)

// Walker holds one goroutine's working memory. When its meter stops, a method
// returns early with a result that means nothing.
type Walker struct {
	meter  *metering.Meter
	marked dense.Bits
	queue  []uint32
	// marksBeyondQueue is true once some marked vertices are not in the queue.
	marksBeyondQueue bool
}

// NewWalker returns a walker that spends on meter.
func NewWalker(meter *metering.Meter) *Walker { return &Walker{meter: meter} }

// SetMeter makes the walker spend on another meter.
func (w *Walker) SetMeter(meter *metering.Meter) { w.meter = meter }

// Bytes returns the size of the walker's arrays.
func (w *Walker) Bytes() int64 { return dense.Bytes(w.queue) }

// Lacks returns what Allocate would add.
func (w *Walker) Lacks(x *Index) int64 {
	return int64(4 * x.graph.Vertices * dense.One(w.marked == nil))
}

// Allocate makes the walker's arrays, unless it has them.
func (w *Walker) Allocate(x *Index) {
	if w.marked == nil {
		w.marked, w.queue = dense.NewBits(x.graph.Vertices), make([]uint32, 0, x.graph.Vertices)
	}
}

func (w *Walker) begin(x *Index) {
	switch {
	case w.marked == nil:
		w.Allocate(x)
	case w.marksBeyondQueue:
		clear(w.marked)
	default:
		w.marked.Clear(w.queue)
	}
	w.queue, w.marksBeyondQueue = w.queue[:0], false
}

func (w *Walker) push(v uint32) {
	if !w.marked.Has(v) {
		w.marked.Add(v)
		w.queue = append(w.queue, v)
	}
}

func (w *Walker) pushNeighbours(x *Index, v uint32, allowed Mask) {
	for label, neighbours := range x.graph.Out.Runs(v) {
		if x.bitOf[label]&allowed != 0 && !w.meter.Spend(len(neighbours)) {
			for _, next := range neighbours {
				w.push(next)
			}
		}
	}
}

// Reachable is the paper's Query+, which without shortcuts and reachableBy is Query.
func (w *Walker) Reachable(x *Index, allowed Mask, from, to uint32) bool {
	if t := x.tableOf(from); t != nil {
		return t.reaches(to, allowed)
	}
	w.begin(x)
	for _, l := range x.shortcutsOf(from) {
		if l.mask.within(allowed) && !w.marked.Has(l.landmark) {
			if w.ask(x.tableOf(l.landmark), allowed, to) {
				return true
			}
			w.push(l.landmark)
		}
	}
	head := len(w.queue)
	for w.push(from); head < len(w.queue) && !w.meter.Spend(1); head++ {
		v := w.queue[head]
		if v == to {
			return true
		}
		if t := x.tableOf(v); t == nil {
			w.pushNeighbours(x, v, allowed)
		} else if w.ask(t, allowed, to) {
			return true
		}
	}
	return false
}

// ask is the paper's QueryExtensive: if the landmark does not reach to, neither does anything that it reaches.
func (w *Walker) ask(t *table, allowed Mask, to uint32) bool {
	if t.reaches(to, allowed) {
		return true
	}
	for _, set := range t.reachableBy {
		if set.mask.within(allowed) {
			w.marked.Merge(set.vertices)
			w.marksBeyondQueue = true
			w.meter.Spend(len(set.vertices))
			break
		}
	}
	return false
}

// Reach is the paper's for-all query, from any of the sources. The result is
// valid until the walker's next question.
func (w *Walker) Reach(x *Index, allowed Mask, sources []uint32, nonEmpty bool) dense.Bits {
	w.begin(x)
	w.marksBeyondQueue = true
	for _, v := range sources {
		if w.meter.Spend(1) {
			break
		}
		if nonEmpty {
			w.pushNeighbours(x, v, allowed)
		} else {
			w.push(v)
		}
	}
	for head := 0; head < len(w.queue) && !w.meter.Spend(1); head++ {
		t := x.tableOf(w.queue[head])
		if t == nil {
			w.pushNeighbours(x, w.queue[head], allowed)
			continue
		}
		// A waiting vertex that this landmark reaches has nothing more to add.
		waiting := w.queue[:head+1]
		for _, v := range w.queue[head+1:] {
			if !t.reaches(v, allowed) {
				waiting = append(waiting, v)
			}
		}
		w.queue = waiting
		var member uint32
		for v := range t.reached.All() {
			if w.meter.Spend(1) {
				break
			}
			if anyWithin(t.masks.Of(member), allowed) {
				w.marked.Add(v)
			}
			member++
		}
	}
	return w.marked
}
