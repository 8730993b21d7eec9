package search

import "slices"

// Chunk is the most vertices or pairs that one call of a yield function gets.
const Chunk = 4096

// Reach finds the vertices reached from any source, nearest first, and returns
// their number. Unless yield is nil it gets them as they are found, in chunks
// that it must not change.
func (s *Searcher) Reach(rules *Rules, sources []uint32, yield func([]uint32) error) (int, error) {
	m := &s.open
	d, starts := s.begin(m, rules)
	hops := 0
	if !rules.NonEmpty {
		starts = d
	}
	for _, v := range sources {
		if s.meter.Spend(1) {
			return 0, s.meter.Err()
		}
		starts.push(m, v)
	}
	if rules.NonEmpty {
		// A source belongs to the result only if a walk comes back to it.
		for _, v := range starts.queue[:starts.tail] {
			if m.of[v] = 0; s.meter.Spend(1) {
				return 0, s.meter.Err()
			}
		}
		for vertices := range slices.Chunk(starts.queue[:starts.tail], touchAhead) {
			if s.scan(m, d, vertices) {
				return 0, s.meter.Err()
			}
		}
		hops++
	}

	sent := 0
	send := func(atLeast int) error {
		for yield != nil && d.tail-sent >= atLeast {
			if s.meter.Stopped() {
				return s.meter.Err()
			}
			chunk := d.queue[sent:min(sent+Chunk, d.tail)]
			sent += len(chunk)
			if err := yield(slices.Clip(chunk)); err != nil {
				return err
			}
		}
		return nil
	}
	for ; d.pending() > 0 && (rules.MaxHops == 0 || hops < rules.MaxHops); hops++ {
		for end := d.tail; d.head < end; {
			if s.advance(m, d, end-d.head) {
				return 0, s.meter.Err()
			}
			if err := send(Chunk); err != nil {
				return 0, err
			}
		}
	}
	return d.tail, send(1)
}
