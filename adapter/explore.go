package adapter

import (
	"context"
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/lcr-adapter/lcr-adapter/core"
)

// FindNodes returns up to limit nodes that have an edge and hold the text in their name,
// in upper or lower case. The node that the text itself names comes first. It reads the
// names one by one until it has enough.
func (s *Service) FindNodes(ctx context.Context, text string, limit int) (nodes []string, summary Summary, err error) {
	receipt, err := s.Read(ctx, "nodes", "", func(ctx context.Context, m *Moment) error {
		d := m.Dataset()
		exact, known, _ := d.Vertex(text) // Most parts of a name are no name.
		if known = known && hasEdge(d.graph, exact); known {
			nodes = append(nodes, d.Name(exact))
		}
		wanted := strings.ToLower(strings.TrimSpace(text))
		for v := core.Vertex(0); int(v) < d.graph.Vertices() && len(nodes) <= limit; v++ {
			if v%namesPerCheck == 0 && ctx.Err() != nil {
				return ctx.Err()
			}
			if name := d.Name(v); (!known || v != exact) && strings.Contains(strings.ToLower(name), wanted) && hasEdge(d.graph, v) {
				nodes = append(nodes, name)
			}
		}
		return nil
	})
	if err != nil {
		return nil, Summary{}, err
	}
	count := max(0, min(len(nodes), limit))
	return nodes[:count], Summary{Count: count, Truncated: len(nodes) > count, Receipt: receipt}, nil
}

func hasEdge(graph *core.Graph, v core.Vertex) bool {
	for range graph.Out(v) {
		return true
	}
	for range graph.In(v) {
		return true
	}
	return false
}

// A Neighbourhood is the part of a [Set] that lies nearest to where it starts.
type Neighbourhood struct {
	// Starts are the given nodes that the graph has, whether or not they are in the set.
	Starts []string
	// Nodes are the starts and then the others, nearest first.
	Nodes []string
	// Edges has the edge by which each of the others is first reached, and then
	// some more that a step may follow between Nodes.
	Edges []Edge
	// Count is the size of the whole set, and Truncated says that the limit kept some of it out.
	Count     int
	Truncated bool
}

// edgesPerNode keeps a dense neighbourhood fit to draw.
const edgesPerNode = 4

// Neighbourhood returns up to limit nodes, with the edges between them.
func (s *Service) Neighbourhood(ctx context.Context, query Query, set Set, limit int) (Neighbourhood, Receipt, error) {
	if limit < 1 {
		return Neighbourhood{}, Receipt{}, invalid("limit", fmt.Errorf("%d is below 1", limit))
	}
	var near Neighbourhood
	receipt, err := s.ask(ctx, "neighbourhood", query, set.Backward, func(ctx context.Context, r *request[string]) (err error) {
		if near.Count, err = r.count(ctx, set.Nodes); err != nil {
			return err
		}
		starts, _, err := r.nodes(ctx, set.Nodes)
		if err != nil {
			return err
		}
		return near.explore(ctx, r.dataset, r.plan.path, starts, limit)
	})
	if err != nil {
		return Neighbourhood{}, Receipt{}, err
	}
	return near, receipt, nil
}

func (n *Neighbourhood) explore(ctx context.Context, d *Dataset, path core.Path, starts []core.Vertex, limit int) error {
	hops, avoided := map[core.Vertex]int{}, map[core.Vertex]bool{}
	for _, v := range path.Avoid {
		avoided[v] = true
	}
	var queue []core.Vertex
	enter := func(v core.Vertex, distance int) bool {
		if _, seen := hops[v]; seen || avoided[v] {
			return false
		}
		if len(queue) == limit {
			n.Truncated = true
			return false
		}
		hops[v], queue, n.Nodes = distance, append(queue, v), append(n.Nodes, d.Name(v))
		return true
	}
	for _, v := range starts {
		enter(v, 0)
	}
	n.Starts = slices.Clone(n.Nodes)
	var tree, others []core.Edge
	listed := map[core.Edge]bool{}
	for i := 0; i < len(queue) && ctx.Err() == nil && (path.MaxHops == 0 || hops[queue[i]] < path.MaxHops); i++ {
		for next, edge := range steps(d.graph, path, queue[i]) {
			if enter(next, hops[queue[i]]+1) {
				tree, listed[edge] = append(tree, edge), true
			} else if _, inside := hops[next]; inside && !listed[edge] && len(others) < (edgesPerNode-1)*limit {
				others, listed[edge] = append(others, edge), true
			}
		}
	}
	for _, edge := range append(tree, others...) {
		n.Edges = append(n.Edges, Edge{d.Name(edge.From), d.LabelName(edge.Label), d.Name(edge.To)})
	}
	return ctx.Err()
}

// steps yields where one step of the path leads from a vertex, and by which edge.
func steps(graph *core.Graph, path core.Path, v core.Vertex) iter.Seq2[core.Vertex, core.Edge] {
	return func(yield func(core.Vertex, core.Edge) bool) {
		follow := func(runs iter.Seq2[core.Label, []core.Vertex], allowed core.LabelSet, backward bool) bool {
			for label, run := range runs {
				if slices.Contains(allowed.Labels, label) == allowed.Except {
					continue
				}
				for _, next := range run {
					edge := core.Edge{From: v, Label: label, To: next}
					if backward {
						edge.From, edge.To = next, v
					}
					if !yield(next, edge) {
						return false
					}
				}
			}
			return true
		}
		_ = follow(graph.Out(v), path.Forward, false) && follow(graph.In(v), path.Backward, true)
	}
}
