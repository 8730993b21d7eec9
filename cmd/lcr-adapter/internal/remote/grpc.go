package remote

import (
	"context"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/plugin/host"
)

// A grpcClient takes gRPC's wrapping off the errors of a host's client.
type grpcClient struct{ *host.Client }

func dialGRPC(ctx context.Context, sidecar host.Remote) (Client, error) {
	client, err := host.Attach(ctx, sidecar)
	if err != nil {
		return nil, err
	}
	return grpcClient{client}, nil
}

func plain(ctx context.Context, err error) error {
	cause, isStatus := status.FromError(err)
	switch {
	case err == nil || !isStatus:
		return err
	case ctx.Err() != nil:
		return ctx.Err()
	case cause.Code() == codes.InvalidArgument:
		return refusal{cause.Message(), adapter.ErrInvalid}
	}
	return refusal{message: cause.Message()}
}

func (c grpcClient) WaitReady(ctx context.Context) error { return plain(ctx, c.Client.WaitReady(ctx)) }

func (c grpcClient) Reachable(ctx context.Context, query adapter.Query, pairs []adapter.Pair) ([]bool, adapter.Receipt, error) {
	answers, receipt, err := c.Client.Reachable(ctx, query, pairs)
	return answers, receipt, plain(ctx, err)
}

func (c grpcClient) Witness(ctx context.Context, query adapter.Query, pair adapter.Pair) (adapter.Witness, adapter.Receipt, error) {
	witness, receipt, err := c.Client.Witness(ctx, query, pair)
	return witness, receipt, plain(ctx, err)
}

func (c grpcClient) Count(ctx context.Context, query adapter.Query, set adapter.Set) (int, adapter.Receipt, error) {
	count, receipt, err := c.Client.Count(ctx, query, set)
	return count, receipt, plain(ctx, err)
}

func (c grpcClient) Reach(ctx context.Context, query adapter.Query, set adapter.Set, limit int, yield func([]string) error) (adapter.Summary, error) {
	summary, err := c.Client.Reach(ctx, query, set, limit, yield)
	return summary, plain(ctx, err)
}

func (c grpcClient) Between(ctx context.Context, query adapter.Query, sources, targets []string, limit int, yield func([]adapter.Pair) error) (adapter.Summary, error) {
	summary, err := c.Client.Between(ctx, query, sources, targets, limit, yield)
	return summary, plain(ctx, err)
}
