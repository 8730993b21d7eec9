package host

import (
	"context"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/lcr-adapter/lcr-adapter/adapter"
)

// heldBytes is how much of a result is held back while another replica could give it anew.
const heldBytes = 32 << 20

// A delivery passes the chunks of one attempt to the caller. Replicas need not give a set
// in the same order, so once a chunk has been passed on there can be no other attempt.
type delivery[T any] struct {
	yield func([]T) error
	size  func(T) int
	room  int
	held  [][]T
	begun bool
}

func (d *delivery[T]) take(chunk []T) error {
	if len(chunk) == 0 {
		return nil
	}
	d.held = append(d.held, chunk)
	for i := 0; i < len(chunk) && d.room > 0; i++ {
		d.room -= d.size(chunk[i])
	}
	if d.room > 0 {
		return nil
	}
	d.begun = true
	return d.flush()
}

func (d *delivery[T]) flush() error {
	held := d.held
	d.held = nil
	for _, chunk := range held {
		if err := d.yield(chunk); err != nil {
			return finalError{err}
		}
	}
	return nil
}

// deliver passes the result of one attempt to yield, and nothing of any other.
func deliver[T any](
	ctx context.Context, c *Client, query adapter.Query, size func(T) int, yield func([]T) error,
	try func(rpc rpcClient, query adapter.Query, take func([]T) error) (adapter.Summary, error),
) (summary adapter.Summary, err error) {
	var d delivery[T]
	err = c.ask(ctx, query, func(rpc rpcClient, query adapter.Query) (_ string, err error) {
		if d = (delivery[T]{yield: yield, size: size}); c.hasSeveral() {
			d.room = heldBytes
		}
		summary, err = try(rpc, query, d.take)
		if d.begun && status.Code(err) == codes.Unavailable {
			err = finalError{status.Error(codes.Unavailable, "the result broke off after a part was delivered: "+status.Convert(err).Message())}
		} else if d.begun && err != nil {
			err = finalError{err}
		}
		return summary.Version, err
	})
	if err == nil {
		err = unwrapFinal(d.flush())
	}
	if err != nil {
		return adapter.Summary{}, err
	}
	return summary, nil
}
