package adapter

import (
	"context"
	"errors"
	"slices"

	"github.com/lcr-adapter/lcr-adapter/core"
)

// Reach passes each node of the set to yield once, in chunks and in no fixed order.
// A chunk is valid only during the call, though the names in it stay valid. A limit
// of zero means none. After an error, what was delivered is not the whole set.
func (s *Service) Reach(ctx context.Context, query Query, set Set, limit int, yield func(nodes []string) error) (Summary, error) {
	if err := checkLimit(limit); err != nil {
		return Summary{}, err
	}
	r, err := s.begin(ctx, query, set.Backward)
	if err != nil {
		return Summary{}, err
	}
	return r.reach(ctx, set.Nodes, limit, yield)
}

func (r *request[Name]) reach(ctx context.Context, sources []Name, limit int, yield func([]Name) error) (Summary, error) {
	vertices, outside, err := r.nodes(ctx, sources)
	if err != nil {
		return Summary{}, err
	}
	reader := r.engine.Reader(ctx)
	defer reader.Close()
	out := output[Name]{limit: limit, yield: yield}
	err = reader.Reach(r.plan.query, vertices, func(chunk []core.Vertex) error {
		return deliver(ctx, &out, chunk, r.name)
	})
	if err == nil {
		err = deliver(ctx, &out, outside, func(name Name) Name { return name })
	}
	return out.summary(r.warnings, err)
}

// Count returns the size of the set.
func (s *Service) Count(ctx context.Context, query Query, set Set) (int, Warnings, error) {
	r, err := s.begin(ctx, query, set.Backward)
	if err != nil {
		return 0, Warnings{}, err
	}
	count, err := r.count(ctx, set.Nodes)
	if err != nil {
		return 0, Warnings{}, err
	}
	return count, r.warnings, nil
}

func (r *request[Name]) count(ctx context.Context, sources []Name) (int, error) {
	vertices, outside, err := r.nodes(ctx, sources)
	if err != nil {
		return 0, err
	}
	reader := r.engine.Reader(ctx)
	defer reader.Close()
	count, err := reader.Count(r.plan.query, vertices)
	if err != nil {
		return 0, err
	}
	return count + len(outside), nil
}

// Between passes to yield each pair of a source and a target that a path joins,
// once. Chunks, order and limit are as for [Service.Reach].
func (s *Service) Between(ctx context.Context, query Query, sources, targets []string, limit int, yield func(pairs []Pair) error) (Summary, error) {
	if err := checkLimit(limit); err != nil {
		return Summary{}, err
	}
	r, err := s.begin(ctx, query, false)
	if err != nil {
		return Summary{}, err
	}
	return between(ctx, r, sources, targets, func(from, to string) Pair { return Pair{from, to} }, &output[Pair]{limit: limit, yield: yield})
}

func between[Name comparable, Both any](
	ctx context.Context, r *request[Name], sources, targets []Name, join func(from, to Name) Both, out *output[Both],
) (Summary, error) {
	sourceVertices, sourcesOutside, err := r.nodes(ctx, sources)
	if err != nil {
		return Summary{}, err
	}
	targetVertices, targetsOutside, err := r.nodes(ctx, targets)
	if err != nil {
		return Summary{}, err
	}
	reader := r.engine.Reader(ctx)
	defer reader.Close()
	name := func(pair core.Pair) Both { return join(r.name(pair.From), r.name(pair.To)) }
	err = reader.Between(r.plan.query, sourceVertices, targetVertices, func(chunk []core.Pair) error {
		return deliver(ctx, out, chunk, name)
	})
	if err == nil {
		both := intersect(sourcesOutside, targetsOutside)
		err = deliver(ctx, out, both, func(name Name) Both { return join(name, name) })
	}
	return out.summary(r.warnings, err)
}

func intersect[Name comparable](a, b []Name) []Name {
	inB := make(map[Name]bool, len(b))
	for _, name := range b {
		inB[name] = true
	}
	return slices.DeleteFunc(a, func(name Name) bool { return !inB[name] })
}

// resultsPerChunk bounds the names held at once, however large the core's chunks are.
const resultsPerChunk = 4096

// errLimit stops the core once a result beyond the limit has been seen.
var errLimit = errors.New("limit reached")

// An output counts results on their way to the caller.
type output[Named any] struct {
	limit, count int
	yield        func([]Named) error
	buffer       []Named
}

func deliver[Raw, Named any](ctx context.Context, out *output[Named], results []Raw, name func(Raw) Named) error {
	var cut error
	if out.limit > 0 && len(results) > out.limit-out.count {
		results, cut = results[:out.limit-out.count], errLimit
	}
	for chunk := range slices.Chunk(results, resultsPerChunk) {
		if err := ctx.Err(); err != nil {
			return err
		}
		out.buffer = slices.Grow(out.buffer[:0], len(chunk))
		for _, result := range chunk {
			out.buffer = append(out.buffer, name(result))
		}
		out.count += len(chunk)
		if err := out.yield(out.buffer); err != nil {
			return err
		}
	}
	return cut
}

func (out *output[Named]) summary(warnings Warnings, err error) (Summary, error) {
	truncated := errors.Is(err, errLimit)
	if err != nil && !truncated {
		return Summary{}, err
	}
	return Summary{Count: out.count, Truncated: truncated, Warnings: warnings}, nil
}
