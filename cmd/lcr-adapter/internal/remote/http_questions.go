package remote

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"unicode/utf8"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/adapter/httpapi"
)

// A question holds the members of a request's JSON object.
type question map[string]any

// An answer has the fields of the replies of all routes, which differ in what they give for a node.
type answer[Node any] struct {
	Reachable []bool
	Nodes     []Node
	Pairs     [][2]string
	Edges     [][3]string
	Paths     []struct {
		From, To string
		Edges    [][3]string
	}
	Count     int
	Truncated bool

	Version, Tier    string
	UnknownNodes     []string `json:"unknown_nodes"`
	MoreUnknownNodes bool     `json:"more_unknown_nodes"`
	UnknownLabels    []string `json:"unknown_labels"`
}

// marshal fails on text that is not UTF-8, which json.Marshal would silently turn into another name.
func (q question) marshal() ([]byte, error) {
	var texts []string
	for _, name := range slices.Sorted(maps.Keys(q)) {
		switch value := q[name].(type) {
		case string:
			texts = append(texts, value)
		case []string:
			texts = append(texts, value...)
		case [][2]string:
			for _, pair := range value {
				texts = append(texts, pair[:]...)
			}
		}
	}
	if i := slices.IndexFunc(texts, func(text string) bool { return !utf8.ValidString(text) }); i >= 0 {
		return nil, fmt.Errorf("%w text: %.200q is not UTF-8", adapter.ErrInvalid, texts[i])
	}
	return json.Marshal(q)
}

func ask[Node any](ctx context.Context, c *httpClient, route string, query adapter.Query, q question) (answer[Node], adapter.Receipt, error) {
	maps.Copy(q, httpapi.EncodeQuery(query))
	if q["limit"] == 0 {
		delete(q, "limit")
	}
	var a answer[Node]
	body, err := q.marshal()
	if err == nil {
		err = c.call(ctx, http.MethodPost, route, body, &a)
	}
	if pairs, _ := q["pairs"].([][2]string); err == nil && (a.Version == "" || len(a.Reachable) != len(pairs)) {
		err = errors.New("the reply is not that of a sidecar")
	}
	if err != nil {
		return answer[Node]{}, adapter.Receipt{}, err
	}
	warnings := adapter.Warnings{UnknownNodes: a.UnknownNodes, MoreUnknownNodes: a.MoreUnknownNodes, UnknownLabels: a.UnknownLabels}
	return a, adapter.Receipt{Version: a.Version, Tier: a.Tier, Warnings: warnings}, nil
}

func (c *httpClient) Reachable(ctx context.Context, query adapter.Query, pairs []adapter.Pair) ([]bool, adapter.Receipt, error) {
	rows := make([][2]string, len(pairs))
	for i, pair := range pairs {
		rows[i] = [2]string{pair.From, pair.To}
	}
	a, receipt, err := ask[string](ctx, c, "/v1/reachable", query, question{"pairs": rows})
	return a.Reachable, receipt, err
}

func (c *httpClient) Witness(ctx context.Context, query adapter.Query, pair adapter.Pair) (adapter.Witness, adapter.Receipt, error) {
	a, receipt, err := ask[string](ctx, c, "/v1/path", query, question{"from": []string{pair.From}, "to": []string{pair.To}})
	return adapter.Witness{Found: a.Edges != nil, Edges: convert(a.Edges, newEdge)}, receipt, err
}

func newEdge(row [3]string) adapter.Edge {
	return adapter.Edge{From: row[0], Label: row[1], To: row[2]}
}

func convert[Row, Result any](rows []Row, newResult func(Row) Result) []Result {
	results := slices.Grow([]Result(nil), len(rows))
	for _, row := range rows {
		results = append(results, newResult(row))
	}
	return results
}

// list asks for results that a local service would stream, and passes them to yield in one chunk.
func list[Node, Result any](
	ctx context.Context, c *httpClient, route string, query adapter.Query, q question, resultsOf func(answer[Node]) []Result, yield func([]Result) error,
) (adapter.Summary, error) {
	a, receipt, err := ask[Node](ctx, c, route, query, q)
	if err != nil {
		return adapter.Summary{}, err
	}
	results := resultsOf(a)
	return adapter.Summary{Count: len(results), Truncated: a.Truncated, Receipt: receipt}, yield(results)
}

func aboutSet(set adapter.Set, limit int) question {
	if set.Backward {
		return question{"to": set.Nodes, "limit": limit}
	}
	return question{"from": set.Nodes, "limit": limit}
}

func (c *httpClient) Count(ctx context.Context, query adapter.Query, set adapter.Set) (int, adapter.Receipt, error) {
	a, receipt, err := ask[string](ctx, c, "/v1/count", query, aboutSet(set, 0))
	return a.Count, receipt, err
}

func (c *httpClient) Reach(ctx context.Context, query adapter.Query, set adapter.Set, limit int, yield func([]string) error) (adapter.Summary, error) {
	return list(ctx, c, "/v1/reach", query, aboutSet(set, limit), func(a answer[string]) []string { return a.Nodes }, yield)
}

func (c *httpClient) Between(ctx context.Context, query adapter.Query, sources, targets []string, limit int, yield func([]adapter.Pair) error) (adapter.Summary, error) {
	return list(ctx, c, "/v1/between", query, question{"from": sources, "to": targets, "limit": limit}, func(a answer[string]) []adapter.Pair {
		return convert(a.Pairs, func(row [2]string) adapter.Pair { return adapter.Pair{From: row[0], To: row[1]} })
	}, yield)
}

// A visitRow is a row of /v1/tree.
type visitRow adapter.Visit

func (v *visitRow) UnmarshalJSON(row []byte) error {
	return json.Unmarshal(row, &[4]any{&v.Node, &v.Depth, &v.Previous, &v.Label})
}

func (c *httpClient) Tree(ctx context.Context, query adapter.Query, set adapter.Set, limit int, yield func([]adapter.Visit) error) (adapter.Summary, error) {
	return list(ctx, c, "/v1/tree", query, aboutSet(set, limit), func(a answer[visitRow]) []adapter.Visit {
		return convert(a.Nodes, func(row visitRow) adapter.Visit { return adapter.Visit(row) })
	}, yield)
}

func (c *httpClient) Subgraph(ctx context.Context, query adapter.Query, ends adapter.Ends, limit int, yield func([]adapter.Edge) error) (adapter.Summary, error) {
	q := question{"from": ends.From, "to": ends.To, "shortest": ends.Shortest, "limit": limit}
	return list(ctx, c, "/v1/subgraph", query, q, func(a answer[string]) []adapter.Edge { return convert(a.Edges, newEdge) }, yield)
}

func (c *httpClient) Paths(
	ctx context.Context, query adapter.Query, sources, targets []string, limit int, yield func([]adapter.ShortestPath) error,
) (adapter.Summary, error) {
	return list(ctx, c, "/v1/paths", query, question{"from": sources, "to": targets, "limit": limit}, func(a answer[string]) []adapter.ShortestPath {
		paths := make([]adapter.ShortestPath, len(a.Paths))
		for i, path := range a.Paths {
			paths[i] = adapter.ShortestPath{From: path.From, To: path.To, Edges: convert(path.Edges, newEdge)}
		}
		return paths
	}, yield)
}
