package adapter

import (
	"context"
	"errors"

	"github.com/lcr-adapter/lcr-adapter/adapter/internal/dataset"
	"github.com/lcr-adapter/lcr-adapter/adapter/internal/question"
)

// A Visit is a node of a [Service.Tree].
type Visit struct {
	Node string
	// Depth is the length of a shortest path between the node and any of the given ones.
	Depth int
	// Previous and Label give the edge of one such path that touches Node. Both are empty at depth 0.
	// Previous need not be in the tree itself, unless the path is a closure.
	Previous, Label string
}

// Tree passes to yield each node of the set once, nearest first. Chunks and limit are as for [Service.Reach].
func (s *Service) Tree(ctx context.Context, query Query, set Set, limit int, yield func(visits []Visit) error) (Summary, error) {
	out := &question.Output[Visit]{Limit: limit, Yield: yield}
	return stream(ctx, s, "tree", query, set.Backward, out, func(ctx context.Context, r *question.Request[string]) error {
		return question.Tree(ctx, r, set.Nodes, func(node string, depth int, previous, label string) Visit { return Visit{node, depth, previous, label} }, out)
	})
}

// Ends says where the paths of a [Service.Subgraph] start and end.
type Ends struct {
	// A list that is nil allows any node, and one that is empty allows none. They cannot both be nil.
	From, To []string
	// Shortest keeps only the shortest paths between each start and each end.
	Shortest bool
}

// Subgraph passes to yield each edge that lies on a path between the ends, once.
// Chunks, order and limit are as for [Service.Reach].
func (s *Service) Subgraph(ctx context.Context, query Query, ends Ends, limit int, yield func(edges []Edge) error) (Summary, error) {
	if ends.From == nil && ends.To == nil {
		return Summary{}, dataset.Invalid("subgraph", errors.New("it needs the nodes that it starts from, those that it leads to, or both"))
	}
	out := &question.Output[Edge]{Limit: limit, Yield: yield}
	return stream(ctx, s, "subgraph", query, false, out, func(ctx context.Context, r *question.Request[string]) error {
		return question.Subgraph(ctx, r, ends.From, ends.To, ends.Shortest, newEdge, out)
	})
}

func newEdge(from, label, to string) Edge { return Edge{from, label, to} }

// A ShortestPath joins a pair. Its edges are as those of a [Witness].
type ShortestPath struct {
	From, To string
	Edges    []Edge
}

// Paths passes to yield one shortest path for each pair that [Service.Between] would give. Chunks, order and
// limit are as for [Service.Reach], and the limit counts paths. A path's edges stay valid after the call.
func (s *Service) Paths(ctx context.Context, query Query, sources, targets []string, limit int, yield func(paths []ShortestPath) error) (Summary, error) {
	out := &question.Output[ShortestPath]{Limit: limit, Yield: yield}
	newPath := func(from, to string, edges []Edge) ShortestPath { return ShortestPath{from, to, edges} }
	return stream(ctx, s, "paths", query, false, out, func(ctx context.Context, r *question.Request[string]) error {
		return question.Paths(ctx, r, sources, targets, newEdge, newPath, out)
	})
}
