package product

import (
	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
	"github.com/lcr-adapter/lcr-adapter/core/internal/search"
)

// A watcher is told of the vertices that are new in a state, and reports whether the search is over.
type watcher func(state int, fresh []uint32) (stop bool)

// settle makes every move that stays on its vertex, which adds nothing to the depth. It reports whether the search is over.
func (s *Searcher) settle(d *side, watch watcher) bool {
	for moved := true; moved; {
		moved = false
		for i := 0; i < len(d.used); i++ {
			state := d.used[i]
			for index := d.First[state]; index < d.First[state+1]; index++ {
				for move := &d.Moves[index]; move.Labels == nil && d.heads[index] < len(d.layers[state].queue); moved = true {
					if fresh, stop := s.advance(d, index, len(d.layers[state].queue)); stop || watch(move.To, fresh) {
						return true
					}
				}
			}
		}
		if s.meter.Spend(len(d.used)) {
			return true
		}
	}
	return false
}

// expand takes a settled side one level deeper, and reports whether the search is over.
func (s *Searcher) expand(d *side, watch watcher) bool {
	d.depth++
	used := d.used
	for _, state := range used {
		d.layers[state].frontier = len(d.layers[state].queue)
	}
	for _, state := range used {
		for index, end := d.First[state], d.layers[state].frontier; index < d.First[state+1]; index++ {
			for d.heads[index] < end {
				if fresh, stop := s.advance(d, index, end); stop || watch(d.Moves[index].To, fresh) {
					return true
				}
			}
		}
	}
	return s.settle(d, watch)
}

// pending returns about how much work a side's next level is, or 0 if it has none.
func (s *Searcher) pending(d *side) (work int) {
	for _, state := range d.used {
		for index := d.First[state]; index < d.First[state+1]; index++ {
			work += s.cost(d, index)
		}
	}
	return work
}

// cost estimates the work that a move has left, from the length of its queue and the edges of its next vertex.
// So a hub is not expanded while something cheaper may still end the search. It is 0 if the move has none.
func (s *Searcher) cost(d *side, index int) int {
	const wordsPerVertex = 16
	move := &d.Moves[index]
	queue := d.layers[move.From].queue[d.heads[index]:]
	if len(queue) == 0 || move.Labels == nil {
		return len(queue)
	}
	cost := wordsPerVertex * len(queue)
	// For an estimate, the edges before any patch will do.
	if v, offsets := int(queue[0]), adjacency(s.graph, move).Offsets; v+1 < len(offsets) {
		cost += int(offsets[v+1] - offsets[v])
	}
	return cost
}

// spread is a breadth-first search from the sources. It passes to found the vertices that are new in the end
// state, which are the last of that layer's queue, until found returns false.
func (s *Searcher) spread(sources []uint32, found func(fresh []uint32) bool) {
	d := &s.sides[0]
	watch := func(state int, fresh []uint32) bool { return state == d.End && len(fresh) > 0 && !found(fresh) }
	s.start(d, sources...)
	over := s.meter.Spend(0) || watch(d.Start, d.layers[d.Start].queue) || s.settle(d, watch)
	for !over && d.depth < s.rules.MaxHops && s.pending(d) > 0 {
		over = s.expand(d, watch)
	}
}

// Reach passes to out each vertex that any source reaches, nearest first. For a caller that may
// stop early, it flushes out at the first result, and then whenever there are four times as many.
func (s *Searcher) Reach(g *graph.Graph, rules *Rules, sources []uint32, out *search.Output[uint32]) {
	s.begin(g, rules, false)
	defer s.end()
	flushed := 0
	s.spread(sources, func(fresh []uint32) bool {
		out.AddAll(fresh)
		if out.Count >= 4*flushed {
			flushed, out.Err = out.Count, out.Finish()
		}
		return out.Err == nil
	})
}

// Tree calls visit for each vertex that Reach would find, with the length and the last edge
// of a shortest walk to it. It stops when visit returns false.
func (s *Searcher) Tree(g *graph.Graph, rules *Rules, sources []uint32, visit func(v uint32, depth int, last graph.Edge) bool) {
	s.begin(g, rules, true)
	defer s.end()
	d := &s.sides[0]
	s.spread(sources, func(fresh []uint32) bool {
		first := len(d.layers[d.End].queue) - len(fresh)
		for i, v := range fresh {
			last, _, _ := d.lastEdge(node{d.End, first + i})
			if !visit(v, d.depth, last) {
				return false
			}
		}
		return true
	})
}

// A node is an entry in the queue of a state.
type node struct{ state, index int }

// lastEdge returns the edge over which a tracked side came to a node, and the node before that edge. A start has none.
func (d *side) lastEdge(at node) (edge graph.Edge, before node, has bool) {
	v := d.layers[at.state].queue[at.index]
	for {
		p := d.layers[at.state].parents[at.index]
		if p.move < 0 {
			return graph.Edge{}, at, false
		}
		move := &d.Moves[p.move]
		at = node{move.From, int(p.index)}
		if move.Labels != nil {
			return edgeOf(move, d.layers[at.state].queue[at.index], p.label, v), at, true
		}
	}
}

// appendWalk appends the edges that lead from a node back to its side's start.
func (d *side) appendWalk(walk []graph.Edge, at node) []graph.Edge {
	for {
		edge, before, has := d.lastEdge(at)
		if !has {
			return walk
		}
		walk, at = append(walk, edge), before
	}
}

// Walks calls found with a shortest walk to each of so many targets that the source reaches, until found
// returns false. The walk's edges go from the target back to the source, and are valid during the call.
func (s *Searcher) Walks(
	g *graph.Graph, rules *Rules, source uint32, isTarget func(uint32) bool, targets int, found func(target uint32, backwards []graph.Edge) bool,
) {
	s.begin(g, rules, true)
	defer s.end()
	d := &s.sides[0]
	var walk []graph.Edge
	s.spread([]uint32{source}, func(fresh []uint32) bool {
		first := len(d.layers[d.End].queue) - len(fresh)
		for i, v := range fresh {
			if !isTarget(v) {
				continue
			}
			walk, targets = d.appendWalk(walk[:0], node{d.End, first + i}), targets-1
			if s.meter.Spend(len(walk)) || !found(v, walk) {
				return false
			}
		}
		return targets > 0
	})
}
