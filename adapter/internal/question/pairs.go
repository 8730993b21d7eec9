package question

import (
	"context"

	"github.com/lcr-adapter/lcr-adapter/adapter/internal/names"
	"github.com/lcr-adapter/lcr-adapter/core"
)

// pairsAtOnce is how many pairs have their names looked up together, so that the cache misses overlap.
const pairsAtOnce = 256

// Reachable says for each of count pairs whether a path joins it.
func (r *Request[Name]) Reachable(ctx context.Context, count int, pair func(i int) (from, to Name)) ([]bool, error) {
	if err := r.limits.CheckBatch(count, "pairs"); err != nil {
		return nil, err
	}
	answers := make([]bool, count)
	ends, vertices := make([]Name, 2*min(count, pairsAtOnce)), make([]core.Vertex, 2*min(count, pairsAtOnce))
	for first := 0; first < count; first += pairsAtOnce {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		group := answers[first:min(count, first+pairsAtOnce)]
		for i := range group {
			ends[2*i], ends[2*i+1] = pair(first + i)
		}
		r.findAll(ends[:2*len(group)], vertices)
		// A filtered graph can have a literal, from a change that was accepted before the filter was set.
		plain := !r.gaps.AtEnds() || !r.hasLiteral(ends[:2*len(group)])
		for i := range group {
			var err error
			if from, to := vertices[2*i], vertices[2*i+1]; plain && from != names.Missing && to != names.Missing && (from != to || r.empty != ByClass) {
				group[i], err = r.reader.Reachable(r.query, from, to)
			} else {
				group[i], err = r.reachableOne(ends[2*i], ends[2*i+1])
			}
			if err != nil {
				return nil, err
			}
		}
	}
	return answers, nil
}

func (r *Request[Name]) reachableOne(source, target Name) (bool, error) {
	pair, inGraph, joined, err := r.findPair(source, target)
	if !inGraph {
		return joined, err
	}
	return r.reader.Reachable(r.query, pair.From, pair.To)
}

// Witness passes to yield the edges of a shortest path, and reports whether there is one.
func (r *Request[Name]) Witness(ctx context.Context, source, target Name, yield func(from Name, label string, to Name) error) (bool, error) {
	pair, inGraph, joined, err := r.findPair(source, target)
	if !inGraph {
		return joined, err
	}
	edges, found, err := r.reader.Witness(r.query, pair.From, pair.To)
	for i := 0; err == nil && i < len(edges); i++ {
		err = yield(r.name(edges[i].From), r.data.Names().LabelName(edges[i].Label), r.name(edges[i].To))
		if err == nil && i%NamesPerCheck == NamesPerCheck-1 {
			err = ctx.Err()
		}
	}
	return found && err == nil, err
}
