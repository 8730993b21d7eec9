package core

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"slices"
	"sync"

	"github.com/dustin/go-humanize"
	"golang.org/x/sync/errgroup"

	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
	"github.com/lcr-adapter/lcr-adapter/core/internal/view"
)

// maxLabelsForAll keeps the views of all label sets to about 65,000.
const maxLabelsForAll = 16

// precompute builds the pinned views on all cores. If they do not fit it keeps none.
func (e *Engine) precompute(ctx context.Context) error {
	steps, err := e.stepsToPin()
	if err != nil {
		return err
	}
	var sets []*labelSet
	built := map[*labelSet]*view.View{}
	var total int64
	e.locked(func() {
		for _, step := range steps {
			set, _ := e.labelSet(step)
			if _, listed := built[set]; !listed && !set.pinned {
				sets, built[set], total = append(sets, set), nil, total+set.bytes
			}
		}
	})
	tooLarge := func() error {
		return fmt.Errorf("cannot precompute %d views: they need at least %s and the memory budget is %s; raise it or precompute fewer paths",
			len(sets), humanize.IBytes(uint64(total)), humanize.IBytes(uint64(e.options.Memory)))
	}
	if total > e.options.Memory {
		return tooLarge()
	}

	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(e.workers)
	var results sync.Mutex
	var done int64
	total = 0
	for _, set := range sets {
		if ctx.Err() != nil {
			break
		}
		group.Go(func() error {
			v, err := view.Build(ctx, e.graph, set.step, view.Default)
			if err != nil {
				return err
			}
			results.Lock()
			defer results.Unlock()
			built[set], total, done = v, total+v.Bytes(), done+1
			if total > e.options.Memory {
				return tooLarge()
			}
			e.options.Progress("views", done, int64(len(sets)))
			return nil
		})
	}
	if err := group.Wait(); err != nil || int(done) < len(sets) {
		return cmp.Or(err, context.Cause(ctx))
	}
	e.locked(func() {
		for _, set := range sets {
			if set.pinned = true; set.view == nil {
				e.install(set, built[set])
			}
		}
		e.evict(e.victims(0, anyRate))
	})
	return nil
}

func (e *Engine) stepsToPin() ([]graph.Step, error) {
	steps := slices.Clone(e.pins)
	if !e.options.PrecomputeAll {
		return steps, nil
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

// Inspect describes the view of a path's label set, which it builds for the
// purpose if the engine has none. It leaves out changes that are in the overlay.
func (e *Engine) Inspect(ctx context.Context, path Path) (ViewReport, error) {
	defer runtime.KeepAlive(e)
	q, err := e.Prepare(path)
	if err != nil {
		return ViewReport{}, err
	}
	var v *view.View
	var pinned bool
	e.locked(func() { v, pinned = q.set.view, q.set.pinned })
	if v == nil {
		if v, err = view.Build(ctx, e.graph, q.set.step, view.Default); err != nil {
			return ViewReport{}, err
		}
	}
	report := ViewReport{ViewStatus: describe(q.rules.Step, v, pinned), Edges: v.Edges()}
	if report.ReachablePairs, report.Estimated, err = v.ReachablePairs(ctx); err != nil {
		return ViewReport{}, err
	}
	if report.Ratio = 1; report.ReachablePairs > 0 {
		report.Ratio = v.Covered / report.ReachablePairs
	}
	return report, nil
}

func describe(step graph.Step, v *view.View, pinned bool) ViewStatus {
	return ViewStatus{
		Forward: slices.Collect(step.Forward.All()), Backward: slices.Collect(step.Backward.All()), Pinned: pinned,
		Vertices: v.Vertices(), Components: v.Components(), Hubs: v.Hubs, Intervals: v.Intervals(), Bytes: v.Bytes(),
	}
}
