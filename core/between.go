package core

import (
	"math/bits"

	"github.com/lcr-adapter/lcr-adapter/core/internal/search"
	"github.com/lcr-adapter/lcr-adapter/core/internal/view"
)

// Between passes to yield each pair of a source and a target that it reaches,
// once and in no promised order. Chunks and errors are as for Reach.
//
// It takes one pass over the reached part of the graph for every 64 vertices of
// the smaller set, or one look for each pair where an index makes that cheaper.
func (r *Reader) Between(q *Query, sources, targets []Vertex, yield func(chunk []Pair) error) error {
	p, err := r.begin(q, sources...)
	if err == nil {
		err = r.check(targets)
	}
	if err != nil {
		return err
	}
	sources, targets = r.distinct(0, sources), r.distinct(1, targets)
	out := newChunker(r, &r.pairs, yield)
	sweeps := (min(len(sources), len(targets)) + search.Width - 1) / search.Width
	// In a dense DAG a look too often turns into a search.
	quickLooks := p.view != nil && p.view.Edges() < 2*p.view.Vertices() || p.exact
	detours := r.detours(q, sources...) || r.detours(q, targets...)
	if quickLooks && !q.bounded && !detours && len(sources)*len(targets) < sweeps*min(r.engine.graph.Vertices/8, maxLooks) {
		err = r.lookUpPairs(q, sources, targets, &out)
	} else {
		err = r.sweepPairs(q, p, detours, sources, targets, &out)
	}
	if err != nil {
		return err
	}
	return out.flush()
}

// maxLooks is the most pairs that are looked up in place of one sweep, which may turn out to be short.
const maxLooks = 1 << 12

func (r *Reader) lookUpPairs(q *Query, sources, targets []Vertex, out *chunker[Pair]) error {
	// The looks are one question, which counts for the view if there was one.
	before := r.answered
	defer func() {
		if r.answered.View > before.View {
			before.View++
		} else {
			before.Landmarks++
		}
		r.answered = before
	}()
	for _, from := range sources {
		for _, to := range targets {
			found, err := r.Reachable(q, from, to)
			if found {
				err = out.add(Pair{from, to})
			}
			if err != nil {
				return err
			}
		}
	}
	return nil
}

func (r *Reader) sweepPairs(q *Query, p *plan, detours bool, sources, targets []Vertex, out *chunker[Pair]) error {
	searcher, shared := r.route(q, detours)
	rules, turned := *shared, len(targets) < len(sources)
	if turned {
		sources, targets, rules.Step = targets, sources, rules.Step.Reverse()
	}
	defer r.forget(targets)
	for _, v := range targets {
		if r.members.Add(v); r.meter.Spend(1) {
			return r.meter.Err()
		}
	}
	var starts []Vertex
	found := func(end Vertex, by uint64) (err error) {
		for ; by != 0 && err == nil; by &= by - 1 {
			pair := Pair{starts[bits.TrailingZeros64(by)], end}
			if turned {
				pair = Pair{pair.To, pair.From}
			}
			err = out.add(pair)
		}
		return err
	}
	useView := p.view != nil && !q.bounded && !detours
	if useView {
		r.answered.View++
	} else {
		r.answered.Search++
	}
	for ; len(sources) > 0; sources = sources[len(starts):] {
		starts = sources[:min(len(sources), search.Width)]
		before := r.meter.Total()
		var err error
		if useView {
			err = r.views.Sweep(p.view, view.Way{Reversed: p.reversed != turned, NonEmpty: rules.NonEmpty}, starts, r.members, found)
			q.set.worth.Add(4 * (r.meter.Total() - before))
		} else {
			err = searcher.Sweep(&rules, starts, r.members, found)
			r.charge(q, r.meter.Total()-before)
		}
		if err != nil {
			return err
		}
	}
	return nil
}
