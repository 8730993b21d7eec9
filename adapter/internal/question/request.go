package question

import (
	"context"

	"github.com/lcr-adapter/lcr-adapter/adapter/internal/admission"
	"github.com/lcr-adapter/lcr-adapter/adapter/internal/dataset"
	"github.com/lcr-adapter/lcr-adapter/core"
)

// NamesPerCheck is how many names a request handles between two checks of its context.
const NamesPerCheck = 1024

// A Request asks one version of the graph with one plan. It is for one goroutine at a time.
type Request[Name comparable] struct {
	*Plan[Name]
	reader   *core.Reader
	limits   *admission.Gate
	Warnings Warnings
}

// Request takes a reader of the engine that the plan was prepared for.
func (p *Plan[Name]) Request(reader *core.Reader, limits *admission.Gate) *Request[Name] {
	r := &Request[Name]{Plan: p, reader: reader, limits: limits}
	r.Warnings.Merge(p.warnings)
	return r
}

// locate is find, but takes a node that has neither edges nor classes for one that the graph lacks, where that matters.
// It may have been deleted, and its source may since have made another of that name, with any classes.
func (r *Request[Name]) locate(name Name) (node[Name], error) {
	found, err := r.find(name, &r.Warnings)
	if found.known && r.empty == ByClass {
		found.known = dataset.HasEdge(r.data.Graph(), found.vertex) || r.data.ClassesOf(found.vertex) != nil
	}
	return found, err
}

// findPair resolves both ends. If the graph lacks one, the answer needs no search: inGraph
// is false, and joined says whether the empty walk joins them.
func (r *Request[Name]) findPair(source, target Name) (pair core.Pair, inGraph, joined bool, err error) {
	from, err := r.locate(source)
	if err != nil {
		return pair, false, false, err
	}
	to, err := r.locate(target)
	if err == nil {
		err = r.gaps.CheckEnds(from.literal, to.literal)
	}
	if err != nil {
		return pair, false, false, err
	}
	if inGraph = from.known && to.known; !inGraph && from.name == to.name {
		joined, err = r.reachesItself(from.name)
	}
	return core.Pair{From: from.vertex, To: to.vertex}, inGraph, joined, err
}

// An end is where a list's nodes stand in a walk.
type end bool

const atStart, atFinish end = false, true

// findList resolves a list. Of the nodes that the graph lacks, it returns those that reach themselves.
func (r *Request[Name]) findList(ctx context.Context, list []Name, at end) (vertices []core.Vertex, unknown []Name, err error) {
	vertices, unknown, err = r.findVertices(ctx, list, at)
	if err == nil {
		unknown, err = r.reachingThemselves(unknown)
	}
	return vertices, unknown, err
}

// findLists resolves sources and targets. Of the nodes that the graph lacks, it returns those that are both and reach themselves.
func (r *Request[Name]) findLists(ctx context.Context, sources, targets []Name) (from, to []core.Vertex, unknown []Name, err error) {
	from, unknownSources, err := r.findVertices(ctx, sources, atStart)
	if err != nil {
		return nil, nil, nil, err
	}
	to, unknownTargets, err := r.findVertices(ctx, targets, atFinish)
	if err == nil {
		unknown, err = r.reachingThemselves(intersect(unknownSources, unknownTargets))
	}
	return from, to, unknown, err
}

func (r *Request[Name]) reachingThemselves(unknown []Name) (kept []Name, err error) {
	for _, name := range unknown {
		reaches, err := r.reachesItself(name)
		if err != nil {
			return nil, err
		}
		if reaches {
			kept = append(kept, name)
		}
	}
	return kept, nil
}

// findVertices resolves a list, to vertices that are never nil. It returns each node that the graph lacks
// once, unless none of those can reach itself.
func (r *Request[Name]) findVertices(ctx context.Context, list []Name, at end) (vertices []core.Vertex, unknown []Name, err error) {
	if err := r.limits.CheckBatch(len(list), "nodes in a list"); err != nil {
		return nil, nil, err
	}
	vertices = make([]core.Vertex, 0, len(list))
	seen := map[Name]bool{}
	for i, name := range list {
		if i%NamesPerCheck == 0 && ctx.Err() != nil {
			return nil, nil, ctx.Err()
		}
		found, err := r.locate(name)
		if found.literal {
			err = r.gaps.CheckEnds(at == atStart, at == atFinish)
		}
		switch {
		case err != nil:
			return nil, nil, err
		case found.known:
			vertices = append(vertices, found.vertex)
		case !seen[found.name] && r.empty != Never:
			seen[found.name] = true
			unknown = append(unknown, found.name)
		}
	}
	return vertices, unknown, nil
}
