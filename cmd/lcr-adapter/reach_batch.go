package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strconv"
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

// linesAtOnce bounds the questions that go to a running sidecar together.
const linesAtOnce = 10_000

// A batchRun answers the lines of one file, in order.
type batchRun struct {
	*asker
	name string
	// waiting holds the lines that have been read and not answered.
	waiting      []batchLine
	answered     int64
	flushed      time.Time
	showProgress bool
}

type batchLine struct {
	batch.Question
	number int
	// settled says that a question for several lines has given this one's answer.
	settled, answer bool
}

func (a *asker) answerBatch(ctx context.Context, input io.Reader, showProgress bool) error {
	b := &batchRun{asker: a, name: a.batch, flushed: time.Now(), showProgress: showProgress}
	if b.name == "-" {
		b.name = "standard input"
	}
	var failed error
	questions := batch.NewReader(&patientReader{ctx: ctx, input: input, beforeWait: func() error {
		failed = cmp.Or(failed, b.answerWaiting(ctx))
		return cmp.Or(failed, a.out.Flush())
	}})
	for failed == nil {
		question, err := questions.Next()
		if err == nil {
			b.waiting = append(b.waiting, batchLine{Question: question, number: questions.Line()})
		}
		if failed == nil && (err != nil || a.server.address == "" || len(b.waiting) == linesAtOnce) {
			failed = b.answerWaiting(ctx)
		}
		switch {
		case failed != nil, err == nil:
		case !errors.Is(err, io.EOF):
			return b.badLine(questions.Line(), err)
		case b.answered == 0:
			a.progress.warn(b.name + " holds no questions")
			return nil
		default:
			return nil
		}
	}
	return failed
}

// badLine does not wrap its cause: a bad line is bad input, not wrong usage.
func (b *batchRun) badLine(number int, cause error) error {
	return fmt.Errorf("%s, line %d: %s", b.name, number, cause.Error())
}

func (b *batchRun) answerWaiting(ctx context.Context) error {
	lines := b.waiting
	if b.waiting = b.waiting[:0]; len(lines) > 1 {
		b.settleByPath(ctx, lines)
	}
	for _, line := range lines {
		var warnings adapter.Warnings
		err := b.timed(ctx, func(ctx context.Context) (err error) {
			if line.settled {
				return b.print(strconv.FormatBool(line.answer))
			}
			warnings, err = b.printReachable(ctx, b.query(line.Path), adapter.Pair{From: line.From, To: line.To})
			return err
		})
		if err != nil {
			return b.badLine(line.number, err)
		}
		if len(warnings.UnknownNodes) > 0 || len(warnings.UnknownLabels) > 0 {
			b.warner.report(fmt.Sprintf("%s, line %d: ", b.name, line.number), warnings)
		}
		if b.answered++; time.Since(b.flushed) > flushInterval {
			if err := b.out.Flush(); err != nil {
				return err
			}
			if b.showProgress {
				b.progress.report("answering", b.answered, 0)
			}
			b.flushed = time.Now()
		}
	}
	return nil
}

// settleByPath asks once for all lines with the same path. Where that brings an error or
// a new warning, it leaves them to be asked one by one, so that the line can be named.
func (b *batchRun) settleByPath(ctx context.Context, lines []batchLine) {
	byPath := map[string][]*batchLine{}
	for i := range lines {
		byPath[lines[i].Path] = append(byPath[lines[i].Path], &lines[i])
	}
	for path, group := range byPath {
		pairs := make([]adapter.Pair, len(group))
		for i, line := range group {
			pairs[i] = adapter.Pair{From: line.From, To: line.To}
		}
		err := b.timed(ctx, func(ctx context.Context) error {
			answers, receipt, err := b.service.Reachable(ctx, b.query(path), pairs)
			if err == nil && b.warner.hasSaid(receipt.Warnings) {
				for i, line := range group {
					line.settled, line.answer = true, answers[i]
				}
			}
			return err
		})
		if err != nil {
			return
		}
	}
}
