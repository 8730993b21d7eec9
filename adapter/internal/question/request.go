package question

import (
	"context"

	"github.com/lcr-adapter/lcr-adapter/adapter/internal/admission"
	"github.com/lcr-adapter/lcr-adapter/core"
)

// NamesPerCheck is how many names a request handles between two checks of its context.
const NamesPerCheck = 1024

// A Request asks one version of the graph with one plan. It is for one goroutine at a time.
type Request[Name comparable] struct {
	Naming[Name]
	plan     *Plan[Name]
	reader   *core.Reader
	limits   *admission.Gate
	Warnings Warnings
}

// NewRequest takes the naming that prepared the plan, and a reader of the same engine.
func NewRequest[Name comparable](plan *Plan[Name], naming Naming[Name], reader *core.Reader, limits *admission.Gate) *Request[Name] {
	r := &Request[Name]{Naming: naming, plan: plan, reader: reader, limits: limits}
	r.Warnings.Merge(plan.warnings)
	return r
}

// findPair resolves both ends. If the graph lacks one, the answer needs no search: inGraph
// is false, and joined says whether the empty walk joins them.
func (r *Request[Name]) findPair(source, target Name) (pair core.Pair, inGraph, joined bool, err error) {
	from, err := r.find(source, &r.Warnings)
	if err != nil {
		return pair, false, false, err
	}
	to, err := r.find(target, &r.Warnings)
	if err != nil {
		return pair, false, false, err
	}
	return core.Pair{From: from.vertex, To: to.vertex}, from.known && to.known, from.name == to.name && r.plan.reachesItself(from.name), nil
}

// findList resolves a list. Of the nodes that the graph lacks, it returns those that
// reach themselves, each once.
func (r *Request[Name]) findList(ctx context.Context, list []Name) (vertices []core.Vertex, unknown []Name, err error) {
	if err := r.limits.CheckBatch(len(list), "nodes in a list"); err != nil {
		return nil, nil, err
	}
	vertices = make([]core.Vertex, 0, len(list))
	seen := map[Name]bool{}
	for i, name := range list {
		if i%NamesPerCheck == 0 && ctx.Err() != nil {
			return nil, nil, ctx.Err()
		}
		each, err := r.find(name, &r.Warnings)
		switch {
		case err != nil:
			return nil, nil, err
		case each.known:
			vertices = append(vertices, each.vertex)
		case !seen[each.name] && r.plan.reachesItself(each.name):
			seen[each.name] = true
			unknown = append(unknown, each.name)
		}
	}
	return vertices, unknown, nil
}
