// Package admission holds requests to a service's limits, and reports each one that ends.
package admission

import (
	"context"
	"errors"
	"fmt"
	"sync/atomic"
	"time"

	"github.com/lcr-adapter/lcr-adapter/adapter/internal/dataset"
	"github.com/lcr-adapter/lcr-adapter/adapter/option"
	"github.com/lcr-adapter/lcr-adapter/core"
	"github.com/lcr-adapter/lcr-adapter/core/memory"
)

// The errors of a request that is past a limit.
var (
	ErrTooLarge = errors.New("too large")
	ErrBusy     = errors.New("busy")

	errOverTime = errors.New("over time")
)

// NoTier is the tier of a request that asked the engine nothing.
const NoTier = "none"

// An Observer is told of each request that has ended.
type Observer func(question, tier string, took time.Duration, err error)

// A Gate admits requests from many goroutines. A limit of zero is none.
type Gate struct {
	Batch, Concurrent int
	Time              time.Duration

	running  atomic.Int64
	observer atomic.Pointer[Observer]
}

// CheckBatch refuses a list that is longer than Batch.
func (g *Gate) CheckBatch(count int, what string) error {
	if g.Batch > 0 && count > g.Batch {
		return fmt.Errorf("%w: the request has %d %s, and the limit is %d (%s)", ErrTooLarge, count, what, g.Batch, option.Name("Limits.Batch"))
	}
	return nil
}

type admittedBy struct{}

// Admit counts a request as running, starts its time and opens its account of memory, until done is called. A context
// that comes from Admit is not counted again.
func (g *Gate) Admit(ctx context.Context) (_ context.Context, done func(), err error) {
	if g.Concurrent == 0 && g.Time == 0 && !memory.Limited() || ctx.Value(admittedBy{}) == g {
		return ctx, func() {}, nil
	}
	running := g.running.Add(1)
	if g.Concurrent > 0 && running > int64(g.Concurrent) {
		g.running.Add(-1)
		g.observe("any", NoTier, 0, ErrBusy)
		return nil, nil, fmt.Errorf("%w: %d requests are running, which is the limit (%s)", ErrBusy, g.Concurrent, option.Name("Limits.Concurrent"))
	}
	ctx, release := memory.Open(ctx)
	ctx, cancel := context.WithValue(ctx, admittedBy{}, g), context.CancelFunc(func() {})
	if g.Time > 0 {
		ctx, cancel = context.WithTimeoutCause(ctx, g.Time, errOverTime)
	}
	return ctx, func() {
		cancel()
		release()
		g.running.Add(-1)
	}, nil
}

// Run admits a request, runs it and reports it to the observer.
func (g *Gate) Run(ctx context.Context, question string, run func(context.Context) (tier string, err error)) error {
	ctx, done, err := g.Admit(ctx)
	if err != nil {
		return err
	}
	defer done()
	started := time.Now()
	tier, err := run(ctx)
	err = BusyIfShort(err)
	if errors.Is(err, core.ErrTooLarge) && !errors.Is(err, dataset.ErrInvalid) {
		err = fmt.Errorf("%w%.0w", err, ErrTooLarge)
	}
	g.observe(question, tier, time.Since(started), err)
	// The limit is named only if it ended the request, and not the caller's own deadline.
	if errors.Is(err, context.DeadlineExceeded) && errors.Is(context.Cause(ctx), errOverTime) {
		return fmt.Errorf("no complete answer within the limit of %v (%s)%.0w", g.Time, option.Name("Limits.Time"), err)
	}
	return err
}

// BusyIfShort makes the error of a request that found no memory match ErrBusy.
func BusyIfShort(err error) error {
	if errors.Is(err, memory.ErrShort) && !errors.Is(err, ErrBusy) {
		return fmt.Errorf("%w: %w", ErrBusy, err)
	}
	return err
}

// Observe sets the function that is called after each request.
func (g *Gate) Observe(observer Observer) { g.observer.Store(&observer) }

func (g *Gate) observe(question, tier string, took time.Duration, err error) {
	if observer := g.observer.Load(); observer != nil {
		(*observer)(question, tier, took, err)
	}
}
