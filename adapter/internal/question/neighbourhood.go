package question

import (
	"context"
	"iter"
	"slices"

	"github.com/lcr-adapter/lcr-adapter/core"
)

// extraEdgesPerNode keeps a dense neighbourhood fit to draw.
const extraEdgesPerNode = 3

// Neighbourhood yields up to limit nodes, the sources first and then the nearest. It yields the
// edge by which each is first reached, and then some more that a step may follow between them.
// For a path that is no closure it yields shortest walks, whose nodes have the depth [OnTheWay] unless they are in the set.
func (r *Request[Name]) Neighbourhood(
	ctx context.Context, sources []Name, limit int, yieldNode func(node Name, depth int), yieldEdge func(from Name, label string, to Name),
) (truncated bool, err error) {
	if r.path.Expr != nil {
		return r.nearestWalks(ctx, sources, limit, yieldNode, yieldEdge)
	}
	visits, truncated, err := r.nearest(ctx, sources, limit)
	if err != nil {
		return false, err
	}
	inside, listed := map[core.Vertex]bool{}, map[core.Edge]bool{}
	list := func(edge core.Edge) {
		listed[edge] = true
		yieldEdge(r.name(edge.From), r.data.Names().LabelName(edge.Label), r.name(edge.To))
	}
	for _, visit := range visits {
		inside[visit.Vertex] = true
		yieldNode(r.name(visit.Vertex), visit.Depth)
		if visit.Depth > 0 {
			list(visit.Edge)
		}
	}
	path, graph, treeEdges := r.path, r.data.Graph(), len(listed)
	listExtra := func(runs iter.Seq2[core.Label, []core.Vertex], allowed func(core.Label) bool, edgeTo func(core.Label, core.Vertex) core.Edge) {
		for label, run := range runs {
			if !allowed(label) {
				continue
			}
			for _, next := range run {
				if edge := edgeTo(label, next); inside[next] && !listed[edge] && len(listed)-treeEdges < extraEdgesPerNode*limit {
					list(edge)
				}
			}
		}
	}
	forward, backward := membership(path.Forward), membership(path.Backward)
	for _, visit := range visits {
		if v := visit.Vertex; visit.Depth < path.MaxHops && ctx.Err() == nil {
			listExtra(graph.Out(v), forward, func(label core.Label, to core.Vertex) core.Edge { return core.Edge{From: v, Label: label, To: to} })
			listExtra(graph.In(v), backward, func(label core.Label, from core.Vertex) core.Edge { return core.Edge{From: from, Label: label, To: v} })
		}
	}
	return truncated, ctx.Err()
}

func membership(set core.LabelSet) func(core.Label) bool {
	sorted := slices.Sorted(slices.Values(set.Labels))
	return func(label core.Label) bool {
		_, listed := slices.BinarySearch(sorted, label)
		return listed != set.Except
	}
}

func (r *Request[Name]) nearest(ctx context.Context, sources []Name, limit int) (visits []core.Visit, truncated bool, err error) {
	vertices, _, err := r.findList(ctx, sources, atStart)
	if err != nil {
		return nil, false, err
	}
	// The sources are listed even if they are not in the set.
	path := r.path
	path.NonEmpty = false
	query, err := r.engine.Prepare(path)
	if err != nil {
		return nil, false, err
	}
	out := Output[core.Visit]{Limit: limit, Yield: func(chunk []core.Visit) error {
		visits = append(visits, chunk...)
		return nil
	}}
	// This reader is not the request's, so that the reply names the tier of the set itself.
	reader := r.engine.Reader(ctx)
	err = out.finish(reader.Tree(query, vertices, func(chunk []core.Visit) error { return deliver(ctx, &out, chunk, unchanged) }))
	reader.Close()
	return visits, out.Truncated, err
}
