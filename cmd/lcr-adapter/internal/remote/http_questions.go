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

// An answer has the fields of the replies of all routes.
type answer struct {
	Reachable []bool
	Nodes     []string
	Pairs     [][2]string
	Edges     [][3]string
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

func (c *httpClient) ask(ctx context.Context, route string, query adapter.Query, q question) (answer, adapter.Receipt, error) {
	maps.Copy(q, httpapi.EncodeQuery(query))
	if q["limit"] == 0 {
		delete(q, "limit")
	}
	var a answer
	body, err := q.marshal()
	if err == nil {
		err = c.call(ctx, http.MethodPost, route, body, &a)
	}
	if pairs, _ := q["pairs"].([][2]string); err == nil && (a.Version == "" || len(a.Reachable) != len(pairs)) {
		err = errors.New("the reply is not that of a sidecar")
	}
	if err != nil {
		return answer{}, adapter.Receipt{}, err
	}
	warnings := adapter.Warnings{UnknownNodes: a.UnknownNodes, MoreUnknownNodes: a.MoreUnknownNodes, UnknownLabels: a.UnknownLabels}
	return a, adapter.Receipt{Version: a.Version, Tier: a.Tier, Warnings: warnings}, nil
}

func (c *httpClient) Reachable(ctx context.Context, query adapter.Query, pairs []adapter.Pair) ([]bool, adapter.Receipt, error) {
	rows := make([][2]string, len(pairs))
	for i, pair := range pairs {
		rows[i] = [2]string{pair.From, pair.To}
	}
	a, receipt, err := c.ask(ctx, "/v1/reachable", query, question{"pairs": rows})
	return a.Reachable, receipt, err
}

func (c *httpClient) Witness(ctx context.Context, query adapter.Query, pair adapter.Pair) (adapter.Witness, adapter.Receipt, error) {
	a, receipt, err := c.ask(ctx, "/v1/path", query, question{"from": []string{pair.From}, "to": []string{pair.To}})
	witness := adapter.Witness{Found: a.Edges != nil}
	for _, edge := range a.Edges {
		witness.Edges = append(witness.Edges, adapter.Edge{From: edge[0], Label: edge[1], To: edge[2]})
	}
	return witness, receipt, err
}

func aboutSet(set adapter.Set, limit int) question {
	if set.Backward {
		return question{"to": set.Nodes, "limit": limit}
	}
	return question{"from": set.Nodes, "limit": limit}
}

func (c *httpClient) Count(ctx context.Context, query adapter.Query, set adapter.Set) (int, adapter.Receipt, error) {
	a, receipt, err := c.ask(ctx, "/v1/count", query, aboutSet(set, 0))
	return a.Count, receipt, err
}

func (c *httpClient) Reach(ctx context.Context, query adapter.Query, set adapter.Set, limit int, yield func([]string) error) (adapter.Summary, error) {
	a, receipt, err := c.ask(ctx, "/v1/reach", query, aboutSet(set, limit))
	if err == nil {
		err = yield(a.Nodes)
	}
	return adapter.Summary{Count: len(a.Nodes), Truncated: a.Truncated, Receipt: receipt}, err
}

func (c *httpClient) Between(ctx context.Context, query adapter.Query, sources, targets []string, limit int, yield func([]adapter.Pair) error) (adapter.Summary, error) {
	a, receipt, err := c.ask(ctx, "/v1/between", query, question{"from": sources, "to": targets, "limit": limit})
	pairs := make([]adapter.Pair, len(a.Pairs))
	for i, pair := range a.Pairs {
		pairs[i] = adapter.Pair{From: pair[0], To: pair[1]}
	}
	if err == nil {
		err = yield(pairs)
	}
	return adapter.Summary{Count: len(pairs), Truncated: a.Truncated, Receipt: receipt}, err
}
