package search

import "github.com/lcr-adapter/lcr-adapter/core/internal/metering"

// Chunk is the most results that one call of a yield function gets.
const Chunk = 4096

// Output copies results into a buffer and passes them to a yield function in full chunks.
// After an error from yield or the meter it passes on nothing more.
type Output[T any] struct {
	// Count is the number of results that AddAll has been given, and Err the first error.
	Count int
	Err   error

	meter *metering.Meter
	yield func([]T) error
	chunk []T
}

// NewOutput returns an output that uses *buffer, which it allocates if need be.
// If yield is nil, AddAll only counts and Add must not be called.
func NewOutput[T any](meter *metering.Meter, buffer *[]T, yield func([]T) error) Output[T] {
	if yield != nil && *buffer == nil {
		*buffer = make([]T, 0, Chunk)
	}
	return Output[T]{meter: meter, yield: yield, chunk: *buffer}
}

// Add takes one result, and reports whether the caller should go on.
func (o *Output[T]) Add(result T) bool {
	o.chunk = append(o.chunk, result)
	return len(o.chunk) < Chunk || o.flush()
}

// AddAll takes any number of results.
func (o *Output[T]) AddAll(results []T) {
	o.Count += len(results)
	for o.yield != nil && len(results) > 0 && o.Err == nil {
		taken := min(len(results), Chunk-len(o.chunk))
		o.chunk, results = append(o.chunk, results[:taken]...), results[taken:]
		if len(o.chunk) == Chunk {
			o.flush()
		}
	}
}

func (o *Output[T]) flush() bool {
	switch {
	case o.Err != nil:
	case o.meter.Stopped():
		o.Err = o.meter.Err()
	default:
		o.Err = o.yield(o.chunk)
	}
	o.chunk = o.chunk[:0]
	return o.Err == nil
}

// Finish passes on the last chunk, and returns the first error of yield or the meter. More may be added afterwards.
func (o *Output[T]) Finish() error {
	if o.Err != nil || len(o.chunk) > 0 && !o.flush() {
		return o.Err
	}
	return o.meter.Err()
}
