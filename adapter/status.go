package adapter

import (
	"errors"
	"time"

	"github.com/lcr-adapter/lcr-adapter/core"
)

// A Phase is where a [Service] stands in its life.
type Phase string

const (
	// Loading answers nothing yet.
	Loading Phase = "loading"
	// Indexing answers, by search wherever no index is there yet.
	Indexing Phase = "indexing"
	// Ready answers, and its first index build has ended, if need be with an error.
	Ready Phase = "ready"
	// Failed answers nothing, because the load failed or the service was closed.
	Failed Phase = "failed"
)

// Status describes a [Service] at one moment. While it is loading and after it has
// failed, only Phase and the errors are set.
type Status struct {
	Phase Phase `json:"phase"`
	// Error says why the load or the index build failed.
	Error string `json:"error,omitempty"`

	Nodes int `json:"nodes"`
	// Edges counts distinct triples or quads.
	Edges       int     `json:"edges"`
	Labels      int     `json:"labels"`
	GraphBytes  int64   `json:"graph_bytes"`
	NameBytes   int64   `json:"name_bytes"`
	LoadSeconds float64 `json:"load_seconds"`

	Index core.Index `json:"index"`
	// MemoryBytes is the budget for landmarks and views together.
	MemoryBytes   int64   `json:"memory_bytes"`
	BuildSeconds  float64 `json:"build_seconds"`
	Landmarks     int     `json:"landmarks"`
	IndexedLabels int     `json:"indexed_labels"`
	LandmarkBytes int64   `json:"landmark_bytes"`
	// Stopped says in words why no more landmarks were added.
	Stopped string `json:"stopped,omitempty"`
	// Views may list fewer than ViewCount after crossing a network.
	Views        []View `json:"views,omitempty"`
	ViewCount    int    `json:"view_count"`
	ViewBytes    int64  `json:"view_bytes"`
	ViewsBuilt   int64  `json:"views_built"`
	ViewsEvicted int64  `json:"views_evicted"`

	Answered Tiers `json:"answered"`

	// Version is a token for the version of the graph that answers now.
	Version string `json:"version,omitempty"`
	// Journal is zero unless the source has versions of its own.
	Journal Version `json:"journal,omitzero"`
	// Following says that the service hears of each change at its source.
	Following bool `json:"following"`
	// AgeSeconds says how long ago the graph was last known to be as new as its source.
	AgeSeconds float64 `json:"age_seconds"`
	// SyncError says why the service is not keeping up with its source now.
	SyncError string `json:"sync_error,omitempty"`
	// Loads counts how often the whole source has been read.
	Loads int64 `json:"loads"`
	// Resumed says that the last load was that of a checkpoint in the state directory.
	Resumed bool `json:"resumed"`
	// OverlayEdges counts the edges added or removed since the indexes were built,
	// and Rebuilds how often they were built anew since the last load.
	OverlayEdges int   `json:"overlay_edges"`
	Rebuilds     int64 `json:"rebuilds"`

	Writable bool `json:"writable"`
	// ReloadError says why the last reload failed.
	ReloadError string `json:"reload_error,omitempty"`
	// SourceChanged says how the source differs from what the state directory was loaded from.
	SourceChanged string `json:"source_changed,omitempty"`
	// StateError says why the state directory cannot be written now.
	StateError string `json:"state_error,omitempty"`
	// Checkpoints counts those written since the start, and LogBytes the log since the last.
	Checkpoints int64 `json:"checkpoints"`
	LogBytes    int64 `json:"log_bytes"`
}

// Tiers counts the questions that each part of the engine has answered.
type Tiers struct {
	View      int64 `json:"view"`
	Landmarks int64 `json:"landmarks"`
	Search    int64 `json:"search"`
}

// A View is the index of one label set.
type View struct {
	Forward    []string `json:"forward,omitempty"`
	Backward   []string `json:"backward,omitempty"`
	Pinned     bool     `json:"pinned"`
	Nodes      int      `json:"nodes"`
	Components int      `json:"components"`
	Hubs       int      `json:"hubs"`
	Intervals  int      `json:"intervals"`
	Bytes      int64    `json:"bytes"`
}

// Status never waits for a load or a build.
func (s *Service) Status() Status {
	current, err := s.state()
	health := s.health.Load()
	switch {
	case errors.Is(err, ErrNotReady):
		return Status{Phase: Loading, SyncError: health.problem}
	case err != nil:
		return Status{Phase: Failed, Error: err.Error()}
	}
	// The phase is read first, so that Ready never comes with figures from before the build ended.
	built := isClosed(current.built)
	dataset, engine := current.dataset, current.engine.Status()
	status := Status{
		Phase:         Indexing,
		Nodes:         dataset.graph.Vertices(),
		Edges:         dataset.edges,
		Labels:        dataset.graph.Labels(),
		GraphBytes:    dataset.graph.Bytes() + dataset.quads.bytes(),
		NameBytes:     dataset.nodes.Bytes() + dataset.labels.Bytes() + dataset.graphs.Bytes(),
		LoadSeconds:   current.loadTime.Seconds(),
		Index:         engine.Index,
		MemoryBytes:   engine.Memory,
		BuildSeconds:  engine.BuildTime.Seconds(),
		Landmarks:     engine.Landmarks,
		IndexedLabels: engine.IndexedLabels,
		LandmarkBytes: engine.LandmarkBytes,
		Stopped:       engine.Stopped,
		ViewCount:     len(engine.Views),
		ViewBytes:     engine.ViewBytes,
		ViewsBuilt:    engine.ViewsBuilt,
		ViewsEvicted:  engine.ViewsEvicted,
		Answered:      Tiers{View: engine.Answered.View, Landmarks: engine.Answered.Landmarks, Search: engine.Answered.Search},
		Version:       current.token,
		Following:     !health.settled.IsZero(),
		AgeSeconds:    time.Since(health.current).Seconds(),
		SyncError:     health.problem,
		Resumed:       current.resumed,
		Loads:         current.number,
		OverlayEdges:  engine.OverlayEdges,
		Rebuilds:      engine.Rebuilds,
		Writable:      s.options.Writable && s.keeper != nil,
		ReloadError:   health.reloadError,
		SourceChanged: health.sourceChanged,
		StateError:    health.stateError,
		Checkpoints:   s.checkpoints.Load(),
		LogBytes:      s.logBytes.Load(),
	}
	if !current.ownVersions {
		status.Journal = current.version
	}
	for _, view := range engine.Views {
		status.Views = append(status.Views, dataset.view(view))
	}
	if built {
		status.Phase = Ready
		if err := *current.buildErr.Load(); err != nil {
			status.Error = err.Error()
		}
	}
	return status
}

func (d *Dataset) view(view core.ViewStatus) View {
	labelNames := func(labels []core.Label) (named []string) {
		for _, label := range labels {
			named = append(named, d.LabelName(label))
		}
		return named
	}
	return View{
		Forward:    labelNames(view.Forward),
		Backward:   labelNames(view.Backward),
		Pinned:     view.Pinned,
		Nodes:      view.Vertices,
		Components: view.Components,
		Hubs:       view.Hubs,
		Intervals:  view.Intervals,
		Bytes:      view.Bytes,
	}
}
