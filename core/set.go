package core

import (
	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
	"github.com/lcr-adapter/lcr-adapter/core/internal/metering"
	"github.com/lcr-adapter/lcr-adapter/core/internal/search"
	"github.com/lcr-adapter/lcr-adapter/core/internal/view"
)

// Reach passes to yield each vertex that any source reaches, once and in no
// promised order. A chunk is valid during the call and must not be changed. An
// error from yield ends the question and is returned. For the vertices that
// reach a target, prepare the reverse path.
func (r *Reader) Reach(q *Query, sources []Vertex, yield func(chunk []Vertex) error) error {
	_, err := r.reach(q, sources, yield)
	return err
}

// Count returns the number of vertices that Reach would give.
func (r *Reader) Count(q *Query, sources []Vertex) (int, error) {
	count, err := r.reach(q, sources, nil)
	if err != nil {
		return 0, err
	}
	return count, nil
}

func (r *Reader) reach(q *Query, sources []Vertex, yield func([]Vertex) error) (int, error) {
	p, err := r.begin(q, sources...)
	if err != nil {
		return 0, err
	}
	t := q.setTier(p, sources)
	if q.regular != nil {
		return r.regularSet(q, t, p, false, r.distinct(0, sources), yield)
	}
	if !r.equip(t, search.ForSearch, p) {
		return 0, r.meter.Err()
	}
	switch t {
	case viewTier:
		r.answered.View++
		count, err := r.views.Reach(p.view, view.Mode{Reversed: p.reversed, NonEmpty: q.rules.NonEmpty}, r.distinct(0, sources), yield)
		q.entry.AddBenefit(viewSpeedup * int64(count))
		return count, err
	case landmarkTier:
		r.answered.Landmarks++
		return r.landmarks.Reach(&p.landmarks, sources, q.rules.NonEmpty, yield)
	default:
		start := r.meter.Total()
		searcher, rules := r.startSearch(q, t)
		count, err := searcher.Reach(rules, sources, yield)
		r.addCost(q, r.meter.Total()-start)
		return count, err
	}
}

// Visit is a vertex of a breadth-first tree.
type Visit struct {
	Vertex Vertex
	// Depth is the length of a shortest walk from any source.
	Depth int
	// Edge is the last edge of one such walk, as the graph stores it. At depth 0 it is zero.
	Edge Edge
}

// Tree passes to yield the vertices that Reach would, nearest first. For a closure that is not
// NonEmpty, the sources come first, in their given order. The rest come in the order in which
// a search with one queue finds them, if it follows each vertex's edges as [Graph.Out] and
// then [Graph.In] list them. Chunks and errors are as for Reach. No index is used.
func (r *Reader) Tree(q *Query, sources []Vertex, yield func(chunk []Visit) error) error {
	if _, err := r.begin(q, sources...); err != nil {
		return err
	}
	t := q.treeTier(sources...)
	if q.regular != nil {
		return r.regularTree(q, t, sources, yield)
	}
	if !r.equip(t, search.ForSearch, nil) {
		return r.meter.Err()
	}
	out := search.NewOutput(&r.meter, &r.visits, yield)
	searcher, rules := r.startSearch(q, t)
	searcher.Tree(rules, sources, func(fresh []Vertex, depth int, via search.Via) bool {
		for _, v := range fresh {
			if !out.Add(Visit{v, depth, Edge(via.To(v))}) {
				return false
			}
		}
		return true
	})
	return out.Finish()
}

// distinct returns vertices without repeats, in one of the reader's two lists.
func (r *Reader) distinct(list int, vertices []Vertex) []Vertex {
	size := r.engine.current.Vertices
	if 64*len(r.members) < size {
		r.members = dense.NewBits(size + size/8)
	}
	kept := r.lists[list][:0]
	if most := min(len(vertices), size); cap(kept) < most {
		kept = metering.Make[Vertex](&r.meter, most)[:0]
	}
	for _, v := range vertices {
		if r.meter.Spend(1) {
			break
		}
		if !r.members.Has(v) {
			r.members.Add(v)
			kept = append(kept, v)
		}
	}
	r.members.Clear(kept)
	r.lists[list] = kept
	return kept
}
