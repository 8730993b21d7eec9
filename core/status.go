package core

import "time"

// Status describes an engine at one moment.
type Status struct {
	Index Index
	// Building is true while Build runs or a view is being made.
	Building bool
	// BuildTime is how long Build took.
	BuildTime time.Duration
	// Memory is the budget, which LandmarkBytes and ViewBytes share.
	Memory int64

	Landmarks int
	// IndexedLabels is how many of the most common labels the landmarks cover.
	IndexedLabels int
	// LandmarkBytes is the size of all that serves any label set.
	LandmarkBytes int64
	// Stopped says in words why no more landmarks were added.
	Stopped string

	Views                    []ViewStatus
	ViewBytes                int64
	ViewsBuilt, ViewsEvicted int64

	// OverlayEdges counts the edges that a Live has added or removed since the
	// indexes were built, and Rebuilds how often it has built them anew.
	OverlayEdges int
	Rebuilds     int64

	// Answered counts the questions of closed readers.
	Answered Tiers
}

// Tiers counts questions by what settled them.
type Tiers struct{ View, Landmarks, Search int64 }

// ViewStatus describes the view of one label set.
type ViewStatus struct {
	Forward, Backward []Label
	// Pinned views are never evicted.
	Pinned bool
	// Vertices counts those with an edge in the view, and Components the
	// strongly connected components that they form.
	Vertices, Components int
	Hubs, Intervals      int
	Bytes                int64
}

// ViewReport adds to ViewStatus the figures that choose the number of hubs.
type ViewReport struct {
	ViewStatus
	// Edges counts the edges between components.
	Edges int
	// ReachablePairs counts the pairs of different components of which the
	// first reaches the second. If Estimated, it comes from a sample.
	ReachablePairs float64
	Estimated      bool
	// Ratio is the reachability ratio: the share of those pairs that have a
	// hub on a path between them.
	Ratio float64
}
