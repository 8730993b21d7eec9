package adapter

import (
	"context"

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
// that stands in two graphs, so the quads must be sorted out before it sees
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

// drain moves the edges into the builder, freeing them as it goes, and returns the graphs that they stood in.
func (s *statements) drain(ctx context.Context, into *core.Builder, nodes int) (named quads, err error) {
	chunks := append(s.full, s.current)
	s.full, s.current = nil, nil
	if s.hasQuads {
		if named, err = newQuads(ctx, chunks, nodes); err != nil {
			return quads{}, err
		}
	}
	for i, chunk := range chunks {
		if err := ctx.Err(); err != nil {
			return quads{}, err
		}
		for _, each := range chunk {
			into.Add(each.From, each.Label, each.To)
		}
		chunks[i] = nil
	}
	return named, nil
}
