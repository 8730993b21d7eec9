package plugin

import (
	"context"
	"errors"
	"fmt"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/core/memory"
	"github.com/lcr-adapter/lcr-adapter/plugin/internal/lcrv1"
	"github.com/lcr-adapter/lcr-adapter/plugin/internal/wire"
)

// server translates between lcr.v1 and the service.
type server struct {
	lcrv1.UnimplementedReachabilityServiceServer
	service *adapter.Service
}

// toStatus gives an error its gRPC code.
func toStatus(err error) error {
	var code codes.Code
	switch {
	case err == nil:
		return nil
	// This case is first because a failed load may wrap any of the errors below, which are then not the caller's fault.
	case errors.Is(err, adapter.ErrLoadFailed), errors.Is(err, adapter.ErrBuildFailed), errors.Is(err, adapter.ErrForeign), errors.Is(err, adapter.ErrReadOnly):
		code = codes.FailedPrecondition
	case errors.Is(err, adapter.ErrNotReady), errors.Is(err, adapter.ErrClosed), errors.Is(err, adapter.ErrStorage):
		code = codes.Unavailable
	case errors.Is(err, adapter.ErrTooLarge), errors.Is(err, adapter.ErrBusy):
		code = codes.ResourceExhausted
	case errors.Is(err, adapter.ErrBehind):
		code = codes.Aborted
	case errors.Is(err, adapter.ErrNotLoaded):
		code = codes.OutOfRange
	case errors.Is(err, adapter.ErrInvalid):
		code = codes.InvalidArgument
	case errors.Is(err, context.DeadlineExceeded):
		code = codes.DeadlineExceeded
	case errors.Is(err, context.Canceled):
		code = codes.Canceled
	case status.Code(err) != codes.Unknown:
		return err
	default:
		code = codes.Internal
	}
	return status.Error(code, wire.ErrorText(err.Error()))
}

// toFailure turns an error into a message, so that it does not end its stream.
func toFailure(err error) *lcrv1.Failure {
	cause := status.Convert(toStatus(err))
	return &lcrv1.Failure{Code: uint32(cause.Code()), Message: cause.Message()}
}

var errNoQuestion = fmt.Errorf("%w request: it holds no question that this sidecar knows", adapter.ErrInvalid)

func (s *server) Status(context.Context, *lcrv1.StatusRequest) (*lcrv1.StatusResponse, error) {
	return wire.EncodeStatus(s.service.Status()), nil
}

func (s *server) Wait(ctx context.Context, request *lcrv1.WaitRequest) (*lcrv1.WaitResponse, error) {
	if request.GetIndexed() {
		return &lcrv1.WaitResponse{}, toStatus(s.service.WaitIndexed(ctx))
	}
	return &lcrv1.WaitResponse{}, toStatus(s.service.WaitReady(ctx))
}

func (s *server) Reachable(ctx context.Context, request *lcrv1.ReachableRequest) (*lcrv1.ReachableResponse, error) {
	if memory.Limited() {
		admitted, done, err := s.service.Admit(ctx)
		if err != nil {
			return nil, toStatus(err)
		}
		defer done()
		ctx = admitted
		if err := s.service.Charge(ctx, messageMemory*int64(proto.Size(request))); err != nil {
			return nil, toStatus(err)
		}
	}
	pairs, err := wire.DecodeBatch(request)
	if err != nil {
		return nil, toStatus(err)
	}
	answers, receipt, err := s.service.Reachable(ctx, wire.DecodeQuery(request.GetQuery()), pairs)
	if err != nil {
		return nil, toStatus(err)
	}
	return &lcrv1.ReachableResponse{Reachable: answers, Warnings: wire.EncodeWarnings(receipt.Warnings), Receipt: wire.EncodeReceipt(receipt)}, nil
}

func (s *server) Witness(request *lcrv1.WitnessRequest, stream grpc.ServerStreamingServer[lcrv1.WitnessResponse]) error {
	pair := adapter.Pair{From: request.GetSource(), To: request.GetTarget()}
	witness, receipt, err := s.service.Witness(stream.Context(), wire.DecodeQuery(request.GetQuery()), pair)
	if err != nil {
		return toStatus(err)
	}
	response := &lcrv1.WitnessResponse{
		Found: witness.Found, Length: uint64(len(witness.Edges)),
		Warnings: wire.EncodeWarnings(receipt.Warnings), Receipt: wire.EncodeReceipt(receipt),
	}
	if request.GetLengthOnly() || len(witness.Edges) == 0 {
		return stream.Send(response)
	}
	for chunk := range wire.Chunks(witness.Edges, wire.EdgeSize) {
		response.Edges = wire.EncodeEdges(chunk)
		if err := stream.Send(response); err != nil {
			return err
		}
		response = &lcrv1.WitnessResponse{}
	}
	return nil
}

func (s *server) Change(stream grpc.ClientStreamingServer[lcrv1.ChangeRequest, lcrv1.ChangeResponse]) error {
	request, err := receiveParts(stream.Context(), s.service, &lcrv1.ChangeRequest{}, stream.Recv)
	if err != nil {
		return err
	}
	change := adapter.Change{Add: wire.DecodeEdges(request.GetAdd()), Remove: wire.DecodeEdges(request.GetRemove())}
	version, err := s.service.Change(stream.Context(), change)
	if err != nil {
		return toStatus(err)
	}
	return stream.SendAndClose(&lcrv1.ChangeResponse{Version: version})
}
