package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"time"

	"github.com/spf13/cobra"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/cmd/lcr-adapter/internal/batch"
)

// flushInterval keeps the answers to slow questions from waiting for a full buffer.
const flushInterval = 100 * time.Millisecond

func openBatch(cmd *cobra.Command, flag, name string) (io.ReadCloser, error) {
	if name == "-" {
		return io.NopCloser(cmd.InOrStdin()), nil
	}
	file, err := os.Open(name)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", flag, err)
	}
	return file, nil
}

func (a *asker) answerBatch(ctx context.Context, input io.Reader, showProgress bool) error {
	name := a.batch
	if name == "-" {
		name = "standard input"
	}
	questions := batch.NewReader(&patientReader{ctx: ctx, input: input, beforeWait: a.out.Flush})
	flushed := time.Now()
	for answered := int64(0); ; answered++ {
		question, err := questions.Next()
		if errors.Is(err, io.EOF) {
			if answered == 0 {
				a.progress.warn(name + " holds no questions")
			}
			return nil
		}
		var warnings adapter.Warnings
		if err == nil {
			err = a.timed(ctx, func(ctx context.Context) (err error) {
				warnings, err = a.printReachable(ctx, a.query(question.Path), adapter.Pair{From: question.From, To: question.To})
				return err
			})
		}
		if err != nil {
			// The cause is not wrapped: a bad line is bad input, not wrong usage.
			return fmt.Errorf("%s, line %d: %s", name, questions.Line(), err.Error())
		}
		if len(warnings.UnknownNodes) > 0 || len(warnings.UnknownLabels) > 0 {
			a.warner.report(fmt.Sprintf("%s, line %d: ", name, questions.Line()), warnings)
		}
		if time.Since(flushed) > flushInterval {
			if err := a.out.Flush(); err != nil {
				return err
			}
			if showProgress {
				a.progress.report("answering", answered+1, 0)
			}
			flushed = time.Now()
		}
	}
}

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
