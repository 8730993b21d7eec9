package cover

import (
	"math/bits"
	"slices"

	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
	"github.com/lcr-adapter/lcr-adapter/core/internal/metering"
	"github.com/lcr-adapter/lcr-adapter/core/internal/search"
)

// Walker holds one goroutine's working memory for questions to any view. When its
// meter stops, a method returns early with a result that means nothing.
type Walker struct {
	meter   *metering.Meter
	pending [maxPending]set
	// prefetched receives reads whose only purpose is to start a cache miss early.
	prefetched uint64

	// queue lists the shared sets that a question has met, and met has the same.
	queue []uint32
	met   dense.Bits
	// ranges and bitmaps are the parts of the result.
	ranges  []uint64
	bitmaps []set
	// union is zero between questions.
	union dense.Bits
}

// maxPending is how many exits a pair follows before it is left to search.
const maxPending = 255

// NewWalker returns a walker that spends on meter.
func NewWalker(meter *metering.Meter) *Walker { return &Walker{meter: meter} }

// SetMeter makes the walker spend on another meter.
func (w *Walker) SetMeter(meter *metering.Meter) { w.meter = meter }

// Reach passes to out each vertex that any of the distinct sources reaches, or with backward each that reaches one.
// For a source that the view lacks, reachesItself says whether the empty walk matches. Only a listing needs out's function.
func (w *Walker) Reach(v *View, backward bool, sources []uint32, reachesItself func(uint32) bool, out *search.Output[uint32], listing bool) {
	near := dense.One(backward)
	h := &v.halves[near]
	w.begin(len(h.shared))
	for i := 0; i < len(sources) && out.Err == nil && !w.meter.Spend(1); i++ {
		if rank, has := v.ends[near].Rank(sources[i]); has {
			w.add(&h.sets, h.sources[rank].set)
		} else if reachesItself(sources[i]) {
			out.AddAll(sources[i : i+1])
		}
	}
	w.followExits(&h.sets)
	firstWord, words := w.unite(&h.sets, len(h.outputs))
	defer clear(words)
	switch {
	case words == nil:
		for i := 0; i < len(w.ranges) && out.Err == nil; i++ {
			first, end := unpack(w.ranges[i])
			out.AddAll(h.outputs[first:end])
		}
	case listing:
		list(h.outputs[64*firstWord:], words, out)
	default:
		out.Count += words.Count()
	}
}

func list(outputs []uint32, words dense.Bits, out *search.Output[uint32]) {
	var scattered [256 + 64]uint32
	filled := 0
	for i := 0; i < len(words) && out.Err == nil; i++ {
		if words[i] == ^uint64(0) {
			first := i
			for i+1 < len(words) && words[i+1] == ^uint64(0) {
				i++
			}
			out.AddAll(outputs[64*first : 64*(i+1)])
			continue
		}
		for word := words[i]; word != 0; word &= word - 1 {
			scattered[filled] = outputs[64*i+bits.TrailingZeros64(word)]
			filled++
		}
		if filled >= 256 {
			out.AddAll(scattered[:filled])
			filled = 0
		}
	}
	out.AddAll(scattered[:filled])
}

func (w *Walker) begin(shared int) {
	w.met.Clear(w.queue)
	if 64*len(w.met) < shared {
		w.met = dense.NewBits(shared)
	}
	w.queue, w.ranges, w.bitmaps = w.queue[:0], w.ranges[:0], w.bitmaps[:0]
}

// add takes a set's own positions into the result, and queues its exits.
func (w *Walker) add(all *sets, s set) {
	switch s.kind() {
	case bitmapItems:
		w.bitmaps = append(w.bitmaps, s)
	case rangeItems:
		w.ranges = append(w.ranges, all.data[s.start:][:s.count()]...)
	default:
		if s.first < s.end {
			w.ranges = append(w.ranges, pack(s.first, s.end))
		}
		for _, exit := range all.exits[s.start:][:s.count()] {
			if !w.met.Has(exit) {
				w.met.Add(exit)
				w.queue = append(w.queue, exit)
			}
		}
	}
	// Many sources can bring the same ranges again and again.
	if len(w.ranges) > maxUnmerged && len(w.ranges) > cap(w.ranges)/8*7 {
		w.merge()
		w.ranges = slices.Grow(w.ranges, len(w.ranges))
	}
	if s.kind() != bitmapItems {
		w.meter.Spend(s.count())
	}
}

const maxUnmerged = 1 << 20

func (w *Walker) followExits(all *sets) {
	for i := 0; i < len(w.queue) && !w.meter.Spend(2); i++ {
		w.add(all, all.shared[w.queue[i]])
	}
}

// merge sorts the ranges, and joins those that overlap or touch.
func (w *Walker) merge() {
	slices.Sort(w.ranges)
	w.meter.Spend(8 * len(w.ranges))
	merged := w.ranges[:min(1, len(w.ranges))]
	for _, r := range w.ranges {
		first, end := unpack(r)
		if lastFirst, lastEnd := unpack(merged[len(merged)-1]); first <= lastEnd {
			merged[len(merged)-1] = pack(lastFirst, max(end, lastEnd))
		} else {
			merged = append(merged, r)
		}
	}
	w.ranges = merged
}

// unite returns the result as part of a bitmap, which the caller must clear. If there are
// so few ranges that sorting them is quicker, it merges them and returns no words.
func (w *Walker) unite(all *sets, positions int) (firstWord int, words dense.Bits) {
	size := (positions + 63) / 64
	if len(w.bitmaps) == 0 && len(w.ranges) <= 16+size/64 {
		w.merge()
		return 0, nil
	}
	if len(w.union) < size {
		w.union = make(dense.Bits, size)
	}
	covered, low, high := 0, size, 0
	for _, r := range w.ranges {
		first, end := unpack(r)
		covered, low, high = covered+int(end-first)/64, min(low, int(first/64)), max(high, int(end+63)/64)
	}
	if covered > size+16*len(w.ranges) {
		w.merge() // Long ranges lie inside each other.
	}
	for _, r := range w.ranges {
		fill(w.union, r)
	}
	w.meter.Spend(len(w.ranges))
	// The vertices of one component have the same bitmap.
	slices.SortFunc(w.bitmaps, func(a, b set) int { return int(a.start) - int(b.start) })
	for _, s := range slices.Compact(w.bitmaps) {
		items := all.data[s.start:][:s.count()]
		w.union[items[0]:].Merge(items[1:])
		low, high = min(low, int(items[0])), max(high, int(items[0])+len(items)-1)
		if w.meter.Spend(len(items) / 4) {
			break
		}
	}
	w.meter.Spend((high - low) / 4)
	return low, w.union[low:high]
}

// fill adds a range that is not empty.
func fill(set dense.Bits, r uint64) {
	first, end := unpack(r)
	low, high := first/64, (end-1)/64
	head, tail := ^uint64(0)<<(first%64), ^uint64(0)>>(63-(end-1)%64)
	if low == high {
		set[low] |= head & tail
		return
	}
	set[low], set[high] = set[low]|head, set[high]|tail
	for i := low + 1; i < high; i++ {
		set[i] = ^uint64(0)
	}
}

// listRuns makes the ranges those of a bitmap, and reports true, unless there are more than so many.
func (w *Walker) listRuns(firstWord int, words dense.Bits, most int) bool {
	w.ranges = w.ranges[:0]
	var start uint32
	inside := uint64(0)
	for i, word := range words {
		// Each edge is a bit that differs from the one before it.
		for edges := word ^ (word<<1 | inside); edges != 0; edges &= edges - 1 {
			at := uint32(64*(firstWord+i) + bits.TrailingZeros64(edges))
			if inside ^= 1; inside == 1 {
				start = at
			} else {
				w.ranges = append(w.ranges, pack(start, at))
			}
		}
		if len(w.ranges) > most {
			return false
		}
	}
	if inside == 1 {
		w.ranges = append(w.ranges, pack(start, uint32(64*(firstWord+len(words)))))
	}
	return true
}
