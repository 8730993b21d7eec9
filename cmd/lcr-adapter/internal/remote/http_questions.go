package remote

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"unicode/utf8"

	"github.com/lcr-adapter/lcr-adapter/adapter"
)

// A question and an answer have the fields of all routes.
type question struct {
	Path    string      `json:"path"`
	MaxHops *int        `json:"max_hops,omitzero"`
	Avoid   []string    `json:"avoid,omitempty"`
	AtLeast string      `json:"at_least,omitzero"`
	Pairs   [][2]string `json:"pairs,omitzero"`
	From    []string    `json:"from,omitzero"`
	To      []string    `json:"to,omitzero"`
	Limit   int         `json:"limit,omitzero"`
}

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

func (c *httpClient) ask(ctx context.Context, route string, query adapter.Query, q question) (answer, adapter.Receipt, error) {
	q.Path, q.MaxHops, q.Avoid, q.AtLeast = query.Path, query.MaxHops, query.Avoid, query.AtLeast
	texts := slices.Concat([]string{q.Path, q.AtLeast}, q.Avoid, q.From, q.To)
	for _, pair := range q.Pairs {
		texts = append(texts, pair[:]...)
	}
	// Marshal would silently ask about another name.
	if i := slices.IndexFunc(texts, func(text string) bool { return !utf8.ValidString(text) }); i >= 0 {
		return answer{}, adapter.Receipt{}, fmt.Errorf("%w text: %.200q is not UTF-8", adapter.ErrInvalid, texts[i])
	}
	var a answer
	body, err := json.Marshal(q)
	if err == nil {
		err = c.call(ctx, http.MethodPost, route, body, &a)
	}
	if err == nil && (a.Version == "" || len(a.Reachable) != len(q.Pairs)) {
		err = errors.New("the reply is not that of a sidecar")
	}
	if err != nil {
		return answer{}, adapter.Receipt{}, err
	}
	warnings := adapter.Warnings{UnknownNodes: a.UnknownNodes, MoreUnknownNodes: a.MoreUnknownNodes, UnknownLabels: a.UnknownLabels}
	return a, adapter.Receipt{Version: a.Version, Tier: a.Tier, Warnings: warnings}, nil
}

func (c *httpClient) Reachable(ctx context.Context, query adapter.Query, pairs []adapter.Pair) ([]bool, adapter.Receipt, error) {
	q := question{Pairs: make([][2]string, len(pairs))}
	for i, pair := range pairs {
		q.Pairs[i] = [2]string{pair.From, pair.To}
	}
	a, receipt, err := c.ask(ctx, "/v1/reachable", query, q)
	return a.Reachable, receipt, err
}

func (c *httpClient) Witness(ctx context.Context, query adapter.Query, pair adapter.Pair) (adapter.Witness, adapter.Receipt, error) {
	a, receipt, err := c.ask(ctx, "/v1/path", query, question{From: []string{pair.From}, To: []string{pair.To}})
	witness := adapter.Witness{Found: a.Edges != nil}
	for _, edge := range a.Edges {
		witness.Edges = append(witness.Edges, adapter.Edge{From: edge[0], Label: edge[1], To: edge[2]})
	}
	return witness, receipt, err
}

func aboutSet(set adapter.Set, limit int) question {
	if set.Backward {
		return question{To: set.Nodes, Limit: limit}
	}
	return question{From: set.Nodes, Limit: limit}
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
	a, receipt, err := c.ask(ctx, "/v1/between", query, question{From: sources, To: targets, Limit: limit})
	pairs := make([]adapter.Pair, len(a.Pairs))
	for i, pair := range a.Pairs {
		pairs[i] = adapter.Pair{From: pair[0], To: pair[1]}
	}
	if err == nil {
		err = yield(pairs)
	}
	return adapter.Summary{Count: len(pairs), Truncated: a.Truncated, Receipt: receipt}, err
}
