package summary

import (
	"math/bits"
	"slices"

	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
)

// Filter is a label set in the form that routes are tested against: all ones
// for each allowed label's byte.
type Filter [routeLabels]int8

// Filter prepares probes over the allowed labels.
func (s *Summary) Filter(allowed dense.Bits) *Filter {
	f := new(Filter)
	for i, label := range s.common {
		f[i] = -int8(allowed.Bit(label))
	}
	return f
}

// hubsOf returns hubs that allowed routes join to v on that side. It stops
// reading routes once it has one of the wanted hubs.
func (s *Summary) hubsOf(side int, v uint32, f *Filter, wanted uint32) (hubs uint32) {
	const cacheLine = 64 / routeBytes
	for part := range slices.Chunk(s.routes[side].Of(v), cacheLine) {
		for i := range part {
			r := &part[i]
			hubs |= r.hubs & uint32(f[r.labels[0]]&f[r.labels[1]]&f[r.labels[2]]&f[r.labels[3]])
		}
		if hubs&wanted != 0 {
			break
		}
	}
	return hubs
}

// Probe gathers the hubs that the source of one question reaches, and those that
// reach its target. The zero value has none.
type Probe struct {
	found, followed [2]uint32
}

// FoundHub reports whether a side has found a hub.
func (p *Probe) FoundHub(side int) bool { return p.found[side] != 0 }

// Add records a vertex that the search has found on one side, and reports
// whether the hubs now join the two ends.
func (p *Probe) Add(s *Summary, side int, v uint32, f *Filter) bool {
	p.found[side] |= s.hubsOf(side, v, f, ^p.found[side]|p.found[1-side])
	if p.found[0] == 0 || p.found[1] == 0 {
		return false
	}
	for p.found[0]&p.found[1] == 0 {
		fresh := [2]uint32{p.found[0] &^ p.followed[0], p.found[1] &^ p.followed[1]}
		if fresh[0]|fresh[1] == 0 {
			return false
		}
		// The sides take turns while both have hubs to follow.
		if fresh[1-side] != 0 {
			side = 1 - side
		}
		hub := bits.TrailingZeros32(fresh[side])
		p.followed[side] |= 1 << hub
		p.found[side] |= s.hubsOf(side, s.hubs[hub], f, p.found[1-side])
	}
	return true
}
