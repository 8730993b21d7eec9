package adapter

import (
	"cmp"
	"context"
	"slices"

	"github.com/lcr-adapter/lcr-adapter/adapter/internal/dataset"
	"github.com/lcr-adapter/lcr-adapter/adapter/internal/readstate"
	"github.com/lcr-adapter/lcr-adapter/core"
)

// A PathReport describes the view that a path has, or would have.
type PathReport struct {
	View
	// ComponentEdges counts the edges between the view's components.
	ComponentEdges int `json:"component_edges"`
	// ReachablePairs counts the pairs of components that a path joins.
	ReachablePairs float64 `json:"reachable_pairs"`
	// Estimated says that ReachablePairs comes from a sample.
	Estimated bool `json:"estimated"`
	// Ratio is the share of those pairs that the hubs answer alone.
	Ratio float64 `json:"reachability_ratio"`
}

// A LabelCount is a label with the number of its edges in the union of all graphs.
type LabelCount struct {
	Label string `json:"label"`
	Edges int    `json:"edges"`
}

// Labels returns every label, the most common first.
func (s *Service) Labels() ([]LabelCount, error) {
	state, err := readstate.Acquire(s.store.Peek)
	if err != nil {
		return nil, err
	}
	defer state.File.Release()
	graph := state.Data.Graph()
	counts := make([]LabelCount, graph.Labels())
	for i := range counts {
		label := core.Label(i)
		counts[i] = LabelCount{state.Data.Names().LabelName(label), graph.LabelEdges(label)}
	}
	slices.SortFunc(counts, func(a, b LabelCount) int {
		return cmp.Or(cmp.Compare(b.Edges, a.Edges), cmp.Compare(a.Label, b.Label))
	})
	return counts, state.Lost()
}

// Inspect measures the view of a path's label set. It costs about as much as
// building that view.
func (s *Service) Inspect(ctx context.Context, path string) (PathReport, Warnings, error) {
	state, err := readstate.Acquire(s.store.Peek)
	if err != nil {
		return PathReport{}, Warnings{}, err
	}
	defer state.File.Release()
	resolved, err := resolveQuestion(state.Data, path)
	if err != nil {
		return PathReport{}, Warnings{}, dataset.Invalid("path", err)
	}
	// A view has no hop bound.
	if err := resolved.Gaps.Check(false); err != nil {
		return PathReport{}, Warnings{}, err
	}
	report, err := state.Engine.Inspect(ctx, resolved.Path)
	if err := cmp.Or(state.Lost(), err); err != nil {
		return PathReport{}, Warnings{}, err
	}
	return PathReport{
		View:           describeView(state.Data.Names(), report.ViewStatus),
		ComponentEdges: report.Edges,
		ReachablePairs: report.ReachablePairs,
		Estimated:      report.Estimated,
		Ratio:          report.Ratio,
	}, Warnings{UnknownLabels: resolved.UnknownLabels}, nil
}
