package adapter

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/lcr-adapter/lcr-adapter/core"
)

// Reach passes each node of the set to yield once, in chunks and in no fixed order.
// A chunk is valid only during the call, though the names in it stay valid. A limit
// of zero means none. After an error, what was delivered is not the whole set.
func (s *Service) Reach(ctx context.Context, query Query, set Set, limit int, yield func(nodes []string) error) (Summary, error) {
	return s.stream(ctx, "reach", query, set.Backward, limit, func(ctx context.Context, r *request[string]) (Summary, error) {
		return r.reach(ctx, set.Nodes, limit, yield)
	})
}

func (s *Service) stream(
	ctx context.Context, question string, query Query, backward bool, limit int, answer func(context.Context, *request[string]) (Summary, error),
) (summary Summary, err error) {
	if limit < 0 {
		return Summary{}, invalid("limit", fmt.Errorf("%d is negative", limit))
	}
	receipt, err := s.ask(ctx, question, query, backward, func(ctx context.Context, r *request[string]) (err error) {
		summary, err = answer(ctx, r)
		return err
	})
	summary.Receipt = receipt
	return summary, err
}

func (r *request[Name]) reach(ctx context.Context, sources []Name, limit int, yield func([]Name) error) (Summary, error) {
	vertices, outside, err := r.nodes(ctx, sources)
	if err != nil {
		return Summary{}, err
	}
	out := output[Name]{limit: limit, yield: yield}
	err = r.reader.Reach(r.plan.query, vertices, func(chunk []core.Vertex) error {
		return deliver(ctx, &out, chunk, r.name)
	})
	if err == nil {
		err = deliver(ctx, &out, outside, func(name Name) Name { return name })
	}
	return out.summary(err)
}

// Count returns the size of the set.
func (s *Service) Count(ctx context.Context, query Query, set Set) (count int, receipt Receipt, err error) {
	receipt, err = s.ask(ctx, "count", query, set.Backward, func(ctx context.Context, r *request[string]) (err error) {
		count, err = r.count(ctx, set.Nodes)
		return err
	})
	return count, receipt, err
}

func (r *request[Name]) count(ctx context.Context, sources []Name) (int, error) {
	vertices, outside, err := r.nodes(ctx, sources)
	if err != nil {
		return 0, err
	}
	count, err := r.reader.Count(r.plan.query, vertices)
	if err != nil {
		return 0, err
	}
	return count + len(outside), nil
}

// Between passes to yield each pair of a source and a target that a path joins,
// once. Chunks, order and limit are as for [Service.Reach].
func (s *Service) Between(ctx context.Context, query Query, sources, targets []string, limit int, yield func(pairs []Pair) error) (Summary, error) {
	return s.stream(ctx, "between", query, false, limit, func(ctx context.Context, r *request[string]) (Summary, error) {
		return between(ctx, r, sources, targets, func(from, to string) Pair { return Pair{from, to} }, &output[Pair]{limit: limit, yield: yield})
	})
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
	name := func(pair core.Pair) Both { return join(r.name(pair.From), r.name(pair.To)) }
	err = r.reader.Between(r.plan.query, sourceVertices, targetVertices, func(chunk []core.Pair) error {
		return deliver(ctx, out, chunk, name)
	})
	if err == nil {
		both := intersect(sourcesOutside, targetsOutside)
		err = deliver(ctx, out, both, func(name Name) Both { return join(name, name) })
	}
	return out.summary(err)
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

func (out *output[Named]) summary(err error) (Summary, error) {
	truncated := errors.Is(err, errLimit)
	if err != nil && !truncated {
		return Summary{}, err
	}
	return Summary{Count: out.count, Truncated: truncated}, nil
}
