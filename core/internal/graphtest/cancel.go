package graphtest

import (
	"context"
	"sync/atomic"
)

// CancelAfter returns a context that ends after its Err has been checked so many times.
func CancelAfter(checks int64) context.Context {
	c := &countdown{Context: context.Background()}
	c.checks.Store(checks)
	return c
}

type countdown struct {
	context.Context
	checks atomic.Int64
}

func (c *countdown) Err() error {
	if c.checks.Add(-1) < 0 {
		return context.Canceled
	}
	return nil
}
