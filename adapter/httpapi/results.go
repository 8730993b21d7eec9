package httpapi

import (
	"context"
	"fmt"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/adapter/option"
)

// A listing holds the fields that follow a list of results.
type listing struct {
	Truncated bool `json:"truncated"`
	receipt
}

// A cost is what a row of a reply takes: of the sidecar's limit on results, and in names and their bytes.
type cost struct{ results, names, bytes int }

// bytesPerResult is the size of names for which a row counts as one more result, since one long name may recur in every row.
const bytesPerResult = 256

// costOf is for one result whose names may also be in others.
func costOf(names ...string) cost {
	bytes := 0
	for _, name := range names {
		bytes += len(name)
	}
	return cost{1 + bytes/bytesPerResult, len(names), bytes}
}

func (c cost) plus(other cost) cost {
	return cost{c.results + other.results, c.names + other.names, c.bytes + other.bytes}
}

// chargeReply sets memory aside for names in a reply: for their growing list, and for the encoder's, which doubles.
func (a *api) chargeReply(ctx context.Context, c cost) error {
	return a.service.Charge(ctx, int64(48*c.names+3*c.bytes))
}

// A rowFormat says how one kind of result goes into a reply.
type rowFormat[Result, Row any] struct {
	row  func(Result) Row
	cost func(Result) cost
	// whyMore tells the client why a row can count as several results.
	whyMore string
}

// collect holds the results of a streamed question for one reply. It truncates them at the request's limit. A result
// over the sidecar's limit is an error instead, because a client that asked for everything may not check "truncated".
func collect[Result, Row any](
	ctx context.Context, a *api, q *request, format rowFormat[Result, Row], ask func(limit int, yield func([]Result) error) (adapter.Summary, error),
) ([]Row, listing, error) {
	if q.limit != nil && *q.limit < 1 {
		return nil, listing{}, badRequest(`"limit" must be 1 or more; leave it out to get all`)
	}
	maxResults := a.service.Limits().Results
	limit, mayTruncate := maxResults, q.limit != nil && (maxResults == 0 || *q.limit <= maxResults)
	if mayTruncate {
		limit = *q.limit
	}
	rows, held := []Row{}, 0
	summary, err := ask(limit, func(chunk []Result) error {
		var total cost
		for _, result := range chunk {
			total = total.plus(format.cost(result))
		}
		held += total.results
		if maxResults > 0 && held > maxResults {
			return fmt.Errorf(`%w: %s, and count as more results than the limit of %d (%s): give a lower "limit", or stream them over gRPC`,
				adapter.ErrTooLarge, format.whyMore, maxResults, option.Name("Limits.Results"))
		}
		if err := a.chargeReply(ctx, total); err != nil {
			return err
		}
		for _, result := range chunk {
			rows = append(rows, format.row(result))
		}
		return nil
	})
	if summary.Truncated && !mayTruncate {
		err = fmt.Errorf(`%w: there are more results than the limit of %d (%s): give a "limit" up to that, count them, or stream them over gRPC`,
			adapter.ErrTooLarge, maxResults, option.Name("Limits.Results"))
	}
	return rows, listing{summary.Truncated, q.receipt(summary.Receipt)}, err
}

var nodeRows = rowFormat[string, string]{
	row:  func(node string) string { return node },
	cost: func(node string) cost { return cost{1, 1, len(node)} },
}

var pairRows = rowFormat[adapter.Pair, [2]string]{
	row:     func(pair adapter.Pair) [2]string { return [2]string{pair.From, pair.To} },
	cost:    func(pair adapter.Pair) cost { return costOf(pair.From, pair.To) },
	whyMore: "the pairs have long names",
}

var visitRows = rowFormat[adapter.Visit, [4]any]{
	row: func(visit adapter.Visit) [4]any {
		if visit.Depth == 0 {
			return [4]any{visit.Node, 0, nil, nil}
		}
		return [4]any{visit.Node, visit.Depth, visit.Previous, visit.Label}
	},
	cost: func(visit adapter.Visit) cost {
		// Each cell is boxed, which takes as much as two more names.
		return costOf(visit.Node, visit.Previous, visit.Label).plus(cost{names: 2})
	},
	whyMore: "the nodes have long names",
}

var edgeRows = rowFormat[adapter.Edge, [3]string]{
	row:     func(edge adapter.Edge) [3]string { return [3]string{edge.From, edge.Label, edge.To} },
	cost:    func(edge adapter.Edge) cost { return costOf(edge.From, edge.Label, edge.To) },
	whyMore: "the edges have long names",
}

type pathRow struct {
	From  string      `json:"from"`
	To    string      `json:"to"`
	Edges [][3]string `json:"edges"`
}

var pathRows = rowFormat[adapter.ShortestPath, pathRow]{
	row: func(path adapter.ShortestPath) pathRow { return pathRow{path.From, path.To, triples(path.Edges)} },
	cost: func(path adapter.ShortestPath) cost {
		ends, edges := costOf(path.From, path.To), costOfEdges(path.Edges)
		total := ends.plus(edges)
		total.results = max(ends.results, edges.results)
		return total
	},
	whyMore: "the paths have many edges",
}

func costOfEdges(edges []adapter.Edge) (total cost) {
	for _, edge := range edges {
		total = total.plus(edgeRows.cost(edge))
	}
	return total
}

func triples(edges []adapter.Edge) [][3]string {
	rows := make([][3]string, len(edges))
	for i, edge := range edges {
		rows[i] = edgeRows.row(edge)
	}
	return rows
}

// chargedTriples is for edges that do not come in chunks.
func (a *api) chargedTriples(ctx context.Context, edges []adapter.Edge) ([][3]string, error) {
	if err := a.chargeReply(ctx, costOfEdges(edges)); err != nil {
		return nil, err
	}
	return triples(edges), nil
}
