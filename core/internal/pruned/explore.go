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
	going := x.extend(adjacency, state[E]{vertex: vertex}, true)
	for going && start < len(x.found) {
		for i := start; going && i < len(x.found); i++ {
			going = x.extend(adjacency, x.found[i], false)
		}
		for end := len(x.found); going && start < end; start++ {
			going = x.extend(adjacency, x.found[start], true)
		}
	}

	for _, e := range x.own {
		x.firstOwn[e>>x.classes] = 0
	}
	for _, v := range x.touched {
		x.cells[v] = cell[E]{}
	}
	x.touched, x.cells = x.touched[:0], x.cells[:x.graph.Vertices]
	return going
}

// extend offers the neighbours of s over edges whose class is new to its mask,
// or over those whose class is not.
func (x *explorer[E]) extend(adjacency *graph.Adjacency, s state[E], newClass bool) bool {
	for words := adjacency.Of(s.vertex); len(words) > 0; {
		label, neighbours, rest := adjacency.Split(words)
		words = rest
		mask := s.mask | E(x.classOf[label])
		if (mask != s.mask) != newClass {
			continue
		}
		work := len(neighbours)
		for _, w := range neighbours {
			// Most offers fail on the vertex's first and smallest mask.
			if first := x.cells[w].masks[0]; first != 0 && first&^mask == 0 {
				continue
			}
			work += x.offer(w, mask)
		}
		if x.meter.Spend(work) || x.meter.Total()-x.billedWork > billEvery && !x.bill() {
			return false
		}
	}
	return true
}

// offer makes (v, mask) an entry unless something implies it, and returns the work done.
func (x *explorer[E]) offer(v uint32, mask E) int {
	fresh, work := x.claim(v, mask)
	if !fresh || x.rank[v] <= x.landmark {
		return work
	}
	theirs := x.target.of(v)
	if !x.implied(theirs, mask) {
		x.found = append(x.found, state[E]{v, mask})
	}
	return work + 4 + len(theirs)/4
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
