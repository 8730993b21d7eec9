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

// requestParts splits a query and two lists of nodes, which may all be too long for one message.
// The arguments of newPart that a part does not have are nil.
func requestParts[Request any](query *lcrv1.Query, sources, targets []string, newPart func(query *lcrv1.Query, sources, targets []string) *Request) []*Request {
	parts := []*Request{newPart(query, nil, nil)}
	for _, part := range wire.SplitQuery(query) {
		parts = append(parts, newPart(part, nil, nil))
	}
	for chunk := range wire.Chunks(sources, wire.NameSize) {
		parts = append(parts, newPart(nil, chunk, nil))
	}
	for chunk := range wire.Chunks(targets, wire.NameSize) {
		parts = append(parts, newPart(nil, nil, chunk))
	}
	return parts
}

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

// callForResults sends a request in parts, and passes the results that decode finds in each
// response to add. It returns the summary in the last one.
func callForResults[Request, Response, Result any, Message interface {
	*Response
	GetSummary() *lcrv1.Summary
}](
	ctx context.Context,
	call func(context.Context, ...grpc.CallOption) (grpc.BidiStreamingClient[Request, Response], error),
	parts []*Request,
	decode func(Message) ([]Result, error),
	add func([]Result) error,
) (summary *lcrv1.Summary, err error) {
	// Cancelling stops the sidecar's work when add fails.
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
	count := 0
	err = wire.ReceiveAll(stream.Recv, func(response *Response) error {
		results, err := decode(response)
		if err != nil {
			return status.Errorf(codes.Internal, "the sidecar's answer is malformed: %v", err)
		}
		summary, count = Message(response).GetSummary(), count+len(results)
		return add(results)
	})
	if err == nil && (summary == nil || summary.GetCount() != uint64(count)) {
		err = errIncomplete
	}
	return summary, err
}
