package search

import "github.com/lcr-adapter/lcr-adapter/core/internal/graph"

// Advice is what an index knows about a vertex that a search is about to expand.
type Advice uint8

// The kinds of advice.
const (
	Expand    Advice = iota
	Skip             // no walk between the two ends passes through it
	Large            // expand it, but this side is unlikely to run out of vertices
	Connected        // the two ends are connected
)

// A Guide advises one search. Side 0 began at the source and side 1 at the target.
type Guide interface {
	Advise(side int, v uint32) Advice
}

// ResumeGuided continues the search that Start began, with advice on every vertex.
// It returns Unknown rather than do much more than the given work.
func (s *Searcher) ResumeGuided(work int, guide Guide) graph.Verdict {
	forward, backward := &s.sides[0], &s.sides[1]
	for end := s.meter.Total() + int64(work); ; {
		if forward.pending() == 0 || backward.pending() == 0 {
			return graph.No
		}
		side, d := 1, backward
		if forward.cost()*(1+forward.penalty) < backward.cost()*(1+backward.penalty) {
			side, d = 0, forward
		}
		batch := d.queue[d.head:][:d.batchSize()]
		left := int(end - s.meter.Total())
		for i, v := range batch {
			left -= len(d.lanes[0].Of(v)) / 2
			if left < 0 {
				batch = batch[:i]
				break
			}
		}
		if len(batch) == 0 {
			return graph.Unknown
		}
		d.head += len(batch)
		kept := batch[:0]
		for _, v := range batch {
			switch guide.Advise(side, v) {
			case Connected:
				return graph.Yes
			case Large:
				s.MarkLarge(side)
				fallthrough
			case Expand:
				kept = append(kept, v)
			case Skip:
			}
		}
		if s.meter.Spend(2*len(batch)) || s.scan(s.current, d, kept) {
			return graph.Yes
		}
	}
}

// MarkLarge has the effect of the advice Large: ResumeGuided counts that side's cost eight times.
func (s *Searcher) MarkLarge(side int) { s.sides[side].penalty = 7 }
