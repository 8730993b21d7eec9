package adapter

import (
	"cmp"
	"context"
	"slices"

	"github.com/lcr-adapter/lcr-adapter/core"
)

const (
	defaultGraph = 0
	// Statements are kept in chunks so that growing never copies them.
	statementsPerChunk = 1 << 16
)

// A statement is an edge in one graph.
type statement struct {
	core.Edge
	graph uint32
}

// statements holds the edges of a load until it ends. The core collapses an edge
// that stands in two graphs, so the distinct quads must be counted before it sees
// them, and only the last statement tells whether there are any.
type statements struct {
	full     [][]statement
	current  []statement
	hasQuads bool
}

func (s *statements) add(graph uint32, edge core.Edge) {
	if len(s.current) >= statementsPerChunk {
		s.full = append(s.full, s.current)
		s.current = make([]statement, 0, statementsPerChunk)
	}
	s.current = append(s.current, statement{edge, graph})
	s.hasQuads = s.hasQuads || graph != defaultGraph
}

// drain moves the edges into the builder, freeing them as it goes. If any stood in
// a named graph, it returns the number of distinct statements.
func (s *statements) drain(ctx context.Context, into *core.Builder) (distinct int, hasQuads bool, err error) {
	chunks := append(s.full, s.current)
	s.full, s.current = nil, nil
	if s.hasQuads {
		if distinct, err = countDistinct(ctx, chunks); err != nil {
			return 0, false, err
		}
	}
	for i, chunk := range chunks {
		if err := ctx.Err(); err != nil {
			return 0, false, err
		}
		for _, each := range chunk {
			into.Add(each.From, each.Label, each.To)
		}
		chunks[i] = nil
	}
	return distinct, s.hasQuads, nil
}

// countDistinct deals the statements into buckets by hash and sorts each bucket.
// One large sort would be slower, and could not be cancelled.
func countDistinct(ctx context.Context, chunks [][]statement) (int, error) {
	buckets := make([][]statement, 4*len(chunks))
	for _, chunk := range chunks {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		for _, each := range chunk {
			const mix = 0x9e3779b97f4a7c15
			hash := (uint64(each.From)<<32 | uint64(each.To)) * mix >> 32
			bucket := &buckets[hash*uint64(len(buckets))>>32]
			*bucket = append(*bucket, each)
		}
	}
	distinct := 0
	for i, bucket := range buckets {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		slices.SortFunc(bucket, func(a, b statement) int {
			if a.From != b.From {
				return cmp.Compare(a.From, b.From)
			}
			return cmp.Or(cmp.Compare(a.To, b.To), cmp.Compare(a.Label, b.Label), cmp.Compare(a.graph, b.graph))
		})
		distinct += len(slices.Compact(bucket))
		buckets[i] = nil
	}
	return distinct, nil
}
