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

// askWithLimit truncates a result at the request's limit. A result over the sidecar's limit
// is an error instead, because a client that asked for everything may not check "truncated".
func (a *api) askWithLimit(q *request, ask func(limit int) (adapter.Summary, error)) (adapter.Summary, error) {
	maxResults := a.service.Limits().Results
	if q.limit != nil && *q.limit < 1 {
		return adapter.Summary{}, badRequest(`"limit" must be 1 or more; leave it out to get all`)
	}
	if q.limit != nil && (maxResults == 0 || *q.limit <= maxResults) {
		return ask(*q.limit)
	}
	summary, err := ask(maxResults)
	if summary.Truncated {
		err = fmt.Errorf(`%w: there are more results than the limit of %d (%s): give a "limit" up to that, count them, or stream them over gRPC`,
			adapter.ErrTooLarge, maxResults, option.Name("Limits.Results"))
	}
	return summary, err
}

// chargeReply sets memory aside for names in a reply: for their growing list, and for the encoder's, which doubles.
func (a *api) chargeReply(ctx context.Context, names, bytes int) error {
	return a.service.Charge(ctx, int64(48*names+3*bytes))
}

func totalBytes(names ...string) (bytes int) {
	for _, name := range names {
		bytes += len(name)
	}
	return bytes
}

func (a *api) reach(ctx context.Context, q *request) (any, error) {
	set, err := q.set()
	if err != nil {
		return nil, err
	}
	nodes := []string{}
	summary, err := a.askWithLimit(q, func(limit int) (adapter.Summary, error) {
		return a.service.Reach(ctx, q.query, set, limit, func(chunk []string) error {
			if err := a.chargeReply(ctx, len(chunk), totalBytes(chunk...)); err != nil {
				return err
			}
			nodes = append(nodes, chunk...)
			return nil
		})
	})
	return struct {
		Nodes     []string `json:"nodes"`
		Truncated bool     `json:"truncated"`
		receipt
	}{nodes, summary.Truncated, q.receipt(summary.Receipt)}, err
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

// bytesPerResult is the size of names for which a pair counts as one more result, since a product may repeat one long name in every pair.
const bytesPerResult = 256

func (a *api) between(ctx context.Context, q *request) (any, error) {
	if q.from == nil || q.to == nil {
		return nil, badRequest(`give both "from" and "to"`)
	}
	pairs, maxResults, held := [][2]string{}, a.service.Limits().Results, 0
	summary, err := a.askWithLimit(q, func(limit int) (adapter.Summary, error) {
		return a.service.Between(ctx, q.query, q.from, q.to, limit, func(chunk []adapter.Pair) error {
			bytes := 0
			for _, pair := range chunk {
				size := totalBytes(pair.From, pair.To)
				bytes, held = bytes+size, held+1+size/bytesPerResult
			}
			if maxResults > 0 && held > maxResults {
				return fmt.Errorf(`%w: the pairs have long names, and count as more results than the limit of %d (%s): give a "limit", or stream them over gRPC`,
					adapter.ErrTooLarge, maxResults, option.Name("Limits.Results"))
			}
			if err := a.chargeReply(ctx, 2*len(chunk), bytes); err != nil {
				return err
			}
			for _, pair := range chunk {
				pairs = append(pairs, [2]string{pair.From, pair.To})
			}
			return nil
		})
	})
	return struct {
		Pairs     [][2]string `json:"pairs"`
		Truncated bool        `json:"truncated"`
		receipt
	}{pairs, summary.Truncated, q.receipt(summary.Receipt)}, err
}

func (a *api) path(ctx context.Context, q *request) (any, error) {
	if len(q.from) != 1 || len(q.to) != 1 {
		return nil, badRequest(`give one node as "from" and one as "to"`)
	}
	witness, r, err := a.service.Witness(ctx, q.query, adapter.Pair{From: q.from[0], To: q.to[0]})
	if maxResults := a.service.Limits().Results; maxResults > 0 && len(witness.Edges) > maxResults {
		return nil, fmt.Errorf("%w: the path has %d edges, and the limit is %d (%s)", adapter.ErrTooLarge, len(witness.Edges), maxResults, option.Name("Limits.Results"))
	}
	var edges [][3]string
	if witness.Found {
		edges, err = a.triples(ctx, witness.Edges)
	}
	return struct {
		Edges [][3]string `json:"edges"`
		receipt
	}{edges, q.receipt(r)}, err
}

func (a *api) triples(ctx context.Context, edges []adapter.Edge) ([][3]string, error) {
	bytes := 0
	for _, edge := range edges {
		bytes += totalBytes(edge.From, edge.Label, edge.To)
	}
	if err := a.chargeReply(ctx, 2*len(edges), bytes); err != nil {
		return nil, err
	}
	rows := make([][3]string, len(edges))
	for i, edge := range edges {
		rows[i] = [3]string{edge.From, edge.Label, edge.To}
	}
	return rows, nil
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
