package indexset

import (
	"cmp"
	"context"

	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
	"github.com/lcr-adapter/lcr-adapter/core/internal/landmark"
	"github.com/lcr-adapter/lcr-adapter/core/internal/ledger"
	"github.com/lcr-adapter/lcr-adapter/core/internal/pruned"
	"github.com/lcr-adapter/lcr-adapter/core/internal/summary"
	"github.com/lcr-adapter/lcr-adapter/core/internal/view"
)

// Config bounds a build.
type Config struct {
	Memory int64
	// Landmarks and Entries are nil for the index's own default.
	Landmarks, Entries *int
	Workers            int
	Progress           func(stage string, done, total int64)
	// Frugal is as in pruned.Config.
	Frugal bool
}

// BuildLI builds LI, or LI+ if extended.
func BuildLI(ctx context.Context, g *graph.Graph, config Config, extended bool) (*Set, error) {
	index, outOfMemory, err := landmark.Build(ctx, g, landmark.Config{
		Extended:  extended,
		Landmarks: *cmp.Or(config.Landmarks, new(landmark.DefaultLandmarks(g.Vertices))),
		Entries:   *cmp.Or(config.Entries, new(landmark.DefaultEntries)),
		Memory:    config.Memory, Progress: config.Progress,
	})
	s := &Set{LI: index, Finished: true, Stopped: pruned.LimitReached}
	if landmarks, _ := s.Coverage(); outOfMemory && refused(ctx) {
		s.Stopped = pruned.OverLimit
	} else if outOfMemory {
		s.Stopped = pruned.OutOfMemory
	} else if landmarks == g.Vertices {
		s.Stopped = pruned.Complete
	}
	s.CutDown = refused(ctx)
	return s, err
}

// refused reports whether the context's account has found no room for something.
func refused(ctx context.Context) bool {
	account := ledger.From(ctx)
	return account != nil && account.Refusal() != nil
}

// BuildPruned builds pruned landmarks. With guides it adds those too, where the
// landmarks leave many pairs to search.
func BuildPruned(ctx context.Context, g *graph.Graph, config Config, guides bool) (*Set, error) {
	index, stopped, err := pruned.Build(ctx, g, pruned.Config{
		Workers: config.Workers, Frugal: config.Frugal, Memory: config.Memory, Landmarks: *cmp.Or(config.Landmarks, &g.Vertices), StopEarly: config.Landmarks == nil,
		Progress: func(done, total int64) { config.Progress("landmarks", done, total) },
	})
	s := &Set{Pruned: index, Finished: true, Stopped: stopped}
	if err == nil && guides && g.Edges > 0 && (index == nil || !index.NearlyComplete(g)) {
		err = s.addGuides(ctx, g, config)
	}
	s.CutDown = refused(ctx)
	return s, err
}

// addGuides leaves out a guide that finds no room, so only the context can fail it.
func (s *Set) addGuides(ctx context.Context, g *graph.Graph, config Config) error {
	all := graph.Step{Forward: dense.NewBits(g.Labels())}
	for _, label := range g.CommonLabels() {
		all.Forward.Add(label)
	}
	if _, covered := s.Coverage(); all.Forward.Count() > covered {
		s.Summary, _ = summary.Build(ctx, g, config.Memory-s.Bytes(), func(done, total int64) { config.Progress("label summary", done, total) })
	}
	room := config.Memory - s.Bytes()
	if _, leastBytes := view.Estimate(g, all); ctx.Err() != nil || leastBytes > room {
		return ctx.Err()
	}
	config.Progress("condensation", 0, 0)
	unlabelled, err := view.Build(ctx, g, all, view.Config{Hubs: 16})
	// If the graph is nearly one component, the view would rule out almost no pair.
	if err == nil && 20*unlabelled.Components() > unlabelled.Vertices() && unlabelled.Bytes() <= room {
		s.Unlabelled = unlabelled
	}
	return ctx.Err()
}
