package httpapi

import (
	"context"
	_ "embed"
	"maps"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/lcr-adapter/lcr-adapter/adapter"
)

//go:embed openapi.json
var description []byte

type api struct {
	service *adapter.Service
	config  Config
	// onSocket says that no browser can connect.
	onSocket bool
	metrics  *metrics
}

// methods are the handlers of one path.
type methods map[string]http.Handler

func (a *api) routes() map[string]methods {
	get := func(handler http.Handler) methods { return methods{http.MethodGet: handler, http.MethodHead: handler} }
	ask := func(question func(context.Context, *request) (any, error), fields ...string) methods {
		return methods{http.MethodPost: a.guarded(a.limited(a.question(question, fields)))}
	}
	routes := map[string]methods{
		"/v1/reachable":     ask(a.reachable, queryFields("pairs")...),
		"/v1/reach":         ask(a.reach, queryFields("from", "to", "limit")...),
		"/v1/count":         ask(a.count, queryFields("from", "to")...),
		"/v1/between":       ask(a.between, queryFields("from", "to", "limit")...),
		"/v1/path":          ask(a.path, queryFields("from", "to")...),
		"/v1/neighbourhood": ask(a.neighbourhood, queryFields("from", "to", "limit")...),
		"/v1/changes":       ask(a.changes, "add", "remove", "timeout"),
		"/v1/labels":        get(a.guarded(a.limited(replying(a.labels)))),
		"/v1/nodes":         get(a.guarded(a.limited(replying(a.nodes)))),
		"/v1/status":        get(a.guarded(replying(a.status))),
		"/v1/openapi.json":  get(a.guarded(http.HandlerFunc(describe))),
		"/metrics":          get(a.guarded(a.metrics.handler)),
		"/healthz":          get(replying(a.alive)),
		"/readyz":           get(replying(a.ready)),
	}
	if a.config.SPARQL != nil {
		endpoint := a.guarded(a.limited(a.config.SPARQL))
		routes["/sparql"] = methods{http.MethodGet: endpoint, http.MethodPost: endpoint}
	}
	for path, file := range consoleFiles() {
		routes[path] = get(file)
	}
	return routes
}

func newHandler(service *adapter.Service, config Config, onSocket bool) http.Handler {
	a := &api{service: service, config: config, onSocket: onSocket, metrics: newMetrics(service)}
	routes := a.routes()
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		reply := &recorder{ResponseWriter: w}
		defer a.finish(reply, r, time.Now())
		header := w.Header()
		header.Set("X-Content-Type-Options", "nosniff")
		header.Set("Cache-Control", "no-store")
		header.Set("Cross-Origin-Resource-Policy", "same-origin")

		switch route := routes[r.URL.Path]; {
		case route == nil:
			WriteError(reply, refusal(http.StatusNotFound, "there is no route %.200q: /v1/openapi.json lists them", r.URL.Path))
		case route[r.Method] == nil:
			allowed := strings.Join(slices.Sorted(maps.Keys(route)), ", ")
			header.Set("Allow", allowed)
			WriteError(reply, refusal(http.StatusMethodNotAllowed, "%s takes only %s", r.URL.Path, allowed))
		default:
			route[r.Method].ServeHTTP(reply, r)
		}
	})
}

func describe(w http.ResponseWriter, _ *http.Request) {
	w.Header().Set("Content-Type", jsonType)
	_, _ = w.Write(description) // Only the client can fail here.
}

func (a *api) status(*http.Request) (any, error) {
	return struct {
		Ready bool `json:"ready"`
		adapter.Status
	}{a.service.Ready() == nil, a.service.Status()}, nil
}

var fine = map[string]string{"status": "ok"}

func (a *api) alive(*http.Request) (any, error) { return fine, nil }

// ready needs no token, so it gives its cause only to those who may read the status.
func (a *api) ready(r *http.Request) (any, error) {
	switch err := a.service.Ready(); {
	case err == nil:
		return fine, nil
	case a.check(r) == nil:
		return nil, refusal(http.StatusServiceUnavailable, "%v", err)
	}
	return nil, refusal(http.StatusServiceUnavailable, "not ready")
}
