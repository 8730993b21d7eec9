package httpapi

import (
	"context"
	"fmt"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/adapter/option"
)

// A receipt holds the fields that every answer has.
type receipt struct {
	Version          string   `json:"version"`
	Tier             string   `json:"tier"`
	Seconds          float64  `json:"seconds"`
	UnknownNodes     []string `json:"unknown_nodes,omitempty"`
	MoreUnknownNodes bool     `json:"more_unknown_nodes,omitempty"`
	UnknownLabels    []string `json:"unknown_labels,omitempty"`
}

func (q *request) receipt(r adapter.Receipt) receipt {
	return receipt{r.Version, r.Tier, secondsSince(q.started), r.UnknownNodes, r.MoreUnknownNodes, r.UnknownLabels}
}

func (a *api) reachable(ctx context.Context, q *request) (any, error) {
	cells := q.pairs.cells
	if cells == nil {
		return nil, badRequest(`"pairs" is missing: give a list of [from, to]`)
	}
	pairs := make([]adapter.Pair, len(cells)/2)
	for i := range pairs {
		pairs[i] = adapter.Pair{From: cells[2*i], To: cells[2*i+1]}
	}
	answers, r, err := a.service.Reachable(ctx, q.query, pairs)
	return struct {
		Reachable []bool `json:"reachable"`
		receipt
	}{answers, q.receipt(r)}, err
}

func (q *request) set() (adapter.Set, error) {
	switch {
	case (q.from == nil) == (q.to == nil):
		return adapter.Set{}, badRequest(`give either "from" or "to"; /v1/between takes both`)
	case q.from != nil:
		return adapter.Set{Nodes: q.from}, nil
	}
	return adapter.Set{Nodes: q.to, Backward: true}, nil
}

func (a *api) reach(ctx context.Context, q *request) (any, error) {
	set, err := q.set()
	if err != nil {
		return nil, err
	}
	nodes, rest, err := collect(ctx, a, q, nodeRows, func(limit int, yield func([]string) error) (adapter.Summary, error) {
		return a.service.Reach(ctx, q.query, set, limit, yield)
	})
	return struct {
		Nodes []string `json:"nodes"`
		listing
	}{nodes, rest}, err
}

func (a *api) tree(ctx context.Context, q *request) (any, error) {
	set, err := q.set()
	if err != nil {
		return nil, err
	}
	nodes, rest, err := collect(ctx, a, q, visitRows, func(limit int, yield func([]adapter.Visit) error) (adapter.Summary, error) {
		return a.service.Tree(ctx, q.query, set, limit, yield)
	})
	return struct {
		Nodes [][4]any `json:"nodes"`
		listing
	}{nodes, rest}, err
}

func (a *api) count(ctx context.Context, q *request) (any, error) {
	set, err := q.set()
	if err != nil {
		return nil, err
	}
	count, r, err := a.service.Count(ctx, q.query, set)
	return struct {
		Count int `json:"count"`
		receipt
	}{count, q.receipt(r)}, err
}

var errNeedsBothEnds = badRequest(`give both "from" and "to"`)

func (a *api) between(ctx context.Context, q *request) (any, error) {
	if q.from == nil || q.to == nil {
		return nil, errNeedsBothEnds
	}
	pairs, rest, err := collect(ctx, a, q, pairRows, func(limit int, yield func([]adapter.Pair) error) (adapter.Summary, error) {
		return a.service.Between(ctx, q.query, q.from, q.to, limit, yield)
	})
	return struct {
		Pairs [][2]string `json:"pairs"`
		listing
	}{pairs, rest}, err
}

func (a *api) paths(ctx context.Context, q *request) (any, error) {
	if q.from == nil || q.to == nil {
		return nil, errNeedsBothEnds
	}
	paths, rest, err := collect(ctx, a, q, pathRows, func(limit int, yield func([]adapter.ShortestPath) error) (adapter.Summary, error) {
		return a.service.Paths(ctx, q.query, q.from, q.to, limit, yield)
	})
	return struct {
		Paths []pathRow `json:"paths"`
		listing
	}{paths, rest}, err
}

func (a *api) subgraph(ctx context.Context, q *request) (any, error) {
	if q.from == nil && q.to == nil {
		return nil, badRequest(`give "from", "to" or both`)
	}
	edges, rest, err := collect(ctx, a, q, edgeRows, func(limit int, yield func([]adapter.Edge) error) (adapter.Summary, error) {
		return a.service.Subgraph(ctx, q.query, adapter.Ends{From: q.from, To: q.to, Shortest: q.shortest}, limit, yield)
	})
	return struct {
		Edges [][3]string `json:"edges"`
		listing
	}{edges, rest}, err
}

func (a *api) path(ctx context.Context, q *request) (any, error) {
	if len(q.from) != 1 || len(q.to) != 1 {
		return nil, badRequest(`give one node as "from" and one as "to"; /v1/paths takes several`)
	}
	witness, r, err := a.service.Witness(ctx, q.query, adapter.Pair{From: q.from[0], To: q.to[0]})
	if maxResults := a.service.Limits().Results; maxResults > 0 && len(witness.Edges) > maxResults {
		return nil, fmt.Errorf("%w: the path has %d edges, and the limit is %d (%s)", adapter.ErrTooLarge, len(witness.Edges), maxResults, option.Name("Limits.Results"))
	}
	var edges [][3]string
	if witness.Found {
		edges, err = a.chargedTriples(ctx, witness.Edges)
	}
	return struct {
		Edges [][3]string `json:"edges"`
		receipt
	}{edges, q.receipt(r)}, err
}

func (r rows) edges() []adapter.Edge {
	edges := make([]adapter.Edge, len(r.cells)/3)
	for i := range edges {
		edges[i] = adapter.Edge{From: r.cells[3*i], Label: r.cells[3*i+1], To: r.cells[3*i+2]}
	}
	return edges
}

func (a *api) changes(ctx context.Context, q *request) (any, error) {
	if q.add.cells == nil && q.remove.cells == nil {
		return nil, badRequest(`give "add", "remove" or both`)
	}
	version, err := a.service.Change(ctx, adapter.Change{Add: q.add.edges(), Remove: q.remove.edges()})
	return map[string]string{"version": version}, err
}
