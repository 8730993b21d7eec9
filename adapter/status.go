package adapter

import (
	"errors"
	"time"

	"github.com/lcr-adapter/lcr-adapter/adapter/internal/dataset"
	"github.com/lcr-adapter/lcr-adapter/adapter/internal/readstate"
	"github.com/lcr-adapter/lcr-adapter/core"
	"github.com/lcr-adapter/lcr-adapter/core/memory"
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
// failed, only Phase, the stage, the memory limit and the errors are set.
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
	// Snapshot says whether the snapshot in use is shared with other processes, or else how and why it was copied.
	Snapshot string `json:"snapshot,omitempty"`

	// Stage names what a load or the first index build is doing now, and StageDone and
	// StageTotal say how far that has come. A total of zero is unknown.
	Stage      string `json:"stage,omitempty"`
	StageDone  int64  `json:"stage_done,omitempty"`
	StageTotal int64  `json:"stage_total,omitempty"`

	// MemoryLimitBytes is the limit of the whole process, or zero if it has none, and
	// MemoryUsedBytes how much of that is in use or set aside for work that is running.
	MemoryLimitBytes int64 `json:"memory_limit_bytes,omitempty"`
	MemoryUsedBytes  int64 `json:"memory_used_bytes,omitempty"`
	// MemoryShortage says what has been cut down or put off to stay within the limit.
	MemoryShortage string `json:"memory_shortage,omitempty"`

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
	// Following says that the service is told of each change at its source.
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
	// AcceptedChanges counts the edges that accepted changes have added to the source or removed from it.
	AcceptedChanges int `json:"accepted_changes"`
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

// A View is the index of one label set, or of a path that is no plain closure.
type View struct {
	// Path is empty for a label set. Otherwise it is one spelling of the path or of its reverse.
	Path       string   `json:"path,omitempty"`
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
	status := s.graphStatus()
	current := s.loadStage.get()
	if current.name == "" && status.Phase == Indexing {
		current = s.buildStage.get()
	}
	if status.Phase != Failed {
		status.Stage, status.StageDone, status.StageTotal = current.name, current.done, current.total
	}
	status.MemoryLimitBytes = memory.Limit()
	if status.MemoryLimitBytes > 0 {
		status.MemoryUsedBytes = memory.Used()
	}
	return status
}

func (s *Service) graphStatus() Status {
	state, err := readstate.Acquire(s.store.Peek)
	health := s.store.Health()
	switch {
	case errors.Is(err, ErrNotReady):
		return Status{Phase: Loading, SyncError: health.Problems[readstate.SyncError]}
	case err != nil:
		return Status{Phase: Failed, Error: err.Error()}
	}
	defer state.File.Release()
	// The phase is read first, so that Ready never comes with figures from before the build ended.
	built, buildErr := state.Built()
	graph, names, engine := state.Data.Graph(), state.Data.Names(), state.Engine.Status()
	status := Status{
		Phase:          Indexing,
		Nodes:          graph.Vertices(),
		Edges:          state.Data.Statements(),
		Labels:         graph.Labels(),
		GraphBytes:     graph.Bytes() + names.Quads.Bytes(),
		NameBytes:      names.Nodes.Bytes() + names.Labels.Bytes() + names.Graphs.Bytes(),
		LoadSeconds:    state.LoadTime.Seconds(),
		Index:          engine.Index,
		MemoryBytes:    engine.Memory,
		MemoryShortage: engine.Shortage,
		Snapshot:       state.File.Sharing(),
		BuildSeconds:   engine.BuildTime.Seconds(),
		Landmarks:      engine.Landmarks,
		IndexedLabels:  engine.IndexedLabels,
		LandmarkBytes:  engine.LandmarkBytes,
		Stopped:        engine.Stopped,
		ViewCount:      len(engine.Views),
		ViewBytes:      engine.ViewBytes,
		ViewsBuilt:     engine.ViewsBuilt,
		ViewsEvicted:   engine.ViewsEvicted,
		Answered:       Tiers(engine.Answered),
		Version:        state.Token,
		Following:      !health.Confirmed.IsZero(),
		AgeSeconds:     time.Since(health.UpToDate).Seconds(),
		SyncError:      health.Problems[readstate.SyncError],
		Resumed:        state.Resumed,
		Loads:          state.Number,
		OverlayEdges:   engine.OverlayEdges,
		Rebuilds:       engine.Rebuilds,
		Writable:       s.options.Writable && !s.follows,
		ReloadError:    health.Problems[readstate.ReloadError],
		SourceChanged:  health.Problems[readstate.SourceChanged],
		StateError:     health.Problems[readstate.StateError],
	}
	status.Checkpoints, status.LogBytes = s.writer.Counts()
	status.AcceptedChanges = s.writer.Accepted()
	if !state.LocalVersions {
		status.Journal = Version(state.Version)
	}
	for _, view := range engine.Views {
		status.Views = append(status.Views, describeView(names, view))
	}
	if built {
		status.Phase = Ready
	}
	if buildErr != nil {
		status.Error = buildErr.Error()
	}
	return status
}

func describeView(names *dataset.Names, view core.ViewStatus) View {
	labelNames := func(labels []core.Label) (named []string) {
		for _, label := range labels {
			named = append(named, names.LabelName(label))
		}
		return named
	}
	var path string
	if view.Expr != nil {
		path = exprText(names, view.Expr)
	}
	return View{
		Path:       path,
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
