package core

import (
	"cmp"
	"math/bits"

	"github.com/lcr-adapter/lcr-adapter/core/internal/search"
	"github.com/lcr-adapter/lcr-adapter/core/internal/view"
)

// Between passes to yield each pair of a source and a target that it reaches,
// once and in no promised order. Chunks and errors are as for Reach.
//
// It takes one pass over the reached part of the graph for every 64 vertices of
// the smaller set, or one lookup for each pair where an index makes that cheaper.
// For a path that is no closure, it takes one for each vertex of the smaller set.
func (r *Reader) Between(q *Query, sources, targets []Vertex, yield func(chunk []Pair) error) error {
	sources, targets, searching, err := r.beginBetween(q, sources, targets)
	if err != nil {
		return err
	}
	if q.regular != nil {
		return r.regularBetween(q, searching, sources, targets, yield)
	}
	out, p := search.NewOutput(&r.meter, &r.pairs, yield), q.plan.Load()
	switch t := q.betweenTier(p, sources, targets); {
	case t == pairwiseTier:
		r.askEachPair(q, sources, targets, &out)
	case r.equip(t, search.ForSweep, p):
		r.sweepPairs(q, p, t, sources, targets, &out)
	default:
		r.searchFromEach(q, sources, targets, &out)
	}
	r.meter.Stopped() // so that Finish reports a context that has ended
	return out.Finish()
}

func (r *Reader) askEachPair(q *Query, sources, targets []Vertex, out *search.Output[Pair]) {
	before := r.answered
	defer func() {
		r.answered.Search = before.Search // The landmarks search only for a cycle through one vertex.
		r.countAsOne(before)
	}()
	for _, from := range sources {
		for _, to := range targets {
			// The vertices have been checked, so any error is the meter's.
			if found, err := r.Reachable(q, from, to); err != nil || found && !out.Add(Pair{from, to}) {
				return
			}
		}
	}
}

// searchFromEach is for when a sweep's arrays find no room under the memory limit. It takes a quarter of their memory, and up to search.Width times as long.
func (r *Reader) searchFromEach(q *Query, sources, targets []Vertex, out *search.Output[Pair]) {
	t := max(q.treeTier(sources...), q.treeTier(targets...))
	r.meter.Bind(r.ctx)
	if r.meter.Stopped() || !r.equip(t, search.ForSearch, nil) {
		return
	}
	searcher, rules := r.startSearch(q, t)
	defer r.members.Clear(targets)
	r.mark(targets)
	for i, from := range sources {
		_, err := searcher.Reach(rules, sources[i:i+1], func(chunk []Vertex) error {
			for _, to := range chunk {
				if r.members.Has(to) && !out.Add(Pair{from, to}) {
					return cmp.Or(out.Err, r.meter.Err())
				}
			}
			return nil
		})
		if err != nil {
			return
		}
	}
}

// sweepPairs searches from the smaller of the two sets, search.Width vertices at a time.
func (r *Reader) sweepPairs(q *Query, p *plan, t tier, sources, targets []Vertex, out *search.Output[Pair]) {
	var searcher *search.Searcher
	rules := &q.rules
	if t == viewTier {
		r.answered.View++
	} else {
		searcher, rules = r.startSearch(q, t)
	}
	sources, targets, swapped := r.markLarger(sources, targets)
	defer r.members.Clear(targets)
	if swapped {
		reversed := *rules
		reversed.Step, rules = rules.Step.Reverse(), &reversed
	}
	var batch []Vertex
	found := func(target Vertex, sourceBits uint64) bool {
		for ; sourceBits != 0; sourceBits &= sourceBits - 1 {
			if !out.Add(orderPair(batch[bits.TrailingZeros64(sourceBits)], target, swapped)) {
				return false
			}
		}
		return true
	}
	for ; len(sources) > 0 && out.Err == nil && r.meter.Err() == nil; sources = sources[len(batch):] {
		batch = sources[:min(len(sources), search.Width)]
		start := r.meter.Total()
		if t == viewTier {
			r.views.Sweep(p.view, view.Mode{Reversed: p.reversed != swapped, NonEmpty: rules.NonEmpty}, batch, r.members, found)
			q.entry.AddBenefit(viewSpeedup * (r.meter.Total() - start))
		} else {
			searcher.Sweep(rules, batch, r.members, found)
			r.addCost(q, r.meter.Total()-start)
		}
	}
}
