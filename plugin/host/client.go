package host

import (
	"context"
	"errors"
	"io"
	"sync"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/plugin/internal/lcrv1"
	"github.com/lcr-adapter/lcr-adapter/plugin/internal/wire"
)

// errIncomplete keeps a reply that lacks a part from passing for a smaller answer.
var errIncomplete = status.Error(codes.Internal, "the sidecar's answer is incomplete")

// A Client asks one sidecar, or any of its replicas. It must be closed.
type Client struct {
	rpc rpcClient
	// replicas is nil if the sidecar was launched.
	replicas *replicas
	pid      int
	close    func() error
}

func newClient(rpc rpcClient, pid int, stop func() error) *Client {
	return &Client{rpc: rpc, pid: pid, close: sync.OnceValue(stop)}
}

func (c *Client) hasSeveral() bool { return c.replicas != nil && c.replicas.count() > 1 }

func (c *Client) ask(ctx context.Context, query adapter.Query, try attempt) (err error) {
	if c.replicas == nil {
		_, err = try(c.rpc, query)
	} else {
		err = c.replicas.ask(ctx, query, try)
	}
	return unwrapFinal(err)
}

// call is for what any replica may answer, however old its graph.
func (c *Client) call(ctx context.Context, try func(rpcClient) error) error {
	if c.replicas == nil {
		return try(c.rpc)
	}
	_, err := c.replicas.insist(ctx, adapter.Query{}, func(rpc rpcClient, _ adapter.Query) (string, error) { return "", try(rpc) })
	return err
}

// Close ends the connection and fails running calls. If the sidecar was launched,
// Close returns once its process has ended.
func (c *Client) Close() error { return c.close() }

// PID returns the process id of a launched sidecar, and 0 for an attached one.
func (c *Client) PID() int { return c.pid }

// WaitReady returns once the sidecar has loaded its graph, or with the load's error.
func (c *Client) WaitReady(ctx context.Context) error { return c.wait(ctx, false) }

// WaitIndexed also waits for the first index build, which no answer needs.
func (c *Client) WaitIndexed(ctx context.Context) error { return c.wait(ctx, true) }

func (c *Client) wait(ctx context.Context, indexed bool) error {
	return c.call(ctx, func(rpc rpcClient) error {
		_, err := rpc.Wait(ctx, &lcrv1.WaitRequest{Indexed: indexed})
		return err
	})
}

// Status returns at once, also while the sidecar loads. Among replicas it is that of any
// one, and of a ready one if there is any.
func (c *Client) Status(ctx context.Context) (adapter.Status, error) {
	var response *lcrv1.StatusResponse
	err := c.call(ctx, func(rpc rpcClient) (err error) {
		response, err = rpc.Status(ctx, &lcrv1.StatusRequest{})
		return err
	})
	if err != nil {
		return adapter.Status{}, err
	}
	if c.replicas != nil {
		c.replicas.floor.notice(response.GetVersionToken())
	}
	return wire.DecodeStatus(response), nil
}

// Reachable says for each pair, in order, whether a path joins it. A batch is far
// cheaper than a call for each pair.
func (c *Client) Reachable(ctx context.Context, query adapter.Query, pairs []adapter.Pair) ([]bool, adapter.Receipt, error) {
	return c.batch(ctx, query, pairs, func(ctx context.Context, rpc rpcClient, parts []*lcrv1.ReachableRequest) (*lcrv1.ReachableResponse, error) {
		if len(parts) == 1 {
			return rpc.Reachable(ctx, parts[0])
		}
		stream := c.Stream()
		defer stream.Close()
		return stream.send(ctx, rpc, parts)
	})
}

func (c *Client) batch(
	ctx context.Context, query adapter.Query, pairs []adapter.Pair,
	send func(context.Context, rpcClient, []*lcrv1.ReachableRequest) (*lcrv1.ReachableResponse, error),
) (answers []bool, receipt adapter.Receipt, err error) {
	err = c.ask(ctx, query, func(rpc rpcClient, query adapter.Query) (string, error) {
		parts, err := encodeBatch(query, pairs)
		if err != nil {
			return "", err
		}
		response, err := send(ctx, rpc, parts)
		answers, receipt, err = decodeBatch(response, len(pairs), err)
		return receipt.Version, err
	})
	return answers, receipt, err
}

// Witness returns a shortest path that joins the pair.
func (c *Client) Witness(ctx context.Context, query adapter.Query, pair adapter.Pair) (adapter.Witness, adapter.Receipt, error) {
	head, edges, err := c.witness(ctx, query, pair, false)
	if err == nil && uint64(len(edges)) != head.GetLength() {
		err = errIncomplete
	}
	if err != nil {
		return adapter.Witness{}, adapter.Receipt{}, err
	}
	return adapter.Witness{Found: head.GetFound(), Edges: edges}, wire.DecodeReceipt(head), nil
}

// Length returns the number of edges on a shortest path that joins the pair, or -1
// if none does.
func (c *Client) Length(ctx context.Context, query adapter.Query, pair adapter.Pair) (int, adapter.Receipt, error) {
	head, _, err := c.witness(ctx, query, pair, true)
	if err != nil || !head.GetFound() {
		return -1, wire.DecodeReceipt(head), err
	}
	return wire.Bound(head.GetLength()), wire.DecodeReceipt(head), nil
}

func (c *Client) witness(ctx context.Context, query adapter.Query, pair adapter.Pair, lengthOnly bool) (head *lcrv1.WitnessResponse, edges []adapter.Edge, err error) {
	err = c.ask(ctx, query, func(rpc rpcClient, query adapter.Query) (_ string, err error) {
		head, edges, err = receiveWitness(ctx, rpc, query, pair, lengthOnly)
		return head.GetReceipt().GetVersion(), err
	})
	return head, edges, err
}

func receiveWitness(ctx context.Context, rpc rpcClient, query adapter.Query, pair adapter.Pair, lengthOnly bool) (head *lcrv1.WitnessResponse, edges []adapter.Edge, err error) {
	encoded, err := encodeQuery(query, []string{pair.From, pair.To})
	if err != nil {
		return nil, nil, err
	}
	stream, err := rpc.Witness(ctx, &lcrv1.WitnessRequest{Query: encoded, Source: pair.From, Target: pair.To, LengthOnly: lengthOnly})
	if err != nil {
		return nil, nil, err
	}
	for {
		response, err := stream.Recv()
		switch {
		case errors.Is(err, io.EOF) && head == nil:
			return nil, nil, errIncomplete
		case errors.Is(err, io.EOF):
			return head, edges, nil
		case err != nil:
			return nil, nil, err
		case head == nil:
			head = response
		}
		edges = append(edges, wire.DecodeEdges(response.GetEdges())...)
	}
}
