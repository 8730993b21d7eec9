package host

import (
	"context"
	"errors"
	"io"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/plugin/internal/lcrv1"
)

// A Stream asks for pairs over one long-lived gRPC stream, which saves setting up a
// call for each question. It stays usable after any error, and is for one goroutine
// at a time.
type Stream struct {
	client *Client
	// open is nil before the first question and after the stream has failed.
	open   grpc.BidiStreamingClient[lcrv1.StreamRequest, lcrv1.StreamResponse]
	opened time.Time
	cancel context.CancelFunc
}

// maxStreamAge is how long a stream stays with one of several replicas. gRPC balances
// load and checks health only when it opens a stream.
const maxStreamAge = time.Second

// Stream returns a stream, which connects when it is first used. It must be closed.
func (c *Client) Stream() *Stream { return &Stream{client: c} }

// Reachable is [Client.Reachable] over the stream.
func (s *Stream) Reachable(ctx context.Context, query adapter.Query, pairs []adapter.Pair) ([]bool, adapter.Receipt, error) {
	return s.client.askPairs(ctx, query, pairs, s.send)
}

func (s *Stream) send(ctx context.Context, rpc rpcClient, parts []*lcrv1.ReachableRequest) (*lcrv1.ReachableResponse, error) {
	several := s.client.hasSeveralReplicas()
	if several && time.Since(s.opened) > maxStreamAge {
		s.Close()
	}
	requests := make([]*lcrv1.StreamRequest, len(parts))
	for i, part := range parts {
		requests[i] = &lcrv1.StreamRequest{Question: &lcrv1.StreamRequest_Reachable{Reachable: part}, More: i < len(parts)-1}
	}
	response, err := s.exchange(ctx, rpc, requests)
	if failure := response.GetFailure(); failure != nil {
		err = status.Error(codes.Code(failure.GetCode()), failure.GetMessage())
		if several {
			// Closing lets a retry go to another replica.
			s.Close()
		}
	}
	return response.GetReachable(), err
}

// Close releases the stream.
func (s *Stream) Close() {
	if s.cancel != nil {
		s.cancel()
	}
	s.open, s.cancel = nil, nil
}

// exchange closes the gRPC stream when the context ends. That stops the sidecar's
// work, and a late answer cannot be mistaken for the next question's.
func (s *Stream) exchange(ctx context.Context, rpc rpcClient, requests []*lcrv1.StreamRequest) (response *lcrv1.StreamResponse, err error) {
	if ctx.Err() != nil {
		return nil, status.FromContextError(ctx.Err()).Err()
	}
	var streamCtx context.Context
	if s.open == nil {
		streamCtx, s.cancel = context.WithCancel(context.Background())
	}
	stopWatching := context.AfterFunc(ctx, s.cancel)
	if s.open == nil {
		s.opened = time.Now()
		s.open, err = rpc.Stream(streamCtx)
	}
	if err == nil {
		err = sendParts(s.open.Send, requests)
	}
	if err == nil {
		response, err = s.open.Recv()
	}
	for more := response.GetMore(); err == nil && more; {
		var part *lcrv1.StreamResponse
		if part, err = s.open.Recv(); err == nil {
			more = part.GetMore()
			proto.Merge(response, part)
		}
	}
	if !stopWatching() {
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
