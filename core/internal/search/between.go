package search

import (
	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
	"github.com/lcr-adapter/lcr-adapter/core/internal/pace"
)

// Width is how many sources one sweep serves: one for each bit of a word.
const Width = 64

// wave is the state of a vertex in a sweep, with a bit for each source.
type wave struct {
	seen    uint64
	arrived [2]uint64 // at the last level and at the next, by parity
}

type waves struct {
	of      []wave
	touched []uint32 // the vertices with a bit seen
}

// Sweep runs the searches from up to Width sources at once, sharing each read
// of an edge among those that come to it at the same level. It then calls
// found for each of targets that some reach, with their bits.
func (s *Searcher) Sweep(rules *Rules, sources []uint32, targets dense.Bits, found func(target uint32, sources uint64) error) error {
	w := &s.waves
	if w.of == nil {
		*w = waves{pace.Make[wave](s.meter, s.room), pace.Make[uint32](s.meter, s.room)[:0]}
	}
	defer s.calm()
	if s.meter.Err() != nil {
		return s.meter.Err()
	}

	var l levels
	reached := s.startFrom(&l, rules, sources)
	for i, v := range sources {
		if !s.open.avoided(v) {
			w.of[v].arrived[0] = 1 << i
		}
	}
	for _, v := range reached {
		w.of[v].seen = w.of[v].arrived[0]
	}
	w.touched = append(w.touched, reached...)
	for l.next() {
		// A vertex is queued again at each level at which another source arrives.
		l.emptyQueue()
		for _, v := range l.frontier {
			s.spread(l.side, v, (l.depth-1)&1)
			if s.meter.Spend(2) {
				return s.meter.Err()
			}
		}
	}
	for _, v := range w.touched {
		if s.meter.Spend(1) {
			return s.meter.Err()
		}
		if targets.Has(v) {
			if err := found(v, w.of[v].seen); err != nil {
				return err
			}
		}
	}
	return nil
}

// calm wipes the waves. After a cancellation it drops them instead, which is quicker.
func (s *Searcher) calm() {
	w := &s.waves
	for i := 0; i < len(w.touched) && !s.meter.Spend(1); i++ {
		w.of[w.touched[i]] = wave{}
	}
	if w.touched = w.touched[:0]; s.meter.Err() != nil {
		*w = waves{}
	}
}

// spread passes the bits that just arrived at v on to its neighbours, and
// queues those that had got none at this level.
func (s *Searcher) spread(d *side, v uint32, parity int) {
	m, w := &s.open, &s.waves
	arrived := w.of[v].arrived[parity]
	w.of[v].arrived[parity] = 0
	for _, neighbours := range s.runs(d, v) {
		for _, u := range neighbours {
			at := &w.of[u]
			fresh := arrived &^ at.seen
			if fresh == 0 || m.avoided(u) {
				continue
			}
			if at.seen == 0 {
				w.touched = append(w.touched, u)
			}
			if at.arrived[1-parity] == 0 {
				d.queue[d.tail] = u
				d.tail++
			}
			at.seen |= fresh
			at.arrived[1-parity] |= fresh
		}
	}
}
