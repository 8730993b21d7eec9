package product

import (
	"iter"
	"slices"

	"github.com/lcr-adapter/lcr-adapter/core/internal/automaton"
	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
)

const (
	// prefetchBatch is how many queued vertices have their edges fetched together.
	prefetchBatch = 16
	// gatherAtMost is how many neighbours wait before they are visited. It is a power of two.
	gatherAtMost = 64
	// A node takes so many bytes in a queue that has room to grow, and so many more if it is tracked.
	nodeBytes, parentBytes = 6, 18
)

func adjacency(g *graph.Graph, move *automaton.Move) *graph.Adjacency {
	if move.Against {
		return &g.In
	}
	return &g.Out
}

// edgeOf returns the edge that a move follows from v to w, as the graph stores it.
func edgeOf(move *automaton.Move, v, label, w uint32) graph.Edge {
	if move.Against {
		v, w = w, v
	}
	return graph.Edge{From: v, Label: label, To: w}
}

// arcs yields the label and the far end of each edge that a move may follow from v. A move that stays yields v itself.
func arcs(g *graph.Graph, within func(graph.Edge) bool, move *automaton.Move, v uint32) iter.Seq2[uint32, uint32] {
	return func(yield func(label, w uint32) bool) {
		if move.Labels == nil {
			if move.Test == nil || move.Test.Holds(g, v) {
				yield(0, v)
			}
			return
		}
		lane := adjacency(g, move)
		for words := lane.Current(v); len(words) > 0; {
			label, neighbours, rest := lane.Split(words)
			for i := 0; i < len(neighbours) && move.Labels.Has(label); i++ {
				if w := neighbours[i]; (within == nil || within(edgeOf(move, v, label, w))) && !yield(label, w) {
					return
				}
			}
			words = rest
		}
	}
}

// advance makes a move from the next vertices of its state's queue, up to the index end and no more than a batch.
// It returns the vertices that are new in the move's target state, and whether the search must stop.
func (s *Searcher) advance(d *side, index, end int) (fresh []uint32, stop bool) {
	move, first := &d.Moves[index], d.heads[index]
	end = min(end, first+prefetchBatch)
	vertices, target := d.layers[move.From].queue[first:end], s.layer(d, move.To)
	d.heads[index] = end
	before := len(target.queue)
	switch from := (parent{move: int32(index), index: uint32(first)}); {
	case move.Labels == nil:
		s.stay(move.Test, target, vertices, from)
	case s.rules.Within != nil:
		s.followEach(move, target, vertices, from)
	case s.tracked:
		s.followRuns(move, target, vertices, from)
	default:
		s.scan(adjacency(s.graph, move), move.Labels, target, vertices)
	}
	fresh = target.queue[before:]
	s.take(len(fresh) * (nodeBytes + parentBytes*dense.One(s.tracked)))
	return fresh, s.meter.Spend(2 * len(vertices))
}

// stay and the two functions after it take the parent for the first of the vertices.
func (s *Searcher) stay(test *automaton.Test, target *layer, vertices []uint32, from parent) {
	if test != nil && len(test.Objects) > 0 {
		s.fetch(&s.graph.Out, vertices)
	}
	for _, v := range vertices {
		if test == nil || test.Holds(s.graph, v) {
			s.push(target, v, from)
		}
		from.index++
	}
}

func (s *Searcher) followRuns(move *automaton.Move, target *layer, vertices []uint32, from parent) {
	lane := adjacency(s.graph, move)
	for _, words := range s.fetch(lane, vertices) {
		for len(words) > 0 {
			label, neighbours, rest := lane.Split(words)
			if words = rest; !move.Labels.Has(label) {
				continue
			}
			from.label = label
			stop := s.visit(target, neighbours)
			for len(target.parents) < len(target.queue) {
				target.parents = append(target.parents, from)
			}
			if stop {
				return
			}
		}
		from.index++
	}
}

func (s *Searcher) followEach(move *automaton.Move, target *layer, vertices []uint32, from parent) {
	s.fetch(adjacency(s.graph, move), vertices)
	for _, v := range vertices {
		for label, w := range arcs(s.graph, s.rules.Within, move, v) {
			from.label = label
			if s.push(target, w, from); s.meter.Spend(1) {
				return
			}
		}
		from.index++
	}
}

// fetch returns the words of each vertex.
func (s *Searcher) fetch(lane *graph.Adjacency, vertices []uint32) [][]uint32 {
	batch := s.batchWords[:len(vertices)]
	s.prefetched = lane.Fetch(vertices, batch)
	return batch
}

// scan has the shape of search.Searcher.scanLane, for the same reason: it copies each short run
// as a block of fixed size, with no branch on its length or label, and visits them all in one loop.
func (s *Searcher) scan(lane *graph.Adjacency, allowed dense.Bits, target *layer, vertices []uint32) {
	shift := lane.Shift & 31
	filled, runs, countMask := 0, 0, uint32(1)<<shift-1
	for _, words := range s.fetch(lane, vertices) {
		for at := 0; at < len(words); runs++ {
			run := (*[1 + graph.Slack]uint32)(words[at : at+1+graph.Slack])
			count := 1 + int(run[0]&countMask)
			kept := count & -int(allowed.Bit(run[0]>>shift))
			*(*[graph.Slack]uint32)(s.gathered[filled&(gatherAtMost-1):]) = [graph.Slack]uint32(run[1:])
			var full []uint32
			if kept > graph.Slack {
				full = words[at+1 : at+1+kept]
			} else if filled += kept; filled >= gatherAtMost {
				full, filled = s.gathered[:filled], 0
			}
			if full != nil && s.visit(target, full) {
				return
			}
			at += 1 + count
		}
	}
	s.visit(target, s.gathered[:filled])
	s.meter.Spend(runs)
}

// visit queues the new neighbours, and reports whether the meter has stopped. Whether one is new cannot be
// predicted, so each is written to the queue, and the tail moves only past a new one.
func (s *Searcher) visit(l *layer, neighbours []uint32) bool {
	tail, seen := len(l.queue), l.seen
	queue := slices.Grow(l.queue, len(neighbours))[:tail+len(neighbours)]
	for _, w := range neighbours {
		word := seen[w/64]
		seen[w/64], queue[tail] = word|1<<(w%64), w
		tail += int(^word >> (w % 64) & 1)
	}
	l.queue = queue[:tail]
	return s.meter.Spend(len(neighbours))
}
