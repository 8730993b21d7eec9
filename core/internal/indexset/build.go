package indexset

import (
	"cmp"
	"context"

	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
	"github.com/lcr-adapter/lcr-adapter/core/internal/landmark"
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
	if landmarks, _ := s.Coverage(); outOfMemory {
		s.Stopped = pruned.OutOfMemory
	} else if landmarks == g.Vertices {
		s.Stopped = pruned.Complete
	}
	return s, err
}

// BuildPruned builds pruned landmarks. With guides it adds those too, where the
// landmarks leave many pairs to search.
func BuildPruned(ctx context.Context, g *graph.Graph, config Config, guides bool) (*Set, error) {
	index, stopped, err := pruned.Build(ctx, g, pruned.Config{
		Workers: config.Workers, Memory: config.Memory, Landmarks: *cmp.Or(config.Landmarks, &g.Vertices), StopEarly: config.Landmarks == nil,
		Progress: func(done, total int64) { config.Progress("landmarks", done, total) },
	})
	s := &Set{Pruned: index, Finished: true, Stopped: stopped}
	if err != nil || !guides || g.Edges == 0 || index != nil && index.NearlyComplete(g) {
		return s, err
	}
	return s, s.addGuides(ctx, g, config)
}

func (s *Set) addGuides(ctx context.Context, g *graph.Graph, config Config) (err error) {
	all := graph.Step{Forward: dense.NewBits(g.Labels())}
	for _, label := range g.CommonLabels() {
		all.Forward.Add(label)
	}
	if _, covered := s.Coverage(); all.Forward.Count() > covered {
		config.Progress("label summary", 0, 1)
		s.Summary, err = summary.Build(ctx, g, config.Memory-s.Bytes())
	}
	room := config.Memory - s.Bytes()
	if _, leastBytes := view.Estimate(g, all); err != nil || leastBytes > room {
		return err
	}
	config.Progress("condensation", 0, 1)
	unlabelled, err := view.Build(ctx, g, all, view.Config{Hubs: 16})
	// If the graph is nearly one component, the view would rule out almost no pair.
	if err == nil && 20*unlabelled.Components() > unlabelled.Vertices() && unlabelled.Bytes() <= room {
		s.Unlabelled = unlabelled
	}
	return err
}
