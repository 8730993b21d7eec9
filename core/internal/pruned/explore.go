package pruned

import (
	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
	"github.com/lcr-adapter/lcr-adapter/core/internal/metering"
)

// state is a vertex with the classes of one walk between it and a landmark.
type state[E entry] struct {
	vertex uint32
	mask   E
}

// cell holds masks with which an exploration has reached a vertex. A walk has
// at least one class, so 0 marks a free place.
type cell[E entry] struct {
	masks [3]E
	more  uint32 // the next cell of this vertex, or 0
}

// explorer finds the entries of one landmark at a time. It only reads the
// lists, so many explorers work at once.
type explorer[E entry] struct {
	*builder[E]
	meter *metering.Meter

	cells   []cell[E] // one for each vertex, then the overflow
	touched []uint32  // the vertices whose cells are in use
	// firstOwn says, by rank, where the landmark's own list has that rank, plus 1.
	firstOwn []uint32

	// found holds the new entries of a batch. The other two say how many of them, and how much
	// work, have been added to the builder's totals.
	found        []state[E]
	countedFound int
	countedWork  int64

	// chunk is a copy of the states that are being extended, since found may move meanwhile.
	chunk      [prefetchBatch]state[E]
	candidates [candidatesAtOnce]state[E]
	// prefetched receives reads whose only purpose is to start a cache miss early.
	prefetched E

	landmark uint32           // its rank
	own      []E              // its list on the other side
	target   *growingLists[E] // the lists of the side that is being explored
}

// explore appends to found the entries that the landmark of the given rank
// adds to one side. It reports false if the budget or the context ended.
//
// Masks are found in order of size. A round first extends each state of the round before
// by an edge of a new class, then follows the edges that add no class. So a mask that
// has been recorded is never replaced by a subset, and no priority queue is needed.
func (x *explorer[E]) explore(rank uint32, side int) bool {
	adjacency := x.adjacency[side]
	vertex := x.order[rank]
	x.landmark, x.own, x.target = rank, x.sides[1-side].of(vertex), x.sides[side]
	for i := len(x.own) - 1; i >= 0; i-- {
		x.firstOwn[x.own[i]>>x.classes] = uint32(i + 1)
	}

	start := len(x.found)
	ok := x.extend(adjacency, []state[E]{{vertex: vertex}}, true)
	for ok && start < len(x.found) {
		for next := start; ok && next < len(x.found); {
			chunk := x.chunk[:copy(x.chunk[:], x.found[next:])]
			ok, next = x.extend(adjacency, chunk, false), next+len(chunk)
		}
		for end := len(x.found); ok && start < end; {
			chunk := x.chunk[:copy(x.chunk[:], x.found[start:end])]
			ok, start = x.extend(adjacency, chunk, true), start+len(chunk)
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
	return ok
}

// The build waits for memory far more than it computes. Each stage therefore
// prefetches what it will need for many states, so that their cache misses overlap.
const (
	prefetchBatch    = 32
	candidatesAtOnce = 128
)

// extend considers the neighbours of states: with newClass, over the edges whose
// class is not in their masks yet, and otherwise over those whose class is.
func (x *explorer[E]) extend(adjacency *graph.Adjacency, states []state[E], newClass bool) bool {
	x.prefetchEdges(adjacency, states)
	candidates := x.candidates[:0]
	for _, s := range states {
		for words := adjacency.Of(s.vertex); len(words) > 0; {
			label, neighbours, rest := adjacency.Split(words)
			words = rest
			mask := s.mask | E(x.classOf[label])
			if (mask != s.mask) != newClass {
				continue
			}
			for _, w := range neighbours {
				candidates = append(candidates, state[E]{w, mask})
				if len(candidates) == candidatesAtOnce {
					if !x.consider(candidates) {
						return false
					}
					candidates = candidates[:0]
				}
			}
		}
	}
	return x.consider(candidates)
}

func (x *explorer[E]) prefetchEdges(adjacency *graph.Adjacency, states []state[E]) {
	words, sum := adjacency.Words[:cap(adjacency.Words)], uint32(0)
	for _, s := range states {
		sum += words[adjacency.Offsets[s.vertex]]
	}
	x.prefetched += E(sum)
}

// consider makes entries of the candidates that no earlier mask or landmark implies.
func (x *explorer[E]) consider(candidates []state[E]) bool {
	work := len(candidates)
	// Most candidates are rejected by the vertex's first and smallest mask.
	left := 0
	for _, s := range candidates {
		first := x.cells[s.vertex].masks[0]
		candidates[left] = s
		left += dense.One(first == 0) | dense.One(first&^s.mask != 0)
	}
	var fits [2]bool
	x.cells, fits[0] = metering.Room(x.meter, x.cells, left)
	x.found, fits[1] = metering.Room(x.meter, x.found, left)
	if !fits[0] || !fits[1] {
		return false
	}
	fresh := candidates[:0]
	for _, s := range candidates[:left] {
		isFresh, cells := x.record(s.vertex, s.mask)
		work += cells
		if isFresh {
			fresh = append(fresh, s)
		}
	}
	var sum E
	for _, s := range fresh {
		sum += x.target.arena[x.target.spans[s.vertex].start]
	}
	x.prefetched += sum
	for _, s := range fresh {
		if x.target.spans[s.vertex].rank <= x.landmark {
			continue
		}
		theirs := x.target.of(s.vertex)
		work += 4 + len(theirs)/4
		if !x.implied(theirs, s.mask) {
			x.found = append(x.found, s)
		}
	}
	return !x.meter.Spend(work) && (x.meter.Total()-x.countedWork < checkBudgetEvery || x.checkBudget())
}

// record stores mask at v and reports true, unless a subset of it is there. The work is the cells read.
func (x *explorer[E]) record(v uint32, mask E) (fresh bool, work int) {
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

// implied reports whether an earlier landmark connects this one, within mask,
// to the vertex whose list is theirs.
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

// prefetchLandmarks prefetches what the explorations of the landmarks read first.
func (x *explorer[E]) prefetchLandmarks(landmarks []uint32) {
	for side, lists := range x.sides {
		adjacency := x.adjacency[side]
		words := adjacency.Words[:cap(adjacency.Words)]
		for _, v := range landmarks {
			x.prefetched += E(words[adjacency.Offsets[v]]) + lists.arena[lists.spans[v].start]
		}
	}
}

// checkBudgetEvery is how much work an explorer may do before it checks the budget.
const checkBudgetEvery = 1 << 14

// checkBudget adds the explorer's new entries and work to the builder's totals, and reports whether those are within their limits.
func (x *explorer[E]) checkBudget() bool {
	entries := x.entries.Add(int64(len(x.found) - x.countedFound))
	work := x.work.Add(x.meter.Total() - x.countedWork)
	x.countedFound, x.countedWork = len(x.found), x.meter.Total()
	return entries <= x.maxEntries && work <= x.maxWork
}
