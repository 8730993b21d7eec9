package main

import (
	"context"
	"errors"
	"io"
)

// A patientReader suits input that may be slow to come. It calls beforeWait ahead
// of each read, so that a program which writes a question and waits gets its answer,
// and it gives up on a blocked read when the context ends.
type patientReader struct {
	ctx        context.Context
	input      io.Reader
	beforeWait func() error
	// An abandoned read goes on writing, so it must not have the caller's buffer.
	buffer [64 << 10]byte
}

func (r *patientReader) Read(into []byte) (int, error) {
	if err := errors.Join(r.ctx.Err(), r.beforeWait()); err != nil {
		return 0, err
	}
	var count int
	buffer := r.buffer[:min(len(into), len(r.buffer))]
	done := make(chan error, 1)
	go func() {
		var err error
		count, err = r.input.Read(buffer)
		done <- err
	}()
	select {
	case err := <-done:
		return copy(into, buffer[:count]), err
	case <-r.ctx.Done():
		return 0, r.ctx.Err()
	}
}
