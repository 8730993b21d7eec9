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

// listedSteps returns the steps of the paths to precompute.
func (e *Engine) listedSteps() (steps []graph.Step) {
	for _, path := range slices.Concat(e.options.Precompute, *e.named.Load()) {
		steps = append(steps, path.step(e.graph))
	}
	return steps
}

// allSteps returns a step for each set of forward labels, if the options ask to precompute them.
func (e *Engine) allSteps() (steps []graph.Step, err error) {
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
		steps = append(steps, graph.Step{Forward: set})
	}
	return steps, nil
}

// pinViews builds the views to precompute. The listed ones stay if those of all label sets fail.
func (e *Engine) pinViews(ctx context.Context) error {
	pin := func(steps []graph.Step) error {
		progress := func(done, total int64) { e.options.Progress("views", done, total) }
		err := e.views.Pin(ctx, steps, e.workers, progress)
		if errors.Is(err, ledger.ErrShort) && min(e.workers, len(steps)) > 1 {
			err = e.views.Pin(ctx, steps, 1, progress)
		}
		if errors.Is(err, ledger.ErrShort) {
			return fmt.Errorf("cannot precompute %d views: %w", len(steps), err)
		}
		return err
	}
	listedErr := pin(e.listedSteps())
	all, err := e.allSteps()
	return cmp.Or(listedErr, err, pin(all))
}
