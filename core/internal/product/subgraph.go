package product

import (
	"math"

	"github.com/lcr-adapter/lcr-adapter/core/internal/automaton"
	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
)

// Ends says which walks a subgraph is made of, beside the rules.
type Ends struct {
	// IsTarget is nil if a walk may end anywhere. Otherwise Targets is how many vertices it holds for.
	IsTarget func(uint32) bool
	Targets  int
	// Shortest keeps only the shortest walks from each source to each end.
	Shortest bool
}

// walks is the part of a product graph that a search has reached, with its arcs. Unlike the
// layers of a side, it can find a node again, and so can be read backwards.
type walks struct {
	// index has, for each state and vertex, the place of that node plus 1. Its pages are made as they are needed.
	index      [][]*[indexPage]int32
	indexBytes int64
	nodes      []walkNode
	arcs       []walkArc
}

type walkNode struct {
	vertex uint32
	state  int32
	// depth is the length of a shortest walk to the node, and rest that of a shortest from it to an end.
	depth, rest int32
	// lastArc is the last that was found to enter the node, or -1.
	lastArc int32
}

type walkArc struct {
	from, move int32
	label      uint32
	// earlier is the arc that was found before this one to enter the same node, or -1.
	earlier int32
}

const (
	// These are about what a node, an arc and a remembered edge take, in tables that have room to grow.
	walkNodeBytes, walkArcBytes, edgeBytes = 30, 24, 24
	// keptWalkBytes bounds the tables that are kept for the next question.
	keptWalkBytes = 4 << 20
	indexPage     = 256
	noEnd         = math.MaxInt32
)

// Subgraph calls found for each edge that lies on a matching walk from a source, once, until found returns false.
func (s *Searcher) Subgraph(g *graph.Graph, rules *Rules, sources []uint32, ends Ends, found func(graph.Edge) bool) {
	s.begin(g, rules, false)
	defer s.end()
	// One move meets an edge once in a search. Only with more must the edges be remembered.
	side, stopped := rules.Sides[0], false
	var given map[graph.Edge]bool
	if len(side.Moves) > 1 || ends.Shortest && len(sources) > 1 {
		given = map[graph.Edge]bool{}
	}
	once := func(edge graph.Edge) bool {
		if given[edge] {
			return true
		}
		if given != nil {
			given[edge] = true
			s.take(edgeBytes)
		}
		stopped = !found(edge)
		return !stopped
	}
	avoided := make(map[uint32]bool, len(rules.Avoid))
	for _, v := range rules.Avoid {
		avoided[v] = true
	}
	e := explorer{Searcher: s, walks: &s.walks, side: side, ends: ends, avoided: avoided, found: once}
	for len(sources) > 0 && !stopped && !s.meter.Spend(1) {
		batch := sources
		if ends.Shortest {
			batch = sources[:1]
		}
		s.taken = int64(edgeBytes*len(given)) + s.walks.indexBytes
		if e.explore(batch) {
			e.collect()
		}
		s.walks.reset()
		sources = sources[len(batch):]
	}
	if s.walks.bytes() > keptWalkBytes {
		s.walks = walks{}
	}
}

// reset takes time in proportion to the nodes.
func (w *walks) reset() {
	for _, n := range w.nodes {
		w.index[n.state][n.vertex/indexPage][n.vertex%indexPage] = 0
	}
	w.nodes, w.arcs = w.nodes[:0], w.arcs[:0]
}

func (w *walks) bytes() int64 { return w.indexBytes + dense.Bytes(w.nodes) + dense.Bytes(w.arcs) }

// slot returns where the index holds a node.
func (e *explorer) slot(v uint32, state int) *int32 {
	if state >= len(e.index) {
		e.index = append(e.index, make([][]*[indexPage]int32, state+1-len(e.index))...)
	}
	bytes := 0
	if pages := e.graph.Vertices/indexPage + 1; len(e.index[state]) < pages {
		e.index[state], bytes = append(e.index[state], make([]*[indexPage]int32, pages-len(e.index[state]))...), 8*pages
	}
	page := &e.index[state][v/indexPage]
	if *page == nil {
		*page, bytes = new([indexPage]int32), bytes+4*indexPage
	}
	if bytes > 0 {
		e.indexBytes += int64(bytes)
		e.take(bytes)
	}
	return &(*page)[v%indexPage]
}

// An explorer finds the edges of one Subgraph.
type explorer struct {
	*Searcher
	*walks
	side    *automaton.Side
	ends    Ends
	avoided map[uint32]bool
	found   func(graph.Edge) bool
	// endsMet counts the nodes at which a walk can end.
	endsMet int
}

func (e *explorer) isEnd(n *walkNode) bool {
	return int(n.state) == e.side.End && (e.ends.IsTarget == nil || e.ends.IsTarget(n.vertex))
}

// node returns the index of a node, which it adds at the given depth if it is new.
func (e *explorer) node(v uint32, state int, depth int32) int32 {
	slot := e.slot(v, state)
	index := *slot - 1
	if index < 0 {
		index = int32(len(e.nodes))
		*slot, e.nodes = index+1, append(e.nodes, walkNode{v, int32(state), depth, noEnd, -1})
		if e.take(walkNodeBytes); e.isEnd(&e.nodes[index]) {
			e.endsMet++
		}
	}
	return index
}

// explore is a breadth-first search that keeps the arcs. It reports whether it ran to its end.
func (e *explorer) explore(sources []uint32) bool {
	e.endsMet = 0
	for i := 0; i < len(sources) && !e.meter.Spend(1); i++ {
		if !e.avoided[sources[i]] {
			e.node(sources[i], e.side.Start, 0)
		}
	}
	for first, depth := 0, 0; first < len(e.nodes); depth++ {
		// The moves that stay come first, so that each node is found at its least depth.
		for i := first; i < len(e.nodes); i++ {
			if !e.follow(i, false) {
				return false
			}
		}
		if depth == e.rules.MaxHops || e.ends.Shortest && e.ends.IsTarget != nil && e.endsMet == e.ends.Targets {
			break
		}
		for end := len(e.nodes); first < end; first++ {
			if !e.follow(first, true) {
				return false
			}
		}
	}
	return !e.meter.Spend(0)
}

// follow makes a node's hops, or its other moves. It reports whether to go on.
func (e *explorer) follow(from int, hops bool) bool {
	n := e.nodes[from]
	if hops {
		n.depth++
	}
	for index := e.side.First[n.state]; index < e.side.First[n.state+1]; index++ {
		move := &e.side.Moves[index]
		if (move.Labels != nil) != hops {
			continue
		}
		for label, w := range arcs(e.graph, e.rules.Within, move, n.vertex) {
			if e.meter.Spend(4) {
				return false
			}
			if len(e.avoided) > 0 && e.avoided[w] {
				continue
			}
			head := e.node(w, move.To, n.depth)
			if to := &e.nodes[head]; !e.ends.Shortest || to.depth == n.depth {
				e.arcs = append(e.arcs, walkArc{int32(from), int32(index), label, to.lastArc})
				to.lastArc = int32(len(e.arcs) - 1)
				e.take(walkArcBytes)
			}
		}
	}
	return !e.meter.Spend(1)
}

// collect searches back from the ends, level by level, and passes on each edge of a walk that is short enough.
func (e *explorer) collect() {
	var level, next []int32
	for i := range e.nodes {
		if e.isEnd(&e.nodes[i]) {
			e.nodes[i].rest, level = 0, append(level, int32(i))
		}
	}
	for rest := int32(0); len(level) > 0; rest, level, next = rest+1, next, level[:0] {
		for i := 0; i < len(level); i++ {
			to := &e.nodes[level[i]]
			// A node that was queued for the next level may since have been found on this one.
			for at := to.lastArc; at >= 0 && to.rest == rest; at = e.arcs[at].earlier {
				arc := e.arcs[at]
				from, move := &e.nodes[arc.from], &e.side.Moves[arc.move]
				switch {
				case e.meter.Spend(2):
					return
				case move.Labels == nil:
					if from.rest > rest {
						from.rest, level = rest, append(level, arc.from)
					}
				case int(from.depth)+1+int(rest) <= e.rules.MaxHops:
					if from.rest > rest+1 {
						from.rest, next = rest+1, append(next, arc.from)
					}
					if !e.found(edgeOf(move, from.vertex, arc.label, to.vertex)) {
						return
					}
				}
			}
		}
	}
}
