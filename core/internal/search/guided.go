package search

import "github.com/lcr-adapter/lcr-adapter/core/internal/graph"

// Advice is what an index knows about a vertex that a search is about to expand.
type Advice uint8

// The kinds of advice.
const (
	Expand    Advice = iota
	Skip             // no walk between the two ends passes through it
	Large            // expand it, but this side will hardly run dry
	Connected        // the two ends are connected
)

// A Guide advises one search. Side 0 began at the source and side 1 at the target.
type Guide interface {
	Advise(side int, v uint32) Advice
}

// ResumeGuided goes on with advice on every vertex. It gives up rather than go
// far beyond the given work.
func (s *Searcher) ResumeGuided(work int, guide Guide) graph.Verdict {
	forward, backward := &s.sides[0], &s.sides[1]
	for end := s.meter.Total() + int64(work); ; {
		if forward.pending() == 0 || backward.pending() == 0 {
			return graph.No
		}
		side, d := 1, backward
		if forward.cost()*(1+forward.reluctance) < backward.cost()*(1+backward.reluctance) {
			side, d = 0, forward
		}
		chunk := d.queue[d.head:][:min(d.half(), touchAhead)]
		left := int(end - s.meter.Total())
		for i, v := range chunk {
			if left -= len(d.lanes[0].Of(v)) / 2; left < 0 {
				chunk = chunk[:i]
				break
			}
		}
		if len(chunk) == 0 {
			return graph.Unknown
		}
		d.head += len(chunk)
		kept := chunk[:0]
		for _, v := range chunk {
			switch guide.Advise(side, v) {
			case Connected:
				return graph.Yes
			case Large:
				d.reluctance = reluctance
				fallthrough
			case Expand:
				kept = append(kept, v)
			case Skip:
			}
		}
		if s.meter.Spend(2*len(chunk)) || s.scan(s.current, d, kept) {
			return graph.Yes
		}
	}
}

// reluctance is how many times its cost is added to a side that is large.
const reluctance = 7

// MarkLarge has the effect of the advice Large, before a vertex of the side is expanded.
func (s *Searcher) MarkLarge(side int) { s.sides[side].reluctance = reluctance }
