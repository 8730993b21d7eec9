package summary

import (
	"math/bits"
	"slices"
)

const (
	maxHubs       = 32
	hubCandidates = 8192
)

// chooseHubs takes vertices with many labels on both sides, since those stay
// connected under most label sets. A label counts half as much for each hub
// that has it already. Otherwise all hubs would be of one sort, such as countries.
func (b *builder) chooseHubs() {
	variety := func(v uint32) int { return len(b.ports[0].Of(v)) * len(b.ports[1].Of(v)) }
	var candidates []uint32
	for v := uint32(0); int(v) < b.graph.Vertices && !b.meter.Spend(1); v++ {
		candidates = append(candidates, v)
		if len(candidates) == 2*hubCandidates || int(v) == b.graph.Vertices-1 {
			slices.SortStableFunc(candidates, func(x, y uint32) int { return variety(y) - variety(x) })
			candidates = candidates[:min(len(candidates), hubCandidates)]
		}
	}

	taken := [2][]uint8{make([]uint8, b.graph.Labels()), make([]uint8, b.graph.Labels())}
	score := func(v uint32) float64 {
		var sums [2]float64
		for side, a := range b.adjacency {
			for label, neighbours := range a.Runs(v) {
				sums[side] += float64(bits.Len(uint(len(neighbours)))) / float64(uint64(1)<<taken[side][label])
			}
		}
		return sums[0] * sums[1]
	}
	for len(b.hubs) < maxHubs && len(candidates) > 0 && !b.meter.Stopped() {
		best, most := 0, 0.0
		for i, v := range candidates {
			if own := score(v); own > most {
				best, most = i, own
			}
		}
		for side := range taken {
			for _, label := range b.ports[side].Of(candidates[best]) {
				taken[side][label]++
			}
		}
		b.hubs, candidates = append(b.hubs, candidates[best]), slices.Delete(candidates, best, best+1)
	}
}
