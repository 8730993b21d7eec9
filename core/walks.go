package core

import (
	"errors"
	"slices"

	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
	"github.com/lcr-adapter/lcr-adapter/core/internal/product"
	"github.com/lcr-adapter/lcr-adapter/core/internal/search"
)

// Ends says where the walks of a subgraph start and end.
type Ends struct {
	// A list that is nil allows any vertex. One of the two must not be.
	Sources, Targets []Vertex
	// Shortest keeps only the shortest walks between each source and each target.
	Shortest bool
}

// Subgraph passes to yield each edge that lies on a walk of the query's path between the ends, once, as
// the graph stores it and in no promised order. Chunks and errors are as for Reach. No index is used.
//
// It searches from whichever end reaches less, and with Shortest once for each vertex of the shorter list.
func (r *Reader) Subgraph(q *Query, ends Ends, yield func(chunk []Edge) error) error {
	if ends.Sources == nil && ends.Targets == nil {
		return errors.New("a subgraph needs sources, targets or both")
	}
	sources, targets, t, err := r.beginBetween(q, ends.Sources, ends.Targets)
	if err != nil {
		return err
	}
	if q.regular == nil && !ends.Shortest && (ends.Sources == nil || ends.Targets == nil) {
		return r.closureEdges(q, t, sources, targets, yield)
	}
	g, rules := r.startProduct(t), q.productRules()
	if q.maxHops > 0 {
		bounded := *rules
		bounded.MaxHops, rules = q.maxHops, &bounded
	}
	kept := product.Ends{Shortest: ends.Shortest}
	backward, between := ends.Sources == nil, ends.Sources != nil && ends.Targets != nil
	switch {
	case between && min(len(sources), len(targets)) == 0:
		return nil
	case between && ends.Shortest && len(sources) != len(targets):
		backward = len(targets) < len(sources)
	case between:
		backward = r.products.SmallerSide(g, rules, sources, targets) == 1
	}
	if backward {
		sources, targets, rules = targets, sources, rules.Reverse()
	}
	if between {
		r.mark(targets)
		defer r.members.Clear(targets)
		kept.IsTarget, kept.Targets = r.members.Has, len(targets)
	}
	out := search.NewOutput(&r.meter, &r.edges, yield)
	r.products.Subgraph(g, rules, sources, kept, func(edge graph.Edge) bool { return out.Add(Edge(edge)) })
	r.meter.Stopped() // so that Finish reports a context that has ended
	return out.Finish()
}

// Witnesses passes to yield each pair that Between would, with a shortest walk as Witness gives it.
// The walk is valid during the call. An error from yield ends the question and is returned.
//
// It takes one search for each vertex of the smaller set, which ends once it has found all of the other.
func (r *Reader) Witnesses(q *Query, sources, targets []Vertex, yield func(pair Pair, walk []Edge) error) error {
	sources, targets, t, err := r.beginBetween(q, sources, targets)
	if err != nil {
		return err
	}
	defer r.countAsOne(r.answered)
	near, far, swapped := r.markLarger(sources, targets)
	defer r.members.Clear(far)
	for i := 0; i < len(near) && err == nil; i++ {
		if len(far) <= maxSearchedPairs {
			err = r.witnessEach(q, near[i], far, swapped, yield)
			continue
		}
		rules := q.productRules()
		if swapped {
			rules = rules.Reverse()
		}
		r.products.Walks(r.startProduct(t), rules, near[i], r.members.Has, len(far), func(other Vertex, back []graph.Edge) bool {
			if !swapped {
				slices.Reverse(back)
			}
			err = yield(orderPair(near[i], other, swapped), asEdges[Edge](back))
			return err == nil
		})
		if err == nil && r.meter.Stopped() {
			err = r.meter.Err()
		}
	}
	return err
}

func (r *Reader) witnessEach(q *Query, near Vertex, far []Vertex, swapped bool, yield func(Pair, []Edge) error) error {
	for _, other := range far {
		pair := orderPair(near, other, swapped)
		walk, found, err := r.Witness(q, pair.From, pair.To)
		if found {
			err = yield(pair, walk)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// beginBetween checks a question about two lists. It returns them without repeats, and the tier that can search between them.
func (r *Reader) beginBetween(q *Query, sources, targets []Vertex) (_, _ []Vertex, t tier, err error) {
	if _, err = r.begin(q, sources...); err == nil {
		err = r.check(targets)
	}
	if err != nil {
		return nil, nil, 0, err
	}
	sources, targets = r.distinct(0, sources), r.distinct(1, targets)
	return sources, targets, max(q.treeTier(sources...), q.treeTier(targets...)), r.meter.Err()
}

// mark adds vertices to the reader's members, which the caller must clear.
func (r *Reader) mark(vertices []Vertex) {
	for i := 0; i < len(vertices) && !r.meter.Spend(1); i++ {
		r.members.Add(vertices[i])
	}
}

// markLarger returns the smaller list and the larger, which it marks. Swapped says that the smaller has the targets.
func (r *Reader) markLarger(sources, targets []Vertex) (near, far []Vertex, swapped bool) {
	lists, swapped := [2][]Vertex{sources, targets}, len(targets) < len(sources)
	near, far = lists[dense.One(swapped)], lists[dense.One(!swapped)]
	r.mark(far)
	return near, far, swapped
}

func orderPair(near, far Vertex, swapped bool) Pair {
	if swapped {
		return Pair{far, near}
	}
	return Pair{near, far}
}

// countAsOne counts all that the reader has been asked since as one question, of the slowest tier that it needed.
func (r *Reader) countAsOne(before Tiers) {
	switch after := r.answered; {
	case after.Search > before.Search:
		before.Search++
	case after.View > before.View:
		before.View++
	default:
		before.Landmarks++
	}
	r.answered = before
}
