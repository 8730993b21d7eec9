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
	for part := range slices.Chunk(s.routes[side].of(v), cacheLine) {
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

// Probe gathers the hubs that lie ahead of the source and behind the target of
// one question. The zero value has none.
type Probe struct {
	found, followed [2]uint32
}

// Touches reports whether a side has come to a hub.
func (p *Probe) Touches(side int) bool { return p.found[side] != 0 }

// Add takes in a vertex that the search has found on one side, and reports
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
		if side = 1 - side; fresh[side] == 0 {
			side = 1 - side
		}
		hub := bits.TrailingZeros32(fresh[side])
		p.followed[side] |= 1 << hub
		p.found[side] |= s.hubsOf(side, s.hubs[hub], f, p.found[1-side])
	}
	return true
}
