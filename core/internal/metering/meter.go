// Package metering lets tight loops count their work and notice cancellation, at
// the cost of one subtraction.
package metering

import (
	"context"
	"sync"
	"time"
	"unsafe"

	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
)

// checkEvery is the work between two checks of the context. A unit is about one edge or
// entry read, so this takes only a few milliseconds even if each read misses the cache.
const checkEvery = 1 << 14

// Meter counts work for one goroutine.
type Meter struct {
	left int   // until the next check
	past int64 // the work before the last check
	ctx  context.Context
	err  error
	// reserved is what Afford has set aside.
	reserved int64
}

// New returns a meter that stops when ctx ends.
func New(ctx context.Context) *Meter {
	m := new(Meter)
	m.Bind(ctx)
	return m
}

// Bind makes the meter follow another context, which the next Spend checks.
// The count of work carries on.
func (m *Meter) Bind(ctx context.Context) {
	m.past = m.Total() - checkEvery
	m.left, m.ctx, m.err = 0, ctx, nil
}

// Spend records work and reports whether the caller must stop. Once it has
// said so, it says so every time.
func (m *Meter) Spend(work int) bool {
	m.left -= work
	return m.left < 0 && m.Stopped()
}

// Stopped checks the context now.
//
//go:noinline
func (m *Meter) Stopped() bool {
	m.past = m.Total()
	m.left = checkEvery
	if m.err == nil {
		m.err = m.ctx.Err()
	}
	if m.err != nil {
		m.past -= checkEvery + 1
		m.left = -1
	}
	return m.err != nil
}

// Err returns why the meter stopped, or nil. The result of a loop that spent
// on the meter counts only when this is nil.
func (m *Meter) Err() error { return m.err }

// Total returns all work spent so far. Only differences are meaningful.
func (m *Meter) Total() int64 { return m.past + int64(checkEvery-m.left) }

// InParallel calls work on so many goroutines, each with a meter of its own, and returns
// when all have.
func InParallel(ctx context.Context, workers int, work func(worker int, meter *Meter)) {
	var group sync.WaitGroup
	for worker := 1; worker < workers; worker++ {
		group.Go(func() { work(worker, New(ctx)) })
	}
	work(0, New(ctx))
	group.Wait()
}

// quickBytes is the most memory that is cleared and faulted in within a few milliseconds.
const quickBytes = 8 << 20

// Make is dense.Make for a question that must stay cancellable. A large array is
// made and faulted in on another goroutine. The result is nil if the meter stops first.
func Make[T any](m *Meter, n int) []T {
	var zero T
	size := int(unsafe.Sizeof(zero))
	if n*size <= quickBytes {
		return dense.Make[T](n)
	}
	made := make(chan []T, 1)
	go func() {
		values := dense.Make[T](n)
		for i := 0; i < n; i += max(1, 4096/size) {
			values[i] = zero
		}
		made <- values
	}()
	for tick := time.Tick(time.Millisecond); !m.Stopped(); {
		select {
		case values := <-made:
			return values
		case <-tick:
		}
	}
	return nil
}
