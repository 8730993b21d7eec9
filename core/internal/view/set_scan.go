package view

import (
	"math/bits"

	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
	"github.com/lcr-adapter/lcr-adapter/core/internal/search"
)

// scanAfter returns how many components Reach takes from its queue before it switches to
// scanRest. By then, reading a bit for each component costs less than the work so far.
// A listing switches later than a count, since its caller may want only the first few.
func (v *View) scanAfter(listing bool) int {
	if listing {
		return 8 + len(v.nodes)/128
	}
	return 8 + len(v.nodes)/1024
}

// scanRest finishes a Reach that has output the first done components of its queue. It
// goes in topological order, so it reads the view's arrays in sequence and writes only
// to a set of bits, where a queue would miss the cache for every component.
func (w *Walker) scanRest(v *View, direction int, queue []uint32, done int, skip uint16, out *search.Output[uint32], listing bool) {
	words := (len(v.nodes) + 63) / 64
	if len(w.reached) < words {
		w.reached = dense.NewBits(len(v.nodes))
	}
	reached, edges := w.reached[:words], &v.edges[direction]
	defer clear(reached)
	// Skipping what the first hub reaches costs a read for each component. Unless
	// that is most of the view, a count is faster if it starts again and skips nothing.
	if listed := len(v.hubReach[direction]); skip != 0 && !listing && 4*listed < 3*v.Vertices() {
		out.Count -= listed
		for _, c := range queue[:done] {
			if v.nodes[c].hubs[1-direction]&skip == 0 {
				out.Count -= len(v.members.Of(c))
			}
		}
		done, skip = 0, 0
	}
	for _, c := range queue[done:] {
		reached.Add(c)
	}
	for i := range reached {
		work := 1
		if direction == down {
			i = words - 1 - i
		}
		// An edge leads to a later word or to this one.
		for taken := uint64(0); reached[i] != taken; {
			fresh := reached[i] &^ taken
			taken = reached[i]
			if skip != 0 {
				listed := v.reachedByHub(direction, i, fresh)
				fresh, taken, reached[i] = fresh&^listed, taken&^listed, taken&^listed
			}
			for fresh != 0 {
				heads := takeRun(edges, i, &fresh)
				for _, c := range heads {
					reached.Add(c)
				}
				work += len(heads)
			}
		}
		if w.meter.Spend(work) {
			return
		}
	}
	for _, c := range queue[:done] {
		reached.Remove(c)
	}
	for i, word := range reached {
		for word != 0 && out.Err == nil {
			out.AddAll(takeRun(&v.members, i, &word))
		}
	}
}

// reachedByHub returns those of the components in one word of a set that the first hub reaches.
func (v *View) reachedByHub(direction, index int, word uint64) (reached uint64) {
	for ; word != 0; word &= word - 1 {
		bit := bits.TrailingZeros64(word)
		reached |= uint64(v.nodes[64*index+bit].hubs[1-direction]&1) << bit
	}
	return reached
}

// takeRun removes the first run of consecutive keys from one word of a set, and returns their lists, which are adjacent.
func takeRun(c *lists, index int, word *uint64) []uint32 {
	carried := *word + *word&-*word
	first, end := 64*index+bits.TrailingZeros64(*word), 64*index+bits.TrailingZeros64(carried)
	*word &= carried
	return c.Items[c.Offsets[first]:c.Offsets[end]]
}
