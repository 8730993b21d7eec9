package httpapi

import (
	"cmp"
	"context"
	"net/http"
	"strconv"

	"github.com/lcr-adapter/lcr-adapter/adapter"
)

// These routes let a person browse the graph, as in the console, so their results are small.
const (
	defaultExploreLimit = 50
	maxExploreLimit     = 1000
)

func checkExploreLimit(limit int) error {
	if limit < 1 || limit > maxExploreLimit {
		return badRequest(`"limit" must be a whole number from 1 to %d`, maxExploreLimit)
	}
	return nil
}

func (a *api) labels(r *http.Request) (any, error) {
	var reply struct {
		Labels   []adapter.LabelCount `json:"labels"`
		Prefixes map[string]string    `json:"prefixes,omitempty"`
	}
	_, err := a.service.Read(r.Context(), "labels", "", func(_ context.Context, m *adapter.Moment) (err error) {
		if notation, has := m.Dataset().Notation().(interface{ Prefixes() map[string]string }); has {
			reply.Prefixes = notation.Prefixes()
		}
		reply.Labels, err = a.service.Labels()
		return err
	})
	return reply, err
}

func (a *api) nodes(r *http.Request) (any, error) {
	parameters, limit := r.URL.Query(), defaultExploreLimit
	if parameters.Has("limit") {
		limit, _ = strconv.Atoi(parameters.Get("limit"))
	}
	if err := checkExploreLimit(limit); err != nil {
		return nil, err
	}
	nodes, summary, err := a.service.FindNodes(r.Context(), parameters.Get("q"), limit)
	return struct {
		Nodes     []string `json:"nodes"`
		Truncated bool     `json:"truncated"`
		Version   string   `json:"version"`
	}{append([]string{}, nodes...), summary.Truncated, summary.Version}, err
}

func (a *api) neighbourhood(ctx context.Context, q *request) (any, error) {
	set, err := q.set()
	limit := *cmp.Or(q.limit, new(defaultExploreLimit))
	if err := cmp.Or(err, checkExploreLimit(limit)); err != nil {
		return nil, err
	}
	neighbourhood, r, err := a.service.Neighbourhood(ctx, q.query, set, limit)
	if err != nil {
		return nil, err
	}
	edges, err := a.chargedTriples(ctx, neighbourhood.Edges)
	return struct {
		Starts    []string    `json:"starts"`
		Nodes     []string    `json:"nodes"`
		Via       []string    `json:"via,omitempty"`
		Edges     [][3]string `json:"edges"`
		Count     int         `json:"count"`
		Truncated bool        `json:"truncated"`
		receipt
	}{append([]string{}, neighbourhood.Starts...), append([]string{}, neighbourhood.Nodes...), neighbourhood.Via, edges, neighbourhood.Count, neighbourhood.Truncated, q.receipt(r)}, err
}
