package question

import (
	"context"
	"errors"
	"slices"

	"github.com/lcr-adapter/lcr-adapter/adapter/internal/mapped"
	"github.com/lcr-adapter/lcr-adapter/core"
)

// Reach passes to out each node that any source reaches.
func (r *Request[Name]) Reach(ctx context.Context, sources []Name, out *Output[Name]) error {
	vertices, unknown, err := r.findList(ctx, sources, atStart)
	if err != nil {
		return err
	}
	out.file = r.data.Names().File
	err = r.reader.Reach(r.query, vertices, func(chunk []core.Vertex) error { return deliver(ctx, out, chunk, r.nameAll) })
	if err == nil {
		err = deliver(ctx, out, unknown, unchanged)
	}
	return out.finish(err)
}

// Count returns the number of nodes that Reach would give.
func (r *Request[Name]) Count(ctx context.Context, sources []Name) (int, error) {
	vertices, unknown, err := r.findList(ctx, sources, atStart)
	if err != nil {
		return 0, err
	}
	count, err := r.reader.Count(r.query, vertices)
	if err != nil {
		return 0, err
	}
	return count + len(unknown), nil
}

// Between passes to out each pair of a source and a target that a path joins.
func Between[Name comparable, Pair any](
	ctx context.Context, r *Request[Name], sources, targets []Name, newPair func(from, to Name) Pair, out *Output[Pair],
) error {
	sourceVertices, targetVertices, unknown, err := r.findLists(ctx, sources, targets)
	if err != nil {
		return err
	}
	out.file = r.data.Names().File
	n := newNamer(r)
	name := func(into []Pair, pairs []core.Pair) {
		for _, pair := range pairs {
			n.vertices = append(n.vertices, pair.From, pair.To)
		}
		names := n.flush()
		for i := range into {
			into[i] = newPair(names[2*i], names[2*i+1])
		}
	}
	err = r.reader.Between(r.query, sourceVertices, targetVertices, func(chunk []core.Pair) error { return deliver(ctx, out, chunk, name) })
	if err == nil {
		err = deliver(ctx, out, unknown, each(func(name Name) Pair { return newPair(name, name) }))
	}
	return out.finish(err)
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

// An Output counts results on their way to the caller.
type Output[Result any] struct {
	// Limit is the most results to deliver. Zero is no limit.
	Limit int
	Yield func([]Result) error
	// Count is how many were delivered, and Truncated says that Limit kept back at least one more.
	Count     int
	Truncated bool
	buffer    []Result
	// file, unless nil, is the snapshot that the results come from.
	file *mapped.File
}

func unchanged[Result any](into, results []Result) { copy(into, results) }

func deliver[Raw, Result any](ctx context.Context, out *Output[Result], results []Raw, convert func([]Result, []Raw)) error {
	var stop error
	if out.Limit > 0 && len(results) > out.Limit-out.Count {
		results, stop = results[:out.Limit-out.Count], errLimit
	}
	for chunk := range slices.Chunk(results, resultsPerChunk) {
		if err := ctx.Err(); err != nil {
			return err
		}
		out.buffer = slices.Grow(out.buffer[:0], len(chunk))[:len(chunk)]
		convert(out.buffer, chunk)
		if err := out.file.Err(); err != nil {
			return err
		}
		out.Count += len(chunk)
		if err := out.Yield(out.buffer); err != nil {
			return err
		}
	}
	return stop
}

// finish turns the error that ended the question into the caller's.
func (out *Output[Result]) finish(err error) error {
	out.Truncated = errors.Is(err, errLimit)
	if out.Truncated {
		return nil
	}
	return err
}
