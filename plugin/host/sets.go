package host

import (
	"context"
	"errors"
	"io"

	"google.golang.org/grpc"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/plugin/internal/lcrv1"
	"github.com/lcr-adapter/lcr-adapter/plugin/internal/wire"
)

// Reach passes each node of the set to yield once, in chunks and in no fixed order.
// A limit of zero means none. An error from yield ends the call and is returned.
// After any error, what was delivered is not the whole set.
func (c *Client) Reach(ctx context.Context, query adapter.Query, set adapter.Set, limit int, yield func(nodes []string) error) (adapter.Summary, error) {
	return deliver(ctx, c, query, wire.NameSize, yield, func(rpc rpcClient, query adapter.Query, take func([]string) error) (adapter.Summary, error) {
		return reach(ctx, rpc, query, set, limit, take)
	})
}

func reach(ctx context.Context, rpc rpcClient, query adapter.Query, set adapter.Set, limit int, take func([]string) error) (adapter.Summary, error) {
	head, avoid, err := splitQuery(query, set.Nodes)
	if err != nil {
		return adapter.Summary{}, err
	}
	bound, err := encodeBound("limit", limit)
	if err != nil {
		return adapter.Summary{}, err
	}
	parts := []*lcrv1.ReachRequest{{Query: head, Set: &lcrv1.Set{Backward: set.Backward}, Limit: bound}}
	for _, part := range avoid {
		parts = append(parts, &lcrv1.ReachRequest{Query: part})
	}
	for chunk := range wire.Chunks(set.Nodes, wire.NameSize) {
		parts = append(parts, &lcrv1.ReachRequest{Set: &lcrv1.Set{Nodes: chunk}})
	}
	return exchange(ctx, rpc.Reach, parts, func(response *lcrv1.ReachResponse) (*lcrv1.Summary, error) {
		return response.GetSummary(), take(response.GetNodes())
	})
}

// Count returns the size of the set.
func (c *Client) Count(ctx context.Context, query adapter.Query, set adapter.Set) (size int, receipt adapter.Receipt, err error) {
	err = c.ask(ctx, query, func(rpc rpcClient, query adapter.Query) (_ string, err error) {
		size, receipt, err = count(ctx, rpc, query, set)
		return receipt.Version, err
	})
	return size, receipt, err
}

func count(ctx context.Context, rpc rpcClient, query adapter.Query, set adapter.Set) (int, adapter.Receipt, error) {
	head, avoid, err := splitQuery(query, set.Nodes)
	if err != nil {
		return 0, adapter.Receipt{}, err
	}
	parts := []*lcrv1.CountRequest{{Query: head, Set: &lcrv1.Set{Backward: set.Backward}}}
	for _, part := range avoid {
		parts = append(parts, &lcrv1.CountRequest{Query: part})
	}
	for chunk := range wire.Chunks(set.Nodes, wire.NameSize) {
		parts = append(parts, &lcrv1.CountRequest{Set: &lcrv1.Set{Nodes: chunk}})
	}
	response, err := submit(ctx, rpc.Count, parts)
	return wire.Bound(response.GetCount()), wire.DecodeReceipt(response), err
}

// Between passes to yield each pair of a source and a target that a path joins,
// once. Chunks, limit and errors are as for [Client.Reach].
func (c *Client) Between(ctx context.Context, query adapter.Query, sources, targets []string, limit int, yield func(pairs []adapter.Pair) error) (adapter.Summary, error) {
	return deliver(ctx, c, query, wire.PairSize, yield, func(rpc rpcClient, query adapter.Query, take func([]adapter.Pair) error) (adapter.Summary, error) {
		return between(ctx, rpc, query, sources, targets, limit, take)
	})
}

func between(ctx context.Context, rpc rpcClient, query adapter.Query, sources, targets []string, limit int, take func([]adapter.Pair) error) (adapter.Summary, error) {
	head, avoid, err := splitQuery(query, sources, targets)
	if err != nil {
		return adapter.Summary{}, err
	}
	bound, err := encodeBound("limit", limit)
	if err != nil {
		return adapter.Summary{}, err
	}
	parts := []*lcrv1.BetweenRequest{{Query: head, Limit: bound}}
	for _, part := range avoid {
		parts = append(parts, &lcrv1.BetweenRequest{Query: part})
	}
	for chunk := range wire.Chunks(sources, wire.NameSize) {
		parts = append(parts, &lcrv1.BetweenRequest{Sources: chunk})
	}
	for chunk := range wire.Chunks(targets, wire.NameSize) {
		parts = append(parts, &lcrv1.BetweenRequest{Targets: chunk})
	}
	return exchange(ctx, rpc.Between, parts, func(response *lcrv1.BetweenResponse) (*lcrv1.Summary, error) {
		pairs, err := wire.DecodePairs(response.GetPairs())
		if err != nil {
			return nil, err
		}
		return response.GetSummary(), take(pairs)
	})
}

// splitQuery cuts the nodes to avoid off a query, into parts of their own.
func splitQuery(query adapter.Query, nodes ...[]string) (head *lcrv1.Query, avoid []*lcrv1.Query, err error) {
	if head, err = encodeQuery(query, nodes...); err != nil {
		return nil, nil, err
	}
	for chunk := range wire.Chunks(head.Avoid, wire.NameSize) {
		avoid = append(avoid, &lcrv1.Query{Avoid: chunk})
	}
	head.Avoid = nil
	return head, avoid, nil
}

func sendParts[Request any](send func(*Request) error, parts []*Request) error {
	for _, part := range parts {
		if err := send(part); errors.Is(err, io.EOF) {
			// The call has ended, and receiving tells why.
			return nil
		} else if err != nil {
			return err
		}
	}
	return nil
}

// submit sends a request in parts, and returns the one response.
func submit[Request, Response any](
	ctx context.Context,
	call func(context.Context, ...grpc.CallOption) (grpc.ClientStreamingClient[Request, Response], error),
	parts []*Request,
) (*Response, error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	stream, err := call(ctx)
	if err == nil {
		err = sendParts(stream.Send, parts)
	}
	if err != nil {
		return nil, err
	}
	return stream.CloseAndRecv()
}

// exchange sends a request in parts, and hands each response to take.
func exchange[Request, Response any](
	ctx context.Context,
	call func(context.Context, ...grpc.CallOption) (grpc.BidiStreamingClient[Request, Response], error),
	parts []*Request,
	take func(*Response) (*lcrv1.Summary, error),
) (adapter.Summary, error) {
	// Cancelling stops the sidecar's work when take gives up early.
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	stream, err := call(ctx)
	if err == nil {
		err = sendParts(stream.Send, parts)
	}
	if err == nil {
		err = stream.CloseSend()
	}
	var summary *lcrv1.Summary
	for err == nil {
		var response *Response
		if response, err = stream.Recv(); errors.Is(err, io.EOF) {
			if summary == nil {
				return adapter.Summary{}, errIncomplete
			}
			return wire.DecodeSummary(summary), nil
		}
		if err == nil {
			summary, err = take(response)
		}
	}
	return adapter.Summary{}, err
}
