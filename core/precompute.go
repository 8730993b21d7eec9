package core

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
	"github.com/lcr-adapter/lcr-adapter/core/internal/ledger"
	"github.com/lcr-adapter/lcr-adapter/core/internal/viewcache"
)

// A Resolver returns the path that a name in [Options.PrecomputeNamed] stands for now.
// It is called only during the call that it is given to.
type Resolver func(name string) Path

func (resolve Resolver) all(names []string) []Path {
	paths := make([]Path, len(names))
	for i, name := range names {
		paths[i] = resolve(name)
	}
	return paths
}

// maxLabelsForAll keeps the views of all label sets to about 65,000.
const maxLabelsForAll = 16

// mayResolveOtherwise reports whether the changes may bring something that a named path lacked.
func (e *Engine) mayResolveOtherwise(c Changes) bool {
	tests := false
	for _, path := range *e.named.Load() {
		path.Expr.each(func(part *Expr) { tests = tests || part.Op == Stay })
	}
	return c.Labels > e.current.Labels() || tests && (c.Vertices > e.current.Vertices || len(c.Classify) > 0)
}

// listedSubjects returns those of the paths to precompute, but for any that is too large.
func (e *Engine) listedSubjects() (subjects []viewcache.Subject, failure error) {
	for _, path := range slices.Concat(e.options.Precompute, *e.named.Load()) {
		if subject, err := path.subject(e.graph); err == nil {
			subjects = append(subjects, subject)
		} else {
			failure = fmt.Errorf("cannot precompute a view: %w", err)
		}
	}
	return subjects, failure
}

// allSteps returns a step for each set of forward labels, if the options ask to precompute them.
func (e *Engine) allSteps() (steps []viewcache.Subject, err error) {
	if !e.options.PrecomputeAll {
		return nil, nil
	}
	labels := e.graph.CommonLabels()
	if len(labels) > maxLabelsForAll {
		return nil, fmt.Errorf("cannot precompute all views: %d labels make 2^%d label sets, and the limit is %d labels; precompute single paths instead",
			len(labels), len(labels), maxLabelsForAll)
	}
	for subset := uint64(1); subset < 1<<len(labels); subset++ {
		set := dense.NewBits(e.graph.Labels())
		for i := range (dense.Bits{subset}).All() {
			set.Add(labels[i])
		}
		steps = append(steps, viewcache.Subject{Step: graph.Step{Forward: set}})
	}
	return steps, nil
}

// pinViews builds the views to precompute. The listed ones stay if those of all label sets fail.
func (e *Engine) pinViews(ctx context.Context) error {
	pin := func(steps []viewcache.Subject) error {
		progress := func(done, total int64) { e.options.Progress("views", done, total) }
		err := e.views.Pin(ctx, steps, e.workers, progress)
		if errors.Is(err, ledger.ErrShort) && min(e.workers, len(steps)) > 1 {
			err = e.views.Pin(ctx, steps, 1, progress)
		}
		if errors.Is(err, ledger.ErrShort) || errors.Is(err, ErrTooLarge) {
			return fmt.Errorf("cannot precompute %d views: %w", len(steps), err)
		}
		return err
	}
	listed, listErr := e.listedSubjects()
	listedErr := cmp.Or(pin(listed), listErr)
	all, err := e.allSteps()
	return cmp.Or(listedErr, err, pin(all))
}
