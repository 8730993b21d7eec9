// Package question answers questions about named or numbered nodes.
//
// Every front end's question becomes a [Question] once. [Prepare] resolves it against one
// version of the graph, and a [Request] asks the core with the resulting [Plan]. This
// package deals with what the core cannot know: nodes that the graph lacks, edges that
// the load left out, and limits.
package question

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/lcr-adapter/lcr-adapter/adapter/internal/dataset"
	"github.com/lcr-adapter/lcr-adapter/core"
)

// Unbounded is the MaxHops of a question with no hop bound.
const Unbounded = math.MaxInt

// A Question says which walks count. Its nodes are text or numbers.
type Question[Name comparable] struct {
	Options
	// Resolve turns the path, whose text it is given, into ids.
	Resolve func(data *dataset.Data, text string) (Resolved, error)
	Avoid   []Name
}

// Resolved is a path over the ids of one version of the graph.
type Resolved struct {
	Path          core.Path
	UnknownLabels []string
	Gaps          dataset.Gaps
	Empty         EmptyWalk
}

// EmptyWalk says whether a path joins a node to itself if the graph lacks that node.
type EmptyWalk uint8

// ByClass means that it depends on the node's classes, which its source may know and the graph does not.
const (
	Never EmptyWalk = iota
	Always
	ByClass
)

// Options is the comparable part of a Question, and so of the key of its cached plan.
type Options struct {
	// Path is the text of the path. It is empty if the path came already parsed.
	Path    string
	MaxHops int
	// Backward reverses the path.
	Backward bool
}

// A Plan is a Question resolved against one version of the graph. It never changes.
type Plan[Name comparable] struct {
	Naming[Name]
	engine *core.Engine
	path   core.Path
	query  *core.Query
	gaps   dataset.Gaps
	empty  EmptyWalk
	// avoidedUnknown holds the avoided nodes that the core has no id for.
	avoidedUnknown map[Name]bool
	warnings       Warnings
}

// Prepare makes the plan of a question.
func Prepare[Name comparable](ctx context.Context, q Question[Name], naming Naming[Name], engine *core.Engine) (*Plan[Name], error) {
	resolved, err := q.Resolve(naming.data, q.Path)
	if err != nil {
		return nil, dataset.Invalid("path", err)
	}
	path, gaps := resolved.Path, resolved.Gaps
	if q.Backward {
		path, gaps = path.Reverse(), gaps.Reverse()
	}
	switch {
	case q.MaxHops < 0:
		return nil, dataset.Invalid("hop bound", fmt.Errorf("%d is negative", q.MaxHops))
	case q.MaxHops == 0:
		// The core reads a bound of zero as none. Having no label to follow says the same.
		path.Forward, path.Backward, path.Expr, gaps = core.LabelSet{}, core.LabelSet{}, withoutHops(path.Expr), gaps.WithoutHops()
	}
	path.MaxHops = min(cmp.Or(path.MaxHops, Unbounded), cmp.Or(q.MaxHops, Unbounded))
	if err := gaps.Check(path.MaxHops == 1); err != nil {
		return nil, err
	}
	plan := &Plan[Name]{Naming: naming, engine: engine, gaps: gaps, empty: resolved.Empty, warnings: Warnings{UnknownLabels: resolved.UnknownLabels}}
	for i, name := range q.Avoid {
		if i%NamesPerCheck == NamesPerCheck-1 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		avoided, err := naming.find(name, &plan.warnings)
		switch {
		case err != nil:
			return nil, err
		case avoided.known:
			path.Avoid = append(path.Avoid, avoided.vertex)
		case plan.avoidedUnknown == nil:
			plan.avoidedUnknown = map[Name]bool{avoided.name: true}
		default:
			plan.avoidedUnknown[avoided.name] = true
		}
	}
	plan.path = path
	if plan.query, err = engine.Prepare(path); err != nil {
		return nil, dataset.Invalid("path", err)
	}
	return plan, nil
}

func withoutHops(e *core.Expr) *core.Expr {
	if e == nil {
		return nil
	}
	stripped := &core.Expr{Op: e.Op, Test: e.Test, Min: e.Min, Max: e.Max}
	for _, part := range e.Parts {
		stripped.Parts = append(stripped.Parts, withoutHops(part))
	}
	return stripped
}

// reachesItself reports whether the empty walk counts for a node that the graph lacks.
func (p *Plan[Name]) reachesItself(unknownNode Name) (bool, error) {
	switch {
	case p.avoidedUnknown[unknownNode]:
		return false, nil
	case p.empty == ByClass:
		return false, fmt.Errorf("the path tests the classes of node %.200v, which are not known, as it has no edge in the graph%.0w", unknownNode, dataset.ErrNotLoaded)
	}
	return p.empty == Always, nil
}
