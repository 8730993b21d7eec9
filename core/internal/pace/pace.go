// Package pace lets tight loops count their work and notice cancellation at
// the price of one subtraction.
package pace

import "context"

// stride is the work between two looks at the context. A unit is about one
// edge or entry read, so even when each misses the cache a stride takes only
// a few milliseconds.
const stride = 1 << 14

// Meter counts work for one goroutine.
type Meter struct {
	left int
	past int64
	ctx  context.Context
	err  error
}

// New returns a meter that stops when ctx ends.
func New(ctx context.Context) *Meter {
	m := new(Meter)
	m.Bind(ctx)
	return m
}

// Bind makes the meter follow another context, at which the next Spend looks.
// The count of work carries on.
func (m *Meter) Bind(ctx context.Context) {
	m.past = m.Total() - stride
	m.left, m.ctx, m.err = 0, ctx, nil
}

// Spend records work and reports whether the caller must stop. Once it has
// said so, it says so every time.
func (m *Meter) Spend(work int) bool {
	m.left -= work
	return m.left < 0 && m.Stopped()
}

// Stopped looks at the context now.
//
//go:noinline
func (m *Meter) Stopped() bool {
	m.past = m.Total()
	m.left = stride
	if m.err = m.ctx.Err(); m.err != nil {
		m.past -= stride + 1
		m.left = -1
	}
	return m.err != nil
}

// Err returns why the meter stopped, or nil. The result of a loop that spent
// on the meter counts only when this is nil.
func (m *Meter) Err() error { return m.err }

// Total returns all work spent so far. Only differences are meaningful.
func (m *Meter) Total() int64 { return m.past + int64(stride-m.left) }
