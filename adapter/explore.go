package adapter

import (
	"context"
	"fmt"
	"strings"

	"github.com/lcr-adapter/lcr-adapter/adapter/internal/dataset"
	"github.com/lcr-adapter/lcr-adapter/adapter/internal/question"
	"github.com/lcr-adapter/lcr-adapter/core"
)

// FindNodes returns up to limit nodes that have an edge and hold the text in their name,
// in upper or lower case. The node that the text itself names comes first. It reads the
// names one by one until it has enough.
func (s *Service) FindNodes(ctx context.Context, text string, limit int) (nodes []string, summary Summary, err error) {
	receipt, err := s.Read(ctx, "nodes", "", func(ctx context.Context, m *Moment) error {
		d, graph := (*Dataset)(m.state.Data), m.state.Data.Graph()
		exact, known, _ := d.Vertex(text) // A fragment of a name is seldom well formed.
		known = known && dataset.HasEdge(graph, exact)
		if known {
			nodes = append(nodes, d.Name(exact))
		}
		wanted := strings.ToLower(strings.TrimSpace(text))
		for v := core.Vertex(0); int(v) < graph.Vertices() && len(nodes) <= limit; v++ {
			if v%question.NamesPerCheck == 0 && ctx.Err() != nil {
				return ctx.Err()
			}
			if (!known || v != exact) && strings.Contains(strings.ToLower(m.Name(v)), wanted) && dataset.HasEdge(graph, v) {
				nodes = append(nodes, d.Name(v))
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

// A Neighbourhood is the part of a [Set] that lies nearest to where it starts.
type Neighbourhood struct {
	// Starts are the given nodes that the graph has, whether or not they are in the set.
	Starts []string
	// Nodes are the starts and then the others, nearest first.
	Nodes []string
	// Via lists those of Nodes that are not among the nearest of the set, but lie on the way to one. A closure has none.
	Via []string
	// Edges has the edge by which each of the others is first reached, and then
	// some more that a step may follow between Nodes.
	Edges []Edge
	// Count is the size of the whole set, and Truncated says that the limit kept some of it out.
	Count     int
	Truncated bool
}

// Neighbourhood returns up to limit nodes, with the edges between them.
func (s *Service) Neighbourhood(ctx context.Context, query Query, set Set, limit int) (Neighbourhood, Receipt, error) {
	if limit < 1 {
		return Neighbourhood{}, Receipt{}, dataset.Invalid("limit", fmt.Errorf("%d is below 1", limit))
	}
	var near Neighbourhood
	receipt, err := s.ask(ctx, "neighbourhood", query, set.Backward, func(ctx context.Context, r *question.Request[string]) (err error) {
		if near.Count, err = r.Count(ctx, set.Nodes); err != nil {
			return err
		}
		near.Truncated, err = r.Neighbourhood(ctx, set.Nodes, limit, func(node string, depth int) {
			near.Nodes = append(near.Nodes, node)
			switch depth {
			case 0:
				near.Starts = append(near.Starts, node)
			case question.OnTheWay:
				near.Via = append(near.Via, node)
			}
		}, func(from, label, to string) { near.Edges = append(near.Edges, Edge{from, label, to}) })
		return err
	})
	if err != nil {
		return Neighbourhood{}, Receipt{}, err
	}
	return near, receipt, nil
}
