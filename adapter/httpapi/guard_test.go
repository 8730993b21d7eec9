package httpapi

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/adapter/access"
	"github.com/lcr-adapter/lcr-adapter/adapter/internal/console"
)

// private lists a request for every route that is not meant to be open.
func private(s *server, config Config) (lines []string) {
	for path, route := range (&api{service: s.Service, config: config, metrics: &metrics{}}).routes() {
		for method := range route {
			if path != "/healthz" && path != "/readyz" && console.Files()[path] == nil && method != http.MethodHead {
				lines = append(lines, method+" "+path)
			}
		}
	}
	return lines
}

func TestEveryPrivateRouteNeedsTheToken(t *testing.T) {
	loaded := make(chan struct{})
	config := Config{Access: access.Policy{Token: "sesame"}, SPARQL: http.NotFoundHandler()}
	s := start(t, chain{loaded}, adapter.Limits{}, config)
	if _, cause, _ := s.try("GET /readyz"); cause != "not ready" {
		t.Errorf("without the token: %q", cause)
	}
	s.want(503, "still loading", "GET /readyz", "Authorization: Bearer sesame")
	close(loaded)
	_ = s.WaitReady(t.Context())
	for _, line := range private(s, config) {
		s.want(401, "needs a token", line)
		s.want(401, "needs a token", line+"?access_token=sesame")
		s.want(401, "wrong", line, "Authorization: Bearer sesam")
		s.want(401, "Bearer", line, "Authorization: Basic sesame")
	}
	s.want(200, "ok", "GET /healthz")
	s.want(200, "ok", "GET /readyz")
	s.want(200, "true", pair, "Authorization: bearer sesame", "Host: behind.a.proxy.example")
}

func TestAPageFromElsewhereIsKeptOut(t *testing.T) {
	config := Config{Hosts: []string{"Graph.Example"}, SPARQL: http.NotFoundHandler()}
	s := start(t, chain{}, adapter.Limits{}, config)
	for _, line := range private(s, config) {
		for _, header := range []string{"Origin: http://other.example", "Origin: null", "Origin: http://127.0.0.1:1", "Sec-Fetch-Site: cross-site", "Sec-Fetch-Site: same-site"} {
			s.want(403, "another origin", line, header)
		}
		for _, name := range []string{"rebound.example:7420", "localhost.rebound.example", "127.0.0.1.rebound.example", "sidecar"} {
			s.want(403, "Config.Hosts", line, "Host: "+name, "Origin: http://"+name, "Sec-Fetch-Site: same-origin")
		}
	}
	for _, kind := range []string{"text/plain", "application/x-www-form-urlencoded", "text/plain; application/json", ""} {
		s.want(415, "application/json", `POST /v1/changes {"add":[]}`, "Content-Type: "+kind)
	}
	s.want(405, "only POST", "OPTIONS /v1/changes", "Origin: http://other.example", "Access-Control-Request-Method: POST")
	for _, name := range []string{s.address, "LOCALHOST:7420", "[::1]:7420", "[::1]", "graph.example:80"} {
		s.want(200, "true", pair, "Host: "+name, "Origin: http://"+name, "Sec-Fetch-Site: same-origin", "Content-Type: application/json; charset=utf-8")
	}
	s.want(200, "ok", "GET /healthz", "Host: probe.example")

	open := start(t, chain{}, adapter.Limits{}, Config{Access: access.Policy{Insecure: true}})
	open.want(200, "true", pair, "Host: sidecar:7420")
	open.want(403, "Config.Hosts", pair, "Host: rebound.example")
}

func TestPastALimitComesAClearRefusal(t *testing.T) {
	s := start(t, chain{}, adapter.Limits{RequestBytes: 200, Batch: 2, Results: 1, Concurrent: 1}, Config{})
	s.want(413, "Limits.RequestBytes", pair+strings.Repeat(" ", 200))
	s.want(413, "Limits.RequestBytes", pair+strings.Repeat(" ", 200), "Transfer-Encoding: chunked")
	s.want(413, "3 pairs, and the limit is 2", `POST /v1/reachable {"path":"a*","pairs":[["x","z"],["x","z"],["x","z"]]}`)
	s.want(413, "Limits.Results", `POST /v1/reach {"path":"a*","from":["x"]}`)
	s.want(413, "Limits.Results", `POST /v1/reach {"path":"a*","from":["x"],"limit":2}`)
	s.want(413, "Limits.Results", `POST /v1/between {"path":"a*","from":["x"],"to":["y","z"]}`)
	s.want(413, "Limits.Results", `POST /v1/path {"path":"a*","from":"x","to":"z"}`)
	s.want(200, `"truncated":true`, `POST /v1/reach {"path":"a*","from":["x"],"limit":1}`)
	s.want(200, `{"nodes":["z"],"truncated":false`, `POST /v1/reach {"path":"a*","from":["z"],"limit":9}`)
	s.want(200, `"count":3`, `POST /v1/count {"path":"a*","from":["x"]}`)

	finish := s.begin()
	s.want(429, "Limits.Concurrent", pair)
	s.want(200, `"ready":true`, "GET /v1/status")
	finish(pairBody)
	s.want(200, "true", pair)
}

func TestTimeRunsOutForAWaitAndForASlowClient(t *testing.T) {
	s := start(t, chain{}, adapter.Limits{Time: 300 * time.Millisecond}, Config{})
	if reply := s.begin()("{"); !strings.Contains(reply, "408") || !strings.Contains(reply, "Limits.Time") {
		t.Errorf("got %q", reply)
	}
	future := `POST /v1/count {"path":"a*","to":"x","at_least":"` + s.Status().Version + `0"`
	s.want(504, "not yet at", future+`}`)
	s.want(504, "not yet at", future+`,"timeout":"50ms"}`)
	s.want(504, "timeout of 1ns", `POST /v1/count {"path":"a*","to":"x","timeout":"1ns"}`)
}
