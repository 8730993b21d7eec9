package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"strconv"
	"time"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/cmd/lcr-adapter/internal/batch"
)

// flushInterval keeps the answers to slow questions from waiting for a full buffer.
const flushInterval = 100 * time.Millisecond

// maxPendingLines bounds the questions that go to a running sidecar together.
const maxPendingLines = 10_000

// A batchRun answers the lines of one file, in order.
type batchRun struct {
	*asker
	name string
	// pending holds the lines that have been read and not answered.
	pending      []batchLine
	answered     int64
	flushed      time.Time
	showProgress bool
}

type batchLine struct {
	batch.Question
	number int
	// hasAnswer is set if askByPath has answered the line.
	hasAnswer, answer bool
}

func (a *asker) answerBatch(ctx context.Context, input io.Reader, showProgress bool) error {
	b := &batchRun{asker: a, name: a.batch, flushed: time.Now(), showProgress: showProgress}
	if b.name == "-" {
		b.name = "standard input"
	}
	// Answer what is pending before waiting for more input, whose writer may be waiting for the answers.
	var answerErr error
	questions := batch.NewReader(&interruptibleReader{ctx: ctx, input: input, beforeWait: func() error {
		answerErr = cmp.Or(answerErr, b.answerPending(ctx))
		return cmp.Or(answerErr, a.out.Flush())
	}})
	for answerErr == nil {
		question, err := questions.Next()
		if err == nil {
			b.pending = append(b.pending, batchLine{Question: question, number: questions.Line()})
		}
		if answerErr == nil && (err != nil || a.server.address == "" || len(b.pending) == maxPendingLines) {
			answerErr = b.answerPending(ctx)
		}
		if answerErr != nil || err == nil {
			continue
		}
		if !errors.Is(err, io.EOF) {
			return b.badLine(questions.Line(), err)
		}
		if b.answered == 0 {
			a.progress.warn(b.name + " holds no questions")
		}
		return nil
	}
	return answerErr
}

func (b *batchRun) queryFor(path string) adapter.Query {
	query := b.query
	query.Path = path
	return query
}

// badLine does not wrap its cause: a bad line is bad input, not wrong usage.
func (b *batchRun) badLine(number int, cause error) error {
	return fmt.Errorf("%s, line %d: %s", b.name, number, cause.Error())
}

func (b *batchRun) answerPending(ctx context.Context) error {
	lines := b.pending
	b.pending = b.pending[:0]
	if len(lines) > 1 {
		b.askByPath(ctx, lines)
	}
	for _, line := range lines {
		var warnings adapter.Warnings
		err := b.ask(ctx, func(ctx context.Context) (err error) {
			if line.hasAnswer {
				return b.print(strconv.FormatBool(line.answer))
			}
			warnings, err = b.printReachable(ctx, b.queryFor(line.Path), adapter.Pair{From: line.From, To: line.To})
			return err
		})
		if err != nil {
			return b.badLine(line.number, err)
		}
		if len(warnings.UnknownNodes) > 0 || len(warnings.UnknownLabels) > 0 {
			b.warner.report(fmt.Sprintf("%s, line %d: ", b.name, line.number), line.Path, warnings)
		}
		b.answered++
		if time.Since(b.flushed) > flushInterval {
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

// askByPath sends one request for all lines with the same path. After an error or a new
// warning it leaves them to be asked one by one, so that the message can name the line.
func (b *batchRun) askByPath(ctx context.Context, lines []batchLine) {
	byPath := map[string][]*batchLine{}
	for i := range lines {
		byPath[lines[i].Path] = append(byPath[lines[i].Path], &lines[i])
	}
	for path, group := range byPath {
		pairs := make([]adapter.Pair, len(group))
		for i, line := range group {
			pairs[i] = adapter.Pair{From: line.From, To: line.To}
		}
		err := b.ask(ctx, func(ctx context.Context) error {
			answers, receipt, err := b.service.Reachable(ctx, b.queryFor(path), pairs)
			if err == nil && b.warner.alreadyReported(receipt.Warnings) {
				for i, line := range group {
					line.hasAnswer, line.answer = true, answers[i]
				}
			}
			return err
		})
		if err != nil {
			return
		}
	}
}
