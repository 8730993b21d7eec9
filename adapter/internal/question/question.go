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
	"encoding/binary"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"sync"

	lru "github.com/hashicorp/golang-lru/v2"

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

// A Cache holds at most cachedPlans plans, and none whose question or names take over
// cachedQuestionBytes, which together bound its memory. A plan also takes up to a byte for each
// label of the graph, so with many labels there are fewer plans.
const (
	cachedPlans         = 4096
	cachedQuestionBytes = 16 << 10
	cachedLabelBytes    = 32 << 20
	fewestCachedPlans   = 16
)

// A Cache keeps the recent plans of one version of the graph. Its zero value is empty,
// and it is safe for many goroutines.
type Cache struct {
	once  sync.Once
	plans *lru.Cache[cacheKey, *Plan[string]]
}

type cacheKey struct {
	Options
	avoid string
	// overIDs is the key that was given to Query.
	overIDs string
}

// Prepare is [Prepare] for a question that may have been asked before.
func (c *Cache) Prepare(ctx context.Context, q Question[string], data *dataset.Data, engine *core.Engine) (*Plan[string], error) {
	var avoid []byte
	for i := 0; i < len(q.Avoid) && len(avoid) <= cachedQuestionBytes; i++ {
		avoid = append(binary.AppendUvarint(avoid, uint64(len(q.Avoid[i]))), q.Avoid[i]...)
	}
	if len(q.Path)+len(avoid) > cachedQuestionBytes {
		return Prepare(ctx, q, byText(data), engine)
	}
	c.start(data.Graph().Labels())
	if plan, found := c.plans.Get(cacheKey{Options: q.Options, avoid: string(avoid)}); found {
		return plan, nil
	}
	// The caller's text may be a slice of something large, which the cache must not keep alive.
	copied := make([]string, len(q.Avoid))
	for i, node := range q.Avoid {
		copied[i] = strings.Clone(node)
	}
	q.Path, q.Avoid = strings.Clone(q.Path), copied
	plan, err := Prepare(ctx, q, byText(data), engine)
	if err == nil && keptNameBytes(plan) <= cachedQuestionBytes {
		c.plans.Add(cacheKey{Options: q.Options, avoid: string(avoid)}, plan)
	}
	return plan, err
}

// Query is engine.Prepare for a path over ids, which is made only if its key is not in the cache.
func (c *Cache) Query(key string, path func() core.Path, engine *core.Engine) (*core.Query, error) {
	if key == "" || len(key) > cachedQuestionBytes {
		return engine.Prepare(path())
	}
	c.start(engine.Graph().Labels())
	if plan, found := c.plans.Get(cacheKey{overIDs: key}); found {
		return plan.query, nil
	}
	query, err := engine.Prepare(path())
	if err == nil {
		c.plans.Add(cacheKey{overIDs: strings.Clone(key)}, &Plan[string]{query: query})
	}
	return query, err
}

func (c *Cache) start(labels int) {
	c.once.Do(func() {
		size := min(cachedPlans, fewestCachedPlans+cachedLabelBytes/(1+labels))
		c.plans, _ = lru.New[cacheKey, *Plan[string]](size) // Only a size below one fails.
	})
}

// keptNameBytes is the memory of the names that a plan holds. With their prefixes expanded, they can be far longer than the question.
func keptNameBytes(plan *Plan[string]) (bytes int) {
	const perName = 32
	for _, name := range slices.Concat(plan.warnings.UnknownLabels, plan.warnings.UnknownNodes, slices.Collect(maps.Keys(plan.avoidedUnknown))) {
		bytes += perName + len(name)
	}
	return bytes
}
