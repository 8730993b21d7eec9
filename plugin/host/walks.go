package host

import (
	"context"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/plugin/internal/lcrv1"
	"github.com/lcr-adapter/lcr-adapter/plugin/internal/wire"
)

// Tree passes to yield each node of the set once, nearest first. Chunks, limit and errors are as for [Client.Reach].
func (c *Client) Tree(ctx context.Context, query adapter.Query, set adapter.Set, limit int, yield func(visits []adapter.Visit) error) (adapter.Summary, error) {
	if err := checkRequest(limit, set.Nodes); err != nil {
		return adapter.Summary{}, err
	}
	return askForResults(ctx, c, query, wire.VisitSize, yield, func(rpc rpcClient, query *lcrv1.Query, add func([]adapter.Visit) error) (*lcrv1.Summary, error) {
		parts := requestParts(query, set.Nodes, nil, func(query *lcrv1.Query, nodes, _ []string) *lcrv1.TreeRequest {
			return &lcrv1.TreeRequest{Query: query, Set: &lcrv1.Set{Nodes: nodes, Backward: set.Backward}, Limit: uint64(limit)}
		})
		return callForResults(ctx, rpc.Tree, parts, wire.DecodeVisits, add)
	})
}

// Subgraph passes to yield each edge that lies on a path between the ends, once.
// Chunks, order, limit and errors are as for [Client.Reach].
func (c *Client) Subgraph(ctx context.Context, query adapter.Query, ends adapter.Ends, limit int, yield func(edges []adapter.Edge) error) (adapter.Summary, error) {
	if err := checkRequest(limit, ends.From, ends.To); err != nil {
		return adapter.Summary{}, err
	}
	partOf := func(whole, chunk []string) *lcrv1.Nodes {
		if whole == nil {
			return nil
		}
		return &lcrv1.Nodes{Names: chunk}
	}
	return askForResults(ctx, c, query, wire.EdgeSize, yield, func(rpc rpcClient, query *lcrv1.Query, add func([]adapter.Edge) error) (*lcrv1.Summary, error) {
		parts := requestParts(query, ends.From, ends.To, func(query *lcrv1.Query, sources, targets []string) *lcrv1.SubgraphRequest {
			return &lcrv1.SubgraphRequest{
				Query: query, Sources: partOf(ends.From, sources), Targets: partOf(ends.To, targets), Shortest: ends.Shortest, Limit: uint64(limit),
			}
		})
		decode := func(response *lcrv1.SubgraphResponse) ([]adapter.Edge, error) {
			return wire.DecodeEdgeLists(response.GetEdges())
		}
		return callForResults(ctx, rpc.Subgraph, parts, decode, add)
	})
}

// Paths passes to yield one shortest path for each pair that [Client.Between] would give, and each
// path whole. Chunks, order, limit and errors are as for [Client.Reach], and the limit counts paths.
func (c *Client) Paths(ctx context.Context, query adapter.Query, sources, targets []string, limit int, yield func(paths []adapter.ShortestPath) error) (adapter.Summary, error) {
	if err := checkRequest(limit, sources, targets); err != nil {
		return adapter.Summary{}, err
	}
	return askForResults(ctx, c, query, wire.PathSize, yield, func(rpc rpcClient, query *lcrv1.Query, add func([]adapter.ShortestPath) error) (*lcrv1.Summary, error) {
		parts := requestParts(query, sources, targets, func(query *lcrv1.Query, sources, targets []string) *lcrv1.PathsRequest {
			return &lcrv1.PathsRequest{Query: query, Sources: sources, Targets: targets, Limit: uint64(limit)}
		})
		return callForResults(ctx, rpc.Paths, parts, new(wire.PathDecoder).Decode, add)
	})
}
