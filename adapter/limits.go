package adapter

import (
	"context"
	"errors"
	"fmt"
	"time"
)

// The errors of a request that is past one of the [Limits].
var (
	// ErrTooLarge means that a request or its result is. Splitting it helps.
	ErrTooLarge = errors.New("too large")
	// ErrBusy means that too many requests are running. Asking again later helps.
	ErrBusy = errors.New("busy")
)

// Limits bound what one request may cost. Zero is no limit.
type Limits struct {
	// RequestBytes bounds a request as it crosses the network. Front ends check it.
	RequestBytes int64
	// Batch bounds the pairs, the nodes in one list, and the edges of a change.
	Batch int
	// Results bounds the results that are held in memory for one reply. Front ends check it.
	Results int
	// Time bounds a request, its wait for a version included.
	Time time.Duration
	// Concurrent bounds the requests that run at once.
	Concurrent int
}

// Limits returns those of the service's options.
func (s *Service) Limits() Limits { return s.options.Limits }

func (l *Limits) checkBatch(count int, what string) error {
	if l.Batch > 0 && count > l.Batch {
		return fmt.Errorf("%w: the request has %d %s, and the limit is %d (--max-batch)", ErrTooLarge, count, what, l.Batch)
	}
	return nil
}

type admitted struct{}

// Admit counts a request as running and starts its time, until done is called. Every
// question does so itself, unless its context comes from here. A front end calls it
// to bring the reading of the request and the sending of the reply under the limits.
func (s *Service) Admit(ctx context.Context) (_ context.Context, done func(), err error) {
	limits := &s.options.Limits
	if limits.Concurrent == 0 && limits.Time == 0 || ctx.Value(admitted{}) == s {
		return ctx, func() {}, nil
	}
	if running := s.running.Add(1); limits.Concurrent > 0 && running > int64(limits.Concurrent) {
		s.running.Add(-1)
		s.observe(Call{Question: "any", Tier: noTier, Err: ErrBusy})
		return nil, nil, fmt.Errorf("%w: %d requests are running, which is the limit (--max-concurrent)", ErrBusy, limits.Concurrent)
	}
	ctx, cancel := context.WithValue(ctx, admitted{}, s), context.CancelFunc(func() {})
	if limits.Time > 0 {
		ctx, cancel = context.WithTimeoutCause(ctx, limits.Time, errOverTime)
	}
	return ctx, func() {
		cancel()
		s.running.Add(-1)
	}, nil
}

var errOverTime = errors.New("over time")

// explainDeadline names the limit, if it was that and not the caller's own deadline.
func (l *Limits) explainDeadline(ctx context.Context, err error) error {
	if errors.Is(err, context.DeadlineExceeded) && errors.Is(context.Cause(ctx), errOverTime) {
		return fmt.Errorf("no complete answer within the limit of %v (--max-time)%.0w", l.Time, err)
	}
	return err
}
