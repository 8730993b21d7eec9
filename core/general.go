package core

import (
	"context"

	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
	"github.com/lcr-adapter/lcr-adapter/core/internal/landmark"
	"github.com/lcr-adapter/lcr-adapter/core/internal/pruned"
	"github.com/lcr-adapter/lcr-adapter/core/internal/summary"
	"github.com/lcr-adapter/lcr-adapter/core/internal/view"
)

// general holds the indexes that serve any label set. Each may be nil.
type general struct {
	published *landmark.Index
	pruned    *pruned.Index
	// Where pruned leaves pairs open, these two guide the search. unlabelled is
	// the view of all labels: what it keeps apart is apart under every label set.
	unlabelled *view.View
	summary    *summary.Summary

	// finished is false until a build has ended, even one that made no index.
	finished          bool
	landmarks, labels int
	bytes             int64
	stopped           string
}

func buildGeneral(ctx context.Context, g *graph.Graph, options Options, room int64, workers int) (*general, error) {
	x := &general{finished: true}
	switch options.Index {
	case LI, LIPlus:
		return x, x.buildPublished(ctx, g, options, room)
	case Pruned:
		return x, x.buildPruned(ctx, g, options, room, workers)
	case Auto:
		// At least half stays free for views.
		room /= 2
		if err := x.buildPruned(ctx, g, options, room, workers); err != nil || x.pruned != nil && x.pruned.Thorough(g) {
			return x, err
		}
		return x, x.buildGuides(ctx, g, options, room)
	default:
		return x, ctx.Err()
	}
}

func valueOr(chosen *int, fallback int) int {
	if chosen != nil {
		return *chosen
	}
	return fallback
}

func (x *general) buildPublished(ctx context.Context, g *graph.Graph, options Options, room int64) error {
	index, lowered, err := landmark.Build(ctx, g, landmark.Config{
		Extended:  options.Index == LIPlus,
		Landmarks: valueOr(options.Landmarks, landmark.DefaultLandmarks(g.Vertices)),
		Entries:   valueOr(options.Entries, landmark.DefaultEntries),
		Memory:    room, Progress: options.Progress,
	})
	if x.published = index; index != nil {
		x.landmarks, x.labels, x.bytes = index.Landmarks(), index.Labels(), index.Bytes()
	}
	switch {
	case lowered:
		x.stopped = pruned.OutOfMemory
	case x.landmarks == g.Vertices:
		x.stopped = pruned.Complete
	default:
		x.stopped = pruned.LimitReached
	}
	return err
}

func (x *general) buildPruned(ctx context.Context, g *graph.Graph, options Options, room int64, workers int) (err error) {
	x.pruned, x.stopped, err = pruned.Build(ctx, g, pruned.Config{
		Workers: workers, Memory: room, Landmarks: valueOr(options.Landmarks, g.Vertices), Frugal: options.Landmarks == nil,
		Progress: func(done, total int64) { options.Progress("landmarks", done, total) },
	})
	if x.pruned != nil {
		x.landmarks, x.labels, x.bytes = x.pruned.Landmarks, x.pruned.Labels(), x.pruned.Bytes()
	}
	return err
}

func (x *general) buildGuides(ctx context.Context, g *graph.Graph, options Options, room int64) error {
	all := LabelSet{Except: true}.bits(g)
	if all == nil {
		return nil
	}
	if all.Count() > x.labels {
		options.Progress("label summary", 0, 1)
		built, err := summary.Build(ctx, g, room-x.bytes)
		if err != nil {
			return err
		}
		if built != nil {
			x.summary, x.bytes = built, x.bytes+built.Bytes()
		}
	}
	step := graph.Step{Forward: all}
	if _, atLeast := view.Estimate(g, step); x.bytes+atLeast > room {
		return nil
	}
	options.Progress("condensation", 0, 1)
	unlabelled, err := view.Build(ctx, g, step, view.Config{Hubs: 16})
	if err != nil {
		return err
	}
	// A graph that is nearly one component gives it nothing to keep apart.
	if 20*unlabelled.Components() > unlabelled.Vertices() && x.bytes+unlabelled.Bytes() <= room {
		x.unlabelled = unlabelled
		x.bytes += unlabelled.Bytes()
	}
	return nil
}
