package host

import (
	"context"
	"errors"
	"io"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/lcr-adapter/lcr-adapter/plugin/internal/lcrv1"
	"github.com/lcr-adapter/lcr-adapter/plugin/internal/wire"
)

// errIncomplete keeps a reply with a missing part from being mistaken for a smaller answer.
var errIncomplete = status.Error(codes.Internal, "the sidecar's answer is incomplete")

func sendParts[Request any](send func(*Request) error, parts []*Request) error {
	for _, part := range parts {
		if err := send(part); errors.Is(err, io.EOF) {
			// The call has ended. The next receive returns the reason.
			return nil
		} else if err != nil {
			return err
		}
	}
	return nil
}

// callForResponse sends a request in parts, and returns the one response.
func callForResponse[Request, Response any](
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

// callForResults sends a request in parts, and passes each response to handle. It returns
// the summary that handle finds in the last one.
func callForResults[Request, Response any](
	ctx context.Context,
	call func(context.Context, ...grpc.CallOption) (grpc.BidiStreamingClient[Request, Response], error),
	parts []*Request,
	handle func(*Response) (*lcrv1.Summary, error),
) (summary *lcrv1.Summary, err error) {
	// Cancelling stops the sidecar's work when handle fails.
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	stream, err := call(ctx)
	if err == nil {
		err = sendParts(stream.Send, parts)
	}
	if err == nil {
		err = stream.CloseSend()
	}
	if err != nil {
		return nil, err
	}
	err = wire.ReceiveAll(stream.Recv, func(response *Response) (err error) {
		summary, err = handle(response)
		return err
	})
	if err == nil && summary == nil {
		err = errIncomplete
	}
	return summary, err
}
