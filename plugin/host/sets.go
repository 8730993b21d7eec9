package host

import (
	"cmp"
	"context"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/plugin/internal/lcrv1"
	"github.com/lcr-adapter/lcr-adapter/plugin/internal/wire"
)

// Count returns the size of the set.
func (c *Client) Count(ctx context.Context, query adapter.Query, set adapter.Set) (size int, receipt adapter.Receipt, err error) {
	if err := wire.CheckText(set.Nodes); err != nil {
		return 0, adapter.Receipt{}, err
	}
	err = c.ask(ctx, query, func(rpc rpcClient, query *lcrv1.Query) (string, error) {
		parts := requestParts(query, set.Nodes, nil, func(query *lcrv1.Query, nodes, _ []string) *lcrv1.CountRequest {
			return &lcrv1.CountRequest{Query: query, Set: &lcrv1.Set{Nodes: nodes, Backward: set.Backward}}
		})
		response, err := callForResponse(ctx, rpc.Count, parts)
		size, receipt = wire.Bound(response.GetCount()), wire.DecodeReceipt(response)
		return receipt.Version, err
	})
	return size, receipt, err
}

// Reach passes each node of the set to yield once, in chunks and in no fixed order.
// A limit of zero means none. An error from yield ends the call and is returned.
// After any error, what was delivered is not the whole set.
func (c *Client) Reach(ctx context.Context, query adapter.Query, set adapter.Set, limit int, yield func(nodes []string) error) (adapter.Summary, error) {
	if err := checkRequest(limit, set.Nodes); err != nil {
		return adapter.Summary{}, err
	}
	return askForResults(ctx, c, query, wire.NameSize, yield, func(rpc rpcClient, query *lcrv1.Query, add func([]string) error) (*lcrv1.Summary, error) {
		parts := requestParts(query, set.Nodes, nil, func(query *lcrv1.Query, nodes, _ []string) *lcrv1.ReachRequest {
			return &lcrv1.ReachRequest{Query: query, Set: &lcrv1.Set{Nodes: nodes, Backward: set.Backward}, Limit: uint64(limit)}
		})
		decode := func(response *lcrv1.ReachResponse) ([]string, error) { return response.GetNodes(), nil }
		return callForResults(ctx, rpc.Reach, parts, decode, add)
	})
}

// Between passes to yield each pair of a source and a target that a path joins,
// once. Chunks, limit and errors are as for [Client.Reach].
func (c *Client) Between(ctx context.Context, query adapter.Query, sources, targets []string, limit int, yield func(pairs []adapter.Pair) error) (adapter.Summary, error) {
	if err := checkRequest(limit, sources, targets); err != nil {
		return adapter.Summary{}, err
	}
	return askForResults(ctx, c, query, wire.PairSize, yield, func(rpc rpcClient, query *lcrv1.Query, add func([]adapter.Pair) error) (*lcrv1.Summary, error) {
		parts := requestParts(query, sources, targets, func(query *lcrv1.Query, sources, targets []string) *lcrv1.BetweenRequest {
			return &lcrv1.BetweenRequest{Query: query, Sources: sources, Targets: targets, Limit: uint64(limit)}
		})
		decode := func(response *lcrv1.BetweenResponse) ([]adapter.Pair, error) {
			return wire.DecodePairs(response.GetPairs())
		}
		return callForResults(ctx, rpc.Between, parts, decode, add)
	})
}

func checkRequest(limit int, lists ...[]string) error {
	return cmp.Or(wire.CheckText(lists...), wire.CheckBound("limit", limit))
}
