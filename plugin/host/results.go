package host

import (
	"context"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/plugin/internal/lcrv1"
	"github.com/lcr-adapter/lcr-adapter/plugin/internal/wire"
)

// maxBufferedBytes is how much of a result is buffered, so that another replica can be
// asked if this one fails.
const maxBufferedBytes = 32 << 20

// A resultBuffer holds back the chunks of one attempt until it is full or the attempt has
// succeeded. Replicas may list a set in different orders, so a question cannot be retried
// once the caller has been given a chunk.
type resultBuffer[T any] struct {
	yield     func([]T) error
	size      func(T) int
	freeBytes int
	chunks    [][]T
	delivered bool
}

func (b *resultBuffer[T]) add(chunk []T) error {
	if len(chunk) == 0 {
		return nil
	}
	b.chunks = append(b.chunks, chunk)
	for i := 0; i < len(chunk) && b.freeBytes > 0; i++ {
		b.freeBytes -= b.size(chunk[i])
	}
	if b.freeBytes > 0 {
		return nil
	}
	return b.flush()
}

func (b *resultBuffer[T]) flush() error {
	chunks := b.chunks
	b.chunks, b.delivered = nil, true
	for _, chunk := range chunks {
		if err := b.yield(chunk); err != nil {
			return permanentError{err}
		}
	}
	return nil
}

// askForResults passes to yield the result of one attempt, and nothing from any other.
func askForResults[T any](
	ctx context.Context, c *Client, query adapter.Query, size func(T) int, yield func([]T) error,
	try func(rpc rpcClient, query *lcrv1.Query, add func([]T) error) (*lcrv1.Summary, error),
) (adapter.Summary, error) {
	var buffer resultBuffer[T]
	var summary *lcrv1.Summary
	err := c.ask(ctx, query, func(rpc rpcClient, query *lcrv1.Query) (_ string, err error) {
		buffer = resultBuffer[T]{yield: yield, size: size}
		if c.hasSeveralReplicas() {
			buffer.freeBytes = maxBufferedBytes
		}
		summary, err = try(rpc, query, buffer.add)
		if buffer.delivered && status.Code(err) == codes.Unavailable {
			err = status.Error(codes.Unavailable, "the result broke off after a part was delivered: "+status.Convert(err).Message())
		}
		if !buffer.delivered && status.Code(err) == codes.Unimplemented {
			err = status.Error(codes.Unimplemented, "the sidecar is too old for this question, or another program: "+status.Convert(err).Message())
		}
		if buffer.delivered && err != nil {
			err = permanentError{err}
		}
		return summary.GetReceipt().GetVersion(), err
	})
	if err == nil {
		err = unwrapPermanent(buffer.flush())
	}
	if err != nil {
		return adapter.Summary{}, err
	}
	return wire.DecodeSummary(summary), nil
}
