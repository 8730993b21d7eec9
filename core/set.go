package core

import (
	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
	"github.com/lcr-adapter/lcr-adapter/core/internal/pace"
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
	detours := r.detours(q, sources...)
	switch {
	case q.bounded || detours:
	case p.view != nil:
		r.answered.View++
		count, err := r.views.Reach(p.view, view.Way{Reversed: p.reversed, NonEmpty: q.rules.NonEmpty}, r.distinct(0, sources), yield)
		q.set.worth.Add(int64(4 * count))
		return count, err
	case p.general != nil && p.general.published != nil && !p.reversed:
		r.answered.Landmarks++
		return r.send(r.landmarks.Reach(p.general.published, p.mask, sources, q.rules.NonEmpty), yield)
	}
	r.answered.Search++
	start := r.meter.Total()
	searcher, rules := r.route(q, detours)
	count, err := searcher.Reach(rules, sources, yield)
	r.charge(q, r.meter.Total()-start)
	return count, err
}

// send passes a finished set to yield, unless that is nil, and returns its size.
func (r *Reader) send(set dense.Bits, yield func([]Vertex) error) (int, error) {
	const words = search.Chunk / 64
	for first := 0; yield != nil && first < len(set) && !r.meter.Stopped(); first += words {
		chunk := r.lists[0][:0]
		for v := range set[first:min(first+words, len(set))].All() {
			chunk = append(chunk, Vertex(64*first)+v)
		}
		if r.lists[0] = chunk; len(chunk) > 0 {
			if err := yield(chunk); err != nil {
				return 0, err
			}
		}
	}
	return set.Count(), r.meter.Err()
}

// distinct returns vertices without repeats, in one of the reader's two lists.
func (r *Reader) distinct(list int, vertices []Vertex) []Vertex {
	size := r.engine.current.Vertices
	if 64*len(r.members) < size {
		r.members = dense.NewBits(size + size/8)
	}
	kept := r.lists[list][:0]
	if most := min(len(vertices), size); cap(kept) < most {
		kept = pace.Make[Vertex](&r.meter, most)[:0]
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
	r.forget(kept)
	r.lists[list] = kept
	return kept
}

// forget empties members, which holds the given vertices.
func (r *Reader) forget(vertices []Vertex) {
	if len(vertices) > len(r.members) {
		clear(r.members)
		return
	}
	for _, v := range vertices {
		r.members.Remove(v)
	}
}
