package summary

import (
	"math/bits"
	"slices"

	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
)

const maxHubs = 64

// find returns the port of v with the label.
func (p *ports) find(v, label uint32) (port uint32, found bool) {
	at, found := slices.BinarySearch(p.labels[p.offsets[v]:p.offsets[v+1]], label)
	return p.offsets[v] + uint32(at), found
}

// chooseHubs takes the vertices with most labels on both sides, since those
// stay connected under most label sets.
func (b *builder) chooseHubs() {
	for v := uint32(0); int(v) < b.graph.Vertices && !b.meter.Spend(1); v++ {
		b.hubs = dense.KeepBest(b.hubs, maxHubs, v, b.variety)
	}
}

// markHubs spreads each hub's bit from port to port along single labels.
func (b *builder) markHubs() {
	b.chooseHubs()
	type wave struct {
		vertex, label uint32
		hubs          uint64
	}
	for side := range b.ports {
		own, opposite := &b.ports[side], &b.ports[1-side]
		var queue []wave
		for i, hub := range b.hubs {
			for _, label := range opposite.labels[opposite.offsets[hub]:opposite.offsets[hub+1]] {
				queue = append(queue, wave{hub, label, 1 << i})
			}
		}
		// A port waits in the queue once, with all the bits that it has by its turn.
		waiting := dense.NewBits(len(own.labels))
		for ; len(queue) > 0 && !b.meter.Spend(4); queue = queue[1:] {
			w := queue[0]
			if port, found := own.find(w.vertex, w.label); found {
				w.hubs |= own.hubs[port]
				waiting.Remove(port)
			}
			through, found := opposite.find(w.vertex, w.label)
			if !found {
				continue
			}
			b.eachNeighbour(1-side, w.vertex, through, func(v uint32) {
				if port, _ := own.find(v, w.label); w.hubs&^own.hubs[port] != 0 {
					if own.hubs[port] |= w.hubs; !waiting.Has(port) {
						waiting.Add(port)
						queue = append(queue, wave{vertex: v, label: w.label})
					}
				}
			})
		}
	}
}

// hubsOf returns the hubs that one allowed label joins to v on that side.
func (s *Summary) hubsOf(side int, v uint32, allowed dense.Bits) (hubs uint64) {
	p := &s.ports[side]
	first, end := p.offsets[v], p.offsets[v+1]
	theirs := p.hubs[first:end]
	for i, label := range p.labels[first:end] {
		hubs |= theirs[i] & -allowed.Bit(label)
	}
	return hubs
}

// Probe gathers the hubs that lie ahead of the source and behind the target of
// one question. The zero value has none.
type Probe struct {
	found, followed [2]uint64
}

// Touches reports whether a side has come to a hub.
func (p *Probe) Touches(side int) bool { return p.found[side] != 0 }

// Add takes in a vertex that the search has found on one side, and reports
// whether the hubs now join the two ends.
func (p *Probe) Add(s *Summary, side int, v uint32, allowed dense.Bits) bool {
	p.found[side] |= s.hubsOf(side, v, allowed)
	if p.found[0] == 0 || p.found[1] == 0 {
		return false
	}
	for p.found[0]&p.found[1] == 0 {
		fresh := [2]uint64{p.found[0] &^ p.followed[0], p.found[1] &^ p.followed[1]}
		if fresh[0]|fresh[1] == 0 {
			return false
		}
		if side = 1 - side; fresh[side] == 0 {
			side = 1 - side
		}
		hub := bits.TrailingZeros64(fresh[side])
		p.followed[side] |= 1 << hub
		p.found[side] |= s.hubsOf(side, s.hubs[hub], allowed)
	}
	return true
}
