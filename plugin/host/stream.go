package host

import (
	"context"
	"errors"
	"io"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/plugin/internal/lcrv1"
)

// A Stream asks for pairs over one long-lived gRPC stream, which saves setting up a
// call for each question. It stays usable after any error, and is for one goroutine
// at a time.
type Stream struct {
	rpc lcrv1.ReachabilityServiceClient
	// open is nil before the first question and after a break.
	open   grpc.BidiStreamingClient[lcrv1.StreamRequest, lcrv1.StreamResponse]
	cancel context.CancelFunc
}

// Stream returns a stream, which connects when it is first used. It must be closed.
func (c *Client) Stream() *Stream { return &Stream{rpc: c.rpc} }

// Reachable is [Client.Reachable] over the stream.
func (s *Stream) Reachable(ctx context.Context, query adapter.Query, pairs []adapter.Pair) ([]bool, adapter.Warnings, error) {
	return askInChunks(query, pairs, func(request *lcrv1.ReachableRequest) (*lcrv1.ReachableResponse, error) {
		response, err := s.exchange(ctx, &lcrv1.StreamRequest{Question: &lcrv1.StreamRequest_Reachable{Reachable: request}})
		if err != nil {
			return nil, err
		}
		if failure := response.GetFailure(); failure != nil {
			return nil, status.Error(codes.Code(failure.GetCode()), failure.GetMessage())
		}
		return response.GetReachable(), nil
	})
}

// Close releases the stream.
func (s *Stream) Close() {
	if s.cancel != nil {
		s.cancel()
	}
	s.open, s.cancel = nil, nil
}

// exchange gives up the gRPC stream when the context ends. That stops the sidecar's
// work, and a late answer cannot be taken for the next question's.
func (s *Stream) exchange(ctx context.Context, request *lcrv1.StreamRequest) (response *lcrv1.StreamResponse, err error) {
	if ctx.Err() != nil {
		return nil, status.FromContextError(ctx.Err()).Err()
	}
	var life context.Context
	if s.open == nil {
		life, s.cancel = context.WithCancel(context.Background())
	}
	keep := context.AfterFunc(ctx, s.cancel)
	if s.open == nil {
		s.open, err = s.rpc.Stream(life)
	}
	if err == nil {
		// After io.EOF from Send, it is Recv that tells why.
		if err = s.open.Send(request); err == nil || errors.Is(err, io.EOF) {
			response, err = s.open.Recv()
		}
	}
	if !keep() {
		err = status.FromContextError(ctx.Err()).Err()
	}
	if errors.Is(err, io.EOF) {
		err = errIncomplete
	}
	if err != nil {
		s.Close()
		return nil, err
	}
	return response, nil
}
