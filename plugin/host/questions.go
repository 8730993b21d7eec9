package host

import (
	"context"
	"errors"
	"io"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/plugin/internal/lcrv1"
	"github.com/lcr-adapter/lcr-adapter/plugin/internal/wire"
)

// Reachable says for each pair, in order, whether a path joins it. A batch is far
// cheaper than a call for each pair.
func (c *Client) Reachable(ctx context.Context, query adapter.Query, pairs []adapter.Pair) ([]bool, adapter.Receipt, error) {
	return c.askPairs(ctx, query, pairs, func(ctx context.Context, rpc rpcClient, parts []*lcrv1.ReachableRequest) (*lcrv1.ReachableResponse, error) {
		if len(parts) == 1 {
			return rpc.Reachable(ctx, parts[0])
		}
		stream := c.Stream()
		defer stream.Close()
		return stream.send(ctx, rpc, parts)
	})
}

func (c *Client) askPairs(
	ctx context.Context, query adapter.Query, pairs []adapter.Pair,
	send func(context.Context, rpcClient, []*lcrv1.ReachableRequest) (*lcrv1.ReachableResponse, error),
) ([]bool, adapter.Receipt, error) {
	var response *lcrv1.ReachableResponse
	err := c.ask(ctx, query, func(rpc rpcClient, query *lcrv1.Query) (string, error) {
		parts, err := wire.EncodeBatch(query, pairs)
		if err != nil {
			return "", err
		}
		response, err = send(ctx, rpc, parts)
		if err == nil && len(response.GetReachable()) != len(pairs) {
			err = errIncomplete
		}
		return response.GetReceipt().GetVersion(), err
	})
	if err != nil {
		return nil, adapter.Receipt{}, err
	}
	return response.GetReachable(), wire.DecodeReceipt(response), nil
}

// Witness returns a shortest path that joins the pair.
func (c *Client) Witness(ctx context.Context, query adapter.Query, pair adapter.Pair) (adapter.Witness, adapter.Receipt, error) {
	response, err := c.askWitness(ctx, query, pair, false)
	if err == nil && uint64(len(response.GetEdges())) != response.GetLength() {
		err = errIncomplete
	}
	if err != nil {
		return adapter.Witness{}, adapter.Receipt{}, err
	}
	witness := adapter.Witness{Found: response.GetFound()}
	if response.GetLength() > 0 {
		witness.Edges = wire.DecodeEdges(response.GetEdges())
	}
	return witness, wire.DecodeReceipt(response), nil
}

// Length returns the number of edges on a shortest path that joins the pair, or -1
// if none does.
func (c *Client) Length(ctx context.Context, query adapter.Query, pair adapter.Pair) (int, adapter.Receipt, error) {
	response, err := c.askWitness(ctx, query, pair, true)
	if err != nil || !response.GetFound() {
		return -1, wire.DecodeReceipt(response), err
	}
	return wire.Bound(response.GetLength()), wire.DecodeReceipt(response), nil
}

// askWitness returns the first response, with the edges of the later ones appended.
func (c *Client) askWitness(ctx context.Context, query adapter.Query, pair adapter.Pair, lengthOnly bool) (whole *lcrv1.WitnessResponse, err error) {
	if err := wire.CheckText([]string{pair.From, pair.To}); err != nil {
		return nil, err
	}
	err = c.ask(ctx, query, func(rpc rpcClient, query *lcrv1.Query) (string, error) {
		stream, err := rpc.Witness(ctx, &lcrv1.WitnessRequest{Query: query, Source: pair.From, Target: pair.To, LengthOnly: lengthOnly})
		if err != nil {
			return "", err
		}
		whole, err = stream.Recv()
		if errors.Is(err, io.EOF) {
			return "", errIncomplete
		} else if err != nil {
			return "", err
		}
		return whole.GetReceipt().GetVersion(), wire.ReceiveAll(stream.Recv, func(part *lcrv1.WitnessResponse) error {
			whole.Edges = append(whole.Edges, part.GetEdges()...)
			return nil
		})
	})
	if err != nil {
		return nil, err
	}
	return whole, nil
}
