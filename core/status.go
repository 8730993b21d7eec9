package core

import (
	"context"
	"runtime"
	"time"

	"github.com/lcr-adapter/lcr-adapter/core/internal/cover"
	"github.com/lcr-adapter/lcr-adapter/core/internal/ledger"
	"github.com/lcr-adapter/lcr-adapter/core/internal/view"
	"github.com/lcr-adapter/lcr-adapter/core/internal/viewcache"
)

// Status describes an engine at one moment.
type Status struct {
	Index Index
	// Building is true while Build runs or a view is being made.
	Building bool
	// BuildTime is how long Build took.
	BuildTime time.Duration
	// Memory is the budget, which LandmarkBytes and ViewBytes share.
	Memory int64
	// Shortage says what the memory limit of the process holds back.
	Shortage string

	Landmarks int
	// IndexedLabels is how many of the most common labels the landmarks cover.
	IndexedLabels int
	// LandmarkBytes is the size of the landmarks and of the guides for search.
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

// Tiers counts questions by what answered them.
type Tiers struct{ View, Landmarks, Search int64 }

func (t Tiers) plus(u Tiers) Tiers {
	return Tiers{t.View + u.View, t.Landmarks + u.Landmarks, t.Search + u.Search}
}

// ViewStatus describes the view of one label set, or of a path that is no closure.
type ViewStatus struct {
	Forward, Backward []Label
	// Expr is nil for a label set. Otherwise the view is that of the product of the graph
	// and the path's automaton, and has no hubs, intervals or figures of a [ViewReport].
	Expr *Expr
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

// Status describes the engine now.
func (e *Engine) Status() Status {
	e.mu.Lock()
	defer e.mu.Unlock()
	views := e.views.Status()
	status := Status{
		Index: e.options.Index, Building: e.building || views.Building, BuildTime: e.buildTime, Memory: e.budget, Shortage: e.options.shortages.String(),
		LandmarkBytes: e.indexes.Bytes(), Stopped: e.indexes.Stopped,
		ViewBytes: views.Bytes, ViewsBuilt: e.earlier.ViewsBuilt + views.Built, ViewsEvicted: e.earlier.ViewsEvicted + views.Evicted,
		OverlayEdges: e.current.OverlayEdges(), Rebuilds: e.earlier.Rebuilds, Answered: e.earlier.Answered.plus(e.readers.totals()),
	}
	status.Landmarks, status.IndexedLabels = e.indexes.Coverage()
	for _, resident := range views.Views {
		status.Views = append(status.Views, describe(resident))
	}
	return status
}

// Inspect describes the view of a path's label set, which it builds for the
// purpose if the engine has none. It leaves out changes that are in the overlay.
func (e *Engine) Inspect(ctx context.Context, path Path) (ViewReport, error) {
	defer runtime.KeepAlive(e)
	q, err := e.Prepare(path)
	if err != nil {
		return ViewReport{}, err
	}
	r := e.views.Describe(q.entry)
	if r.View == nil {
		account := &ledger.Account{Context: ctx}
		defer account.Close()
		r.View, err = r.Build(account, e.graph)
		if err != nil {
			return ViewReport{}, err
		}
		r.Bytes = r.View.Bytes()
	}
	r.Step, r.Regular = q.rules.Step, q.regular // the entry's may be the reverse
	v, ofStep := r.View.(*view.View)
	if !ofStep {
		return ViewReport{ViewStatus: describe(r)}, nil
	}
	pairs, estimated, err := v.ReachablePairs(ctx)
	if err != nil {
		return ViewReport{}, err
	}
	report := ViewReport{ViewStatus: describe(r), Edges: v.Edges(), ReachablePairs: pairs, Estimated: estimated, Ratio: 1}
	if pairs > 0 {
		report.Ratio = v.Covered / pairs
	}
	return report, nil
}

func describe(r viewcache.Resident) ViewStatus {
	status := ViewStatus{Pinned: r.Pinned, Bytes: r.Bytes}
	switch v := r.View.(type) {
	case *view.View:
		path := pathOf(r.Step)
		status.Forward, status.Backward = path.Forward.Labels, path.Backward.Labels
		status.Vertices, status.Components, status.Hubs, status.Intervals = v.Vertices(), v.Components(), v.Hubs, v.Intervals()
	case *cover.View:
		status.Expr, status.Vertices, status.Components = exprOf(r.Regular.Expr), v.Vertices(), v.Components
	}
	return status
}
