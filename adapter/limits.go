package adapter

import (
	"context"
	"time"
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

// Admit counts a request as running and starts its time, until done is called. Every
// question does so itself, unless its context comes from here. A front end calls it
// to bring the reading of the request and the sending of the reply under the limits.
func (s *Service) Admit(ctx context.Context) (_ context.Context, done func(), err error) {
	return s.gate.Admit(ctx)
}

// A Call is a request that has ended.
type Call struct {
	// Question is its kind, such as "reachable" or "change".
	Question string
	// Tier is as in a [Receipt].
	Tier string
	Took time.Duration
	Err  error
}

// Observe sets the function that is called after each request, on that request's
// goroutine. It replaces any earlier one.
func (s *Service) Observe(observer func(Call)) {
	s.gate.Observe(func(question, tier string, took time.Duration, err error) { observer(Call{question, tier, took, err}) })
}
