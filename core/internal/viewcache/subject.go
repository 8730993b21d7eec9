package viewcache

import (
	"context"
	"slices"
	"strconv"

	"github.com/lcr-adapter/lcr-adapter/core/internal/automaton"
	"github.com/lcr-adapter/lcr-adapter/core/internal/cover"
	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
	"github.com/lcr-adapter/lcr-adapter/core/internal/view"
)

// A Subject is what a view serves: a regular path, or if that is nil the closures of a step.
type Subject struct {
	Step    graph.Step
	Regular *Regular
}

// Regular is a path that is no plain closure.
type Regular struct {
	Expr *automaton.Expr
	// Automaton is that of Expr, or if Reversed of its reverse.
	Automaton *automaton.Automaton
	Reversed  bool
	// Within, unless nil, says which edges there are. WithinKey is the same only for the same edges.
	Within    func(graph.Edge) bool
	WithinKey string
}

// A View is a *view.View for a step, and a *cover.View for a regular path.
type View interface{ Bytes() int64 }

// oriented returns the subject that the view is built for, and whether that is the reverse. A step that
// goes only one way is always held as a forward step.
func (s Subject) oriented() (Subject, bool) {
	switch {
	case s.Regular != nil:
		return s, s.Regular.Reversed
	case slices.Compare(s.Step.Forward, s.Step.Backward) < 0:
		return Subject{Step: s.Step.Reverse()}, true
	}
	return s, false
}

func (s Subject) key() string {
	switch r := s.Regular; {
	case r == nil:
		return "s" + s.Step.Key()
	case r.Within == nil:
		return "r" + r.Automaton.Key
	default:
		return "w" + strconv.Quote(r.WithinKey) + r.Automaton.Key
	}
}

// bytes returns about the memory of the subject and its key.
func (s Subject) bytes() int64 {
	if s.Regular != nil {
		return s.Regular.Automaton.Bytes
	}
	return 16 * int64(len(s.Step.Forward)+len(s.Step.Backward))
}

func (s Subject) estimate(g *graph.Graph) (work, bytes int64) {
	if s.Regular != nil {
		return cover.Estimate(g, s.Regular.Automaton)
	}
	return view.Estimate(g, s.Step)
}

// Build makes the subject's view. After an error it is nil.
func (s Subject) Build(ctx context.Context, g *graph.Graph) (View, error) {
	if s.Regular != nil {
		return orNil(cover.Build(ctx, g, s.Regular.Automaton, s.Regular.Within, cover.Default))
	}
	return orNil(view.Build(ctx, g, s.Step, view.Default))
}

func orNil(v View, err error) (View, error) {
	if err != nil {
		return nil, err
	}
	return v, nil
}
