package pruned

import (
	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
	"github.com/lcr-adapter/lcr-adapter/core/internal/pace"
)

// state is a vertex with the classes of one walk between it and a landmark.
type state[E entry] struct {
	vertex uint32
	mask   E
}

// cell holds masks with which an exploration has come to a vertex. A walk has
// at least one class, so 0 marks a free place.
type cell[E entry] struct {
	masks [3]E
	more  uint32 // the next cell of this vertex, or 0
}

// explorer finds the entries of one landmark at a time. It only reads the
// lists, so many explorers work at once.
type explorer[E entry] struct {
	*builder[E]
	meter *pace.Meter

	cells   []cell[E] // one for each vertex, then the overflow
	touched []uint32
	// firstOwn says, by rank, where the landmark's own list has that rank, plus 1.
	firstOwn []uint32

	// found grows through a batch; billed of it and of the work is on the builder's account.
	found       []state[E]
	billedFound int
	billedWork  int64

	// chunk is a copy of the states that are being extended, since found may move meanwhile.
	chunk  [touchAhead]state[E]
	offers [offersAtOnce]state[E]
	// sink receives reads whose only purpose is to start a cache miss early.
	sink E

	landmark uint32
	own      []E
	target   *growing[E]
}

// explore appends to found the entries that the landmark of the given rank
// adds to one side. It reports false if the budget or the context ended.
//
// Masks are taken by size. A round first extends each state of the round before
// by an edge of a new class, then follows the edges that add no class. So no
// mask is ever displaced by a smaller one, and nothing waits in a queue.
func (x *explorer[E]) explore(rank uint32, side int) bool {
	adjacency := x.adjacency(side)
	vertex := x.order[rank]
	x.landmark, x.own, x.target = rank, x.sides[1-side].of(vertex), x.sides[side]
	for i := len(x.own) - 1; i >= 0; i-- {
		x.firstOwn[x.own[i]>>x.classes] = uint32(i + 1)
	}

	start := len(x.found)
	going := x.extend(adjacency, []state[E]{{vertex: vertex}}, true)
	for going && start < len(x.found) {
		for next := start; going && next < len(x.found); {
			chunk := x.chunk[:copy(x.chunk[:], x.found[next:])]
			going, next = x.extend(adjacency, chunk, false), next+len(chunk)
		}
		for end := len(x.found); going && start < end; {
			chunk := x.chunk[:copy(x.chunk[:], x.found[start:end])]
			going, start = x.extend(adjacency, chunk, true), start+len(chunk)
		}
	}

	for _, e := range x.own {
		x.firstOwn[e>>x.classes] = 0
	}
	for _, v := range x.touched {
		x.cells[v] = cell[E]{}
	}
	// One of the first landmarks can fill far more cells than any after it.
	if overflow := x.cells[x.graph.Vertices:]; len(overflow) > x.graph.Vertices {
		dense.Release(overflow)
	}
	x.touched, x.cells = x.touched[:0], x.cells[:x.graph.Vertices]
	return going
}

// The build waits for memory far more than it computes. So each stage first
// touches what it will need for many states, and their cache misses overlap.
const (
	touchAhead   = 32
	offersAtOnce = 128
)

// extend offers the neighbours of states over edges whose class is new to
// their masks, or over those whose class is not.
func (x *explorer[E]) extend(adjacency *graph.Adjacency, states []state[E], newClass bool) bool {
	x.touchEdges(adjacency, states)
	offers := x.offers[:0]
	for _, s := range states {
		for words := adjacency.Of(s.vertex); len(words) > 0; {
			label, neighbours, rest := adjacency.Split(words)
			words = rest
			mask := s.mask | E(x.classOf[label])
			if (mask != s.mask) != newClass {
				continue
			}
			for _, w := range neighbours {
				if offers = append(offers, state[E]{w, mask}); len(offers) == offersAtOnce {
					if !x.consider(offers) {
						return false
					}
					offers = offers[:0]
				}
			}
		}
	}
	return x.consider(offers)
}

func (x *explorer[E]) touchEdges(adjacency *graph.Adjacency, states []state[E]) {
	words, touched := adjacency.Words[:cap(adjacency.Words)], uint32(0)
	for _, s := range states {
		touched += words[adjacency.Offsets[s.vertex]]
	}
	x.sink += E(touched)
}

// consider makes entries of the offers that nothing implies.
func (x *explorer[E]) consider(offers []state[E]) bool {
	work := len(offers)
	// Most offers fail on the vertex's first and smallest mask.
	left := 0
	for _, s := range offers {
		first := x.cells[s.vertex].masks[0]
		offers[left] = s
		left += dense.One(first == 0) | dense.One(first&^s.mask != 0)
	}
	x.cells, x.found = dense.Grow(x.cells, left), dense.Grow(x.found, left)
	fresh := offers[:0]
	for _, s := range offers[:left] {
		isFresh, cells := x.claim(s.vertex, s.mask)
		if work += cells; isFresh {
			fresh = append(fresh, s)
		}
	}
	var touched E
	for _, s := range fresh {
		touched += x.target.arena[x.target.spans[s.vertex].start]
	}
	x.sink += touched
	for _, s := range fresh {
		if x.target.spans[s.vertex].rank <= x.landmark {
			continue
		}
		theirs := x.target.of(s.vertex)
		if work += 4 + len(theirs)/4; !x.implied(theirs, s.mask) {
			x.found = append(x.found, s)
		}
	}
	return !x.meter.Spend(work) && (x.meter.Total()-x.billedWork < billEvery || x.bill())
}

// claim records mask at v, unless a subset of it is there.
func (x *explorer[E]) claim(v uint32, mask E) (fresh bool, work int) {
	c := &x.cells[v]
	if c.masks[0] == 0 {
		x.touched = append(x.touched, v)
	}
	for ; ; c = &x.cells[c.more] {
		work++
		for i, known := range &c.masks {
			if known == 0 {
				c.masks[i] = mask
				return true, work
			}
			if known&^mask == 0 {
				return false, work
			}
		}
		if c.more == 0 {
			c.more = uint32(len(x.cells))
			x.cells = append(x.cells, cell[E]{masks: [3]E{mask}})
			return true, work
		}
	}
}

// implied reports whether an earlier landmark joins this one to the vertex with
// the list theirs within mask.
func (x *explorer[E]) implied(theirs []E, mask E) bool {
	classes := x.classes & 63
	forbidden := (E(1)<<classes - 1) &^ mask
	checked := ^E(0)
	for _, e := range theirs {
		rank := e >> classes
		if e&forbidden != 0 || rank == checked {
			continue
		}
		checked = rank
		if first := x.firstOwn[rank]; first != 0 {
			for _, o := range x.own[first-1:] {
				if o>>classes != rank {
					break
				}
				if o&forbidden == 0 {
					return true
				}
			}
		}
	}
	return false
}

// prepare touches what the explorations of a range of tasks begin with.
func (x *explorer[E]) prepare(landmarks []uint32) {
	for side, lists := range x.sides {
		adjacency := x.adjacency(side)
		words := adjacency.Words[:cap(adjacency.Words)]
		for _, v := range landmarks {
			x.sink += E(words[adjacency.Offsets[v]]) + lists.arena[lists.spans[v].start]
		}
	}
}

// billEvery is how much work an explorer may do before it checks the budget.
const billEvery = 1 << 14

// bill charges what is new to the shared account and reports whether that still holds.
func (x *explorer[E]) bill() bool {
	entries := x.entries.Add(int64(len(x.found) - x.billedFound))
	work := x.work.Add(x.meter.Total() - x.billedWork)
	x.billedFound, x.billedWork = len(x.found), x.meter.Total()
	return entries <= x.maxEntries && work <= x.maxWork
}

func newExplorer[E entry](b *builder[E], meter *pace.Meter) *explorer[E] {
	n := b.graph.Vertices
	return &explorer[E]{builder: b, meter: meter, cells: dense.Make[cell[E]](2 * n)[:n], firstOwn: make([]uint32, b.limit)}
}
