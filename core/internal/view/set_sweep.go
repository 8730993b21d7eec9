package view

import (
	"math/bits"

	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
)

// sweepAfter returns how many components a walk takes from its queue before it
// sweeps. By then, reading a bit for each component costs less than it has spent.
// A listing waits longer, as whoever takes it may want only the first few.
func (v *View) sweepAfter(listing bool) int {
	if listing {
		return 8 + len(v.nodes)/128
	}
	return 8 + len(v.nodes)/1024
}

// sweepRest finishes a walk that has put out the first components of its queue. It
// goes in topological order, so it reads the view's arrays in sequence and writes only
// to a set of bits, where a queue would miss the cache for every component.
func (w *Walker) sweepRest(v *View, direction int, queue []uint32, done int, skip uint16, out *output) {
	words := (len(v.nodes) + 63) / 64
	if len(w.reached) < words {
		w.reached = dense.NewBits(len(v.nodes))
	}
	reached, edges := w.reached[:words], &v.edges[direction]
	defer clear(reached)
	// Stepping around what the first hub reaches costs a read for each component. Unless that is most of the view, a count starts afresh.
	if spread := len(v.spread[direction]); skip != 0 && out.yield == nil && 4*spread < 3*v.Vertices() {
		out.count -= spread
		for _, c := range queue[:done] {
			if v.nodes[c].hubs[1-direction]&skip == 0 {
				out.count -= len(v.members.of(c))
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
			if taken = reached[i]; skip != 0 {
				spread := v.behindHub(direction, i, fresh)
				fresh, taken, reached[i] = fresh&^spread, taken&^spread, taken&^spread
			}
			for fresh != 0 {
				heads := edges.takeRun(i, &fresh)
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
		for word != 0 && out.err == nil {
			out.add(v.members.takeRun(i, &word))
		}
	}
}

// behindHub returns those of the components in one word of a set that the first hub reaches.
func (v *View) behindHub(direction, index int, word uint64) (behind uint64) {
	for ; word != 0; word &= word - 1 {
		bit := bits.TrailingZeros64(word)
		behind |= uint64(v.nodes[64*index+bit].hubs[1-direction]&1) << bit
	}
	return behind
}

// takeRun removes the first run of consecutive keys from one word of a set, and returns their lists, which lie together.
func (c *csr) takeRun(index int, word *uint64) []uint32 {
	carried := *word + *word&-*word
	first, end := 64*index+bits.TrailingZeros64(*word), 64*index+bits.TrailingZeros64(carried)
	*word &= carried
	return c.items[c.offsets[first]:c.offsets[end]]
}
