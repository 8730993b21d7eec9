package product

import (
	"fmt"

	"github.com/lcr-adapter/lcr-adapter/core/internal/automaton"
	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
	"github.com/lcr-adapter/lcr-adapter/core/internal/metering"
	"github.com/lcr-adapter/lcr-adapter/core/internal/search"
)

// A Graph is the part of a product that lies on some matching walk, with its nodes numbered from 0.
// It leaves out the vertices that have no edge of the path, since only the empty walk can touch them.
type Graph struct {
	// Arcs lists the nodes to which each leads.
	Arcs dense.Lists[uint32]
	// Ends has the vertices that are there in the start state, and in the end state.
	// The node of one is its rank in that set, plus the same entry of First.
	Ends  [2]dense.Ranked
	First [2]uint32
}

const smallSize, sizeFactor, maxSize = 1 << 20, 4, 1 << 29

// Materialise returns the product of a flat graph and an automaton. It stops the meter, and returns
// nil, if that has more nodes and arcs than sizeFactor times the graph's vertices and edges, beyond smallSize.
func Materialise(meter *metering.Meter, g *graph.Graph, a *automaton.Automaton, within func(graph.Edge) bool) *Graph {
	s, side := New(meter), &a.Sides[0]
	s.begin(g, &Rules{Sides: [2]*automaton.Side{side, &a.Sides[1]}, MaxHops: search.Unbounded, Within: within}, false)
	useful := s.usefulNodes(touched(meter, g, a, within))
	if meter.Stopped() {
		return nil
	}
	first := make([]int, len(useful)+1)
	for state := range useful {
		first[state+1] = first[state] + useful[state].Count()
	}
	nodes, arcCount := first[len(useful)], 0
	eachArc := func(visit func(from, to uint32)) bool {
		for i := range side.Moves {
			move := &side.Moves[i]
			from, heads := uint32(first[move.From]), useful[move.To]
			for v := range useful[move.From].All() {
				for _, w := range arcs(g, within, move, v) {
					if rank, has := heads.Rank(w); has {
						visit(from, uint32(first[move.To])+rank)
					}
					meter.Spend(1)
				}
				if from++; meter.Spend(1) {
					return false
				}
			}
		}
		return true
	}
	eachArc(func(uint32, uint32) { arcCount++ })
	if most := min(smallSize+sizeFactor*(g.Vertices+g.Edges), maxSize); nodes+arcCount > most {
		meter.Stop(fmt.Errorf("%w: the view of this path would index %d nodes and arcs, and the limit for this graph is %d", automaton.ErrTooLarge, nodes+arcCount, most))
	}
	if !meter.Afford(4 * (nodes + arcCount)) {
		return nil
	}
	p := &Graph{Ends: [2]dense.Ranked{useful[side.Start], useful[side.End]}, First: [2]uint32{uint32(first[side.Start]), uint32(first[side.End])}}
	p.Arcs = dense.Collect(nodes, func(c *dense.Collector) bool { return eachArc(c.Add) })
	if meter.Stopped() {
		return nil
	}
	return p
}

// touched lists the ends of the edges that a hop may follow.
func touched(meter *metering.Meter, g *graph.Graph, a *automaton.Automaton, within func(graph.Edge) bool) []uint32 {
	ends := dense.NewBits(g.Vertices)
	for label := range uint32(g.Labels()) {
		if g.LabelEdges[label] == 0 || !a.Uses(label) {
			continue
		}
		for _, tail := range g.Tails.Of(label) {
			for own, heads := range g.Out.Runs(tail) {
				if own > label || meter.Spend(1) {
					break
				}
				for i := 0; own == label && i < len(heads); i++ {
					if within == nil || within(graph.Edge{From: tail, Label: label, To: heads[i]}) {
						ends.Add(tail)
						ends.Add(heads[i])
					}
				}
			}
		}
	}
	list := make([]uint32, 0, ends.Count())
	for v := range ends.All() {
		list = append(list, v)
	}
	return list
}

// usefulNodes returns, for each state, the vertices that lie there on a walk between two of the given ones.
func (s *Searcher) usefulNodes(vertices []uint32) []dense.Ranked {
	ignore := func(int, []uint32) bool { return false }
	for end := range s.sides {
		d := &s.sides[end]
		s.start(d, vertices...)
		for over := s.settle(d, ignore); !over && s.pending(d) > 0; {
			over = s.expand(d, ignore)
		}
		for _, state := range d.used {
			d.layers[state].queue = nil
		}
	}
	useful := make([]dense.Ranked, s.sides[0].States())
	for state := range useful {
		if forward, backward := &s.sides[0].layers[state], &s.sides[1].layers[state]; forward.ready && backward.ready {
			for i, word := range backward.seen {
				forward.seen[i] &= word
			}
			useful[state] = dense.NewRanked(forward.seen)
		}
	}
	return useful
}
