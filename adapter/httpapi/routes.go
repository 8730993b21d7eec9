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
	"github.com/lcr-adapter/lcr-adapter/adapter/internal/console"
)

//go:embed openapi.json
var openAPI []byte

type api struct {
	service *adapter.Service
	config  Config
	// onSocket is true on a Unix socket, to which no browser can connect.
	onSocket bool
	metrics  *metrics
}

// methods holds the handlers of one path, by HTTP method.
type methods map[string]http.Handler

func (a *api) routes() map[string]methods {
	get := func(handler http.Handler) methods { return methods{http.MethodGet: handler, http.MethodHead: handler} }
	ask := func(question func(context.Context, *request) (any, error), fields ...string) methods {
		return methods{http.MethodPost: a.requireAccess(a.applyLimits(postHandler(question, fields)))}
	}
	routes := map[string]methods{
		"/v1/reachable":     ask(a.reachable, withQuery("pairs")...),
		"/v1/reach":         ask(a.reach, withQuery("from", "to", "limit")...),
		"/v1/count":         ask(a.count, withQuery("from", "to")...),
		"/v1/between":       ask(a.between, withQuery("from", "to", "limit")...),
		"/v1/path":          ask(a.path, withQuery("from", "to")...),
		"/v1/paths":         ask(a.paths, withQuery("from", "to", "limit")...),
		"/v1/tree":          ask(a.tree, withQuery("from", "to", "limit")...),
		"/v1/subgraph":      ask(a.subgraph, withQuery("from", "to", "shortest", "limit")...),
		"/v1/neighbourhood": ask(a.neighbourhood, withQuery("from", "to", "limit")...),
		"/v1/changes":       ask(a.changes, "add", "remove", "timeout"),
		"/v1/labels":        get(a.requireAccess(a.applyLimits(jsonHandler(a.labels)))),
		"/v1/nodes":         get(a.requireAccess(a.applyLimits(jsonHandler(a.nodes)))),
		"/v1/export":        {http.MethodGet: a.requireAccess(http.HandlerFunc(a.export))},
		"/v1/status":        get(a.requireAccess(jsonHandler(a.status))),
		"/v1/openapi.json":  get(a.requireAccess(http.HandlerFunc(serveOpenAPI))),
		"/metrics":          get(a.requireAccess(a.metrics.handler)),
		"/healthz":          get(jsonHandler(a.alive)),
		"/readyz":           get(jsonHandler(a.ready)),
	}
	if a.config.SPARQL != nil {
		endpoint := a.requireAccess(a.applyLimits(a.config.SPARQL))
		routes["/sparql"] = methods{http.MethodGet: endpoint, http.MethodPost: endpoint}
	}
	// The console's files are static, so they need no token.
	for path, file := range console.Files() {
		routes[path] = get(file)
	}
	return routes
}

func newHandler(service *adapter.Service, config Config, onSocket bool) http.Handler {
	a := &api{service: service, config: config, onSocket: onSocket, metrics: newMetrics(service)}
	routes := a.routes()
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		reply := &statusRecorder{ResponseWriter: w}
		defer a.finishRequest(reply, r, time.Now())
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

func serveOpenAPI(w http.ResponseWriter, _ *http.Request) {
	w.Header().Set("Content-Type", jsonType)
	_, _ = w.Write(openAPI) // Only the connection can fail here.
}

func (a *api) status(*http.Request) (any, error) {
	return struct {
		Ready bool `json:"ready"`
		adapter.Status
	}{a.service.Ready() == nil, a.service.Status()}, nil
}

var healthy = map[string]string{"status": "ok"}

func (a *api) alive(*http.Request) (any, error) { return healthy, nil }

// ready needs no token, so it says why the sidecar is not ready only to clients that may read the status.
func (a *api) ready(r *http.Request) (any, error) {
	switch err := a.service.Ready(); {
	case err == nil:
		return healthy, nil
	case a.checkAccess(r) == nil:
		return nil, refusal(http.StatusServiceUnavailable, "%v", err)
	}
	return nil, refusal(http.StatusServiceUnavailable, "not ready")
}
