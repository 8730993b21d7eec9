package host

import (
	"context"
	"sync"

	"google.golang.org/grpc"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/plugin/internal/lcrv1"
	"github.com/lcr-adapter/lcr-adapter/plugin/internal/wire"
)

// An rpcClient has the calls of one connection.
type rpcClient struct {
	lcrv1.ReachabilityServiceClient
	lcrv1.ExportServiceClient
}

func newRPCClient(connection *grpc.ClientConn) rpcClient {
	return rpcClient{lcrv1.NewReachabilityServiceClient(connection), lcrv1.NewExportServiceClient(connection)}
}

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

func (c *Client) hasSeveralReplicas() bool { return c.replicas != nil && c.replicas.count() > 1 }

// ask calls send once for each attempt at a question. Send returns the version that answered.
func (c *Client) ask(ctx context.Context, query adapter.Query, send func(rpcClient, *lcrv1.Query) (string, error)) (err error) {
	try := func(rpc rpcClient, query adapter.Query) (string, error) {
		encoded, err := wire.EncodeQuery(query)
		if err != nil {
			return "", err
		}
		return send(rpc, encoded)
	}
	if c.replicas == nil {
		_, err = try(c.rpc, query)
	} else {
		err = c.replicas.ask(ctx, query, try)
	}
	return unwrapPermanent(err)
}

// callAny makes a call that any replica may answer, however old its graph.
func (c *Client) callAny(ctx context.Context, try func(rpcClient) error) error {
	if c.replicas == nil {
		return try(c.rpc)
	}
	_, err := c.replicas.retry(ctx, adapter.Query{}, func(rpc rpcClient, _ adapter.Query) (string, error) { return "", try(rpc) })
	return err
}

// Close ends the connection and fails running calls. If the sidecar was launched,
// Close returns once its process has ended.
func (c *Client) Close() error { return c.close() }

// PID returns the process id of a launched sidecar, and 0 for an attached one.
func (c *Client) PID() int { return c.pid }

// WaitReady returns once the sidecar has loaded its graph, or with the load's error.
func (c *Client) WaitReady(ctx context.Context) error { return c.wait(ctx, false) }

// WaitIndexed also waits for the first index build, though questions are answered without it.
func (c *Client) WaitIndexed(ctx context.Context) error { return c.wait(ctx, true) }

func (c *Client) wait(ctx context.Context, indexed bool) error {
	return c.callAny(ctx, func(rpc rpcClient) error {
		_, err := rpc.Wait(ctx, &lcrv1.WaitRequest{Indexed: indexed})
		return err
	})
}

// Status returns at once, also while the sidecar loads. Among replicas it is that of any
// one, and of a ready one if there is any.
func (c *Client) Status(ctx context.Context) (adapter.Status, error) {
	var response *lcrv1.StatusResponse
	err := c.callAny(ctx, func(rpc rpcClient) (err error) {
		response, err = rpc.Status(ctx, &lcrv1.StatusRequest{})
		return err
	})
	if err != nil {
		return adapter.Status{}, err
	}
	if c.replicas != nil {
		c.replicas.versions.recordStatus(response.GetVersionToken())
	}
	return wire.DecodeStatus(response), nil
}

// Change applies a change atomically to a writable sidecar, and returns the version that
// has it. If the connection breaks or the deadline passes, the change may have been
// applied; sending it again does no harm.
func (c *Client) Change(ctx context.Context, change adapter.Change) (version string, err error) {
	for _, edges := range [][]adapter.Edge{change.Add, change.Remove} {
		for _, edge := range edges {
			if err := wire.CheckText([]string{edge.From, edge.Label, edge.To}); err != nil {
				return "", err
			}
		}
	}
	var parts []*lcrv1.ChangeRequest
	for chunk := range wire.Chunks(change.Add, wire.EdgeSize) {
		parts = append(parts, &lcrv1.ChangeRequest{Add: wire.EncodeEdges(chunk)})
	}
	for chunk := range wire.Chunks(change.Remove, wire.EdgeSize) {
		parts = append(parts, &lcrv1.ChangeRequest{Remove: wire.EncodeEdges(chunk)})
	}
	response, err := callForResponse(ctx, c.rpc.Change, parts)
	return response.GetVersion(), err
}
