package question

import (
	"context"
	"slices"

	"github.com/lcr-adapter/lcr-adapter/core"
)

// OnTheWay is the depth of a node that a neighbourhood has only because a walk passes through it.
const OnTheWay = -1

// nearestWalks is Neighbourhood for a path that is no closure. It takes whole walks to the nearest nodes of the set, while they fit.
func (r *Request[Name]) nearestWalks(
	ctx context.Context, sources []Name, limit int, yieldNode func(node Name, depth int), yieldEdge func(from Name, label string, to Name),
) (truncated bool, err error) {
	starts, _, err := r.findList(ctx, sources, atStart)
	if err != nil {
		return false, err
	}
	// This reader is not the request's, so that the reply names the tier of the set itself.
	reader := r.engine.Reader(ctx)
	defer reader.Close()
	var ends []core.Vertex
	depths, walks := map[core.Vertex]int{}, map[core.Vertex][]core.Edge{}
	out := Output[core.Visit]{Limit: limit, Yield: func(chunk []core.Visit) error {
		for _, visit := range chunk {
			ends, depths[visit.Vertex] = append(ends, visit.Vertex), visit.Depth
		}
		return nil
	}}
	err = out.finish(reader.Tree(r.query, starts, func(chunk []core.Visit) error { return deliver(ctx, &out, chunk, unchanged) }))
	if err == nil {
		err = reader.Witnesses(r.query, starts, ends, func(pair core.Pair, walk []core.Edge) error {
			if len(walk) == depths[pair.To] {
				walks[pair.To] = slices.Clone(walk)
			}
			return nil
		})
	}
	if err != nil {
		return false, err
	}
	inside, listed := map[core.Vertex]bool{}, map[core.Edge]bool{}
	for _, v := range starts {
		if !inside[v] && len(inside) < limit {
			inside[v] = true
			yieldNode(r.name(v), 0)
		}
	}
	for _, end := range ends {
		fresh := freshVertices(end, walks[end], inside)
		if len(inside)+len(fresh) > limit {
			return true, nil
		}
		for _, v := range fresh {
			depth, inSet := depths[v]
			if inside[v] = true; !inSet {
				depth = OnTheWay
			}
			yieldNode(r.name(v), depth)
		}
		for _, edge := range walks[end] {
			if !listed[edge] {
				listed[edge] = true
				yieldEdge(r.name(edge.From), r.data.Names().LabelName(edge.Label), r.name(edge.To))
			}
		}
	}
	return out.Truncated, nil
}

// freshVertices lists those of a walk that are not inside, in the walk's order.
func freshVertices(end core.Vertex, walk []core.Edge, inside map[core.Vertex]bool) (fresh []core.Vertex) {
	met := map[core.Vertex]bool{}
	add := func(v core.Vertex) {
		if !inside[v] && !met[v] {
			met[v], fresh = true, append(fresh, v)
		}
	}
	for _, edge := range walk {
		add(edge.From)
		add(edge.To)
	}
	add(end)
	return fresh
}
