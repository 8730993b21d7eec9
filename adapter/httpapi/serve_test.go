package httpapi

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"maps"
	"net"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"go.uber.org/goleak"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/adapter/access"
	"github.com/lcr-adapter/lcr-adapter/adapter/internal/console"
)

func TestMain(m *testing.M) {
	// Some tests cause panics on purpose, whose stack traces would be logged.
	slog.SetDefault(slog.New(slog.DiscardHandler))
	goleak.VerifyTestMain(m)
}

// chain is the source x -> y -> z. Every path is the closure over its one label, and the node "boom" panics.
type chain struct{ loaded <-chan struct{} }

func (c chain) Load(_ context.Context, into *adapter.Loader) (adapter.Notation, error) {
	if c.loaded != nil {
		<-c.loaded
	}
	for _, name := range []string{"x", "y", "z"} {
		if v, _ := into.Node([]byte(name)); v > 0 {
			into.Edge(v-1, into.Label([]byte("a")), v)
		}
	}
	return c, nil
}

func (chain) Node(text string) (string, error) {
	if text == "boom" {
		panic("boom")
	}
	return text, nil
}

func (chain) Path(string) (adapter.Path, error) {
	return adapter.Path{Forward: adapter.LabelSet{Labels: []string{"a"}}}, nil
}

type server struct {
	*testing.T
	*adapter.Service
	address string
	stop    func()
}

func start(t *testing.T, source chain, limits adapter.Limits, config Config) *server {
	listener, err := access.Listen("127.0.0.1:0", config.Access)
	if err != nil {
		t.Fatal(err)
	}
	ctx, stop := context.WithCancel(t.Context())
	s := &server{t, adapter.Start(source, adapter.Options{Limits: limits}), listener.Addr().String(), stop}
	served := make(chan error)
	go func() { served <- Serve(ctx, listener, s.Service, config) }()
	t.Cleanup(func() {
		http.DefaultClient.CloseIdleConnections()
		if err := <-served; err != nil {
			t.Error(err)
		}
		s.Close()
	})
	if source.loaded == nil {
		_ = s.WaitReady(ctx)
	}
	return s
}

// try sends "METHOD PATH BODY" with headers given as "Name: value".
func (s *server) try(line string, headers ...string) (status int, body string, err error) {
	parts := append(strings.SplitN(line, " ", 3), "")
	request, err := http.NewRequest(parts[0], "http://"+s.address+parts[1], strings.NewReader(parts[2]))
	if err != nil {
		return 0, "", err
	}
	for _, header := range append([]string{"Content-Type: application/json"}, headers...) {
		name, value, _ := strings.Cut(header, ": ")
		switch request.Header.Set(name, value); name {
		case "Host":
			request.Host = value
		case "Transfer-Encoding":
			request.ContentLength = -1
		}
	}
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return 0, "", err
	}
	defer func() { _ = response.Body.Close() }()
	content, err := io.ReadAll(response.Body)
	if allowed := response.Header.Get("Access-Control-Allow-Origin"); allowed != "" {
		s.Errorf("%s may be read by %s", line, allowed)
	}
	var failure struct{ Error string }
	if response.StatusCode >= 400 {
		err = errors.Join(err, json.Unmarshal(content, &failure))
		return response.StatusCode, failure.Error, err
	}
	return response.StatusCode, string(content), err
}

func (s *server) want(status int, phrase, line string, headers ...string) {
	s.Helper()
	if got, body, err := s.try(line, headers...); err != nil || got != status || !strings.Contains(body, phrase) {
		s.Errorf("%.200s %q: got %d %.300s, %v; want %d with %q", line, headers, got, body, err, status, phrase)
	}
}

const (
	pairBody = `{"path":"a*","pairs":[["x","z"]]}`
	pair     = "POST /v1/reachable " + pairBody
)

// begin sends a request's head, and returns once the server is waiting for its body.
func (s *server) begin() (finish func(body string) string) {
	connection, err := net.Dial("tcp", s.address)
	if err != nil {
		s.Fatal(err)
	}
	_, _ = fmt.Fprintf(connection, "POST /v1/reachable HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\nContent-Length: %d\r\nExpect: 100-continue\r\nConnection: close\r\n\r\n", len(pairBody))
	replies := bufio.NewReader(connection)
	if line, err := replies.ReadString('\n'); !strings.Contains(line, " 100 ") {
		s.Fatal(line, err)
	}
	return func(body string) string {
		defer func() { _ = connection.Close() }()
		_, _ = io.WriteString(connection, body)
		reply, _ := io.ReadAll(replies)
		return string(reply)
	}
}

func TestTheDescriptionListsExactlyTheRoutes(t *testing.T) {
	var described struct{ Paths map[string]map[string]any }
	if err := json.Unmarshal(openAPI, &described); err != nil {
		t.Fatal(err)
	}
	s := start(t, chain{}, adapter.Limits{}, Config{})
	routes := (&api{service: s.Service, metrics: &metrics{}}).routes()
	maps.DeleteFunc(routes, func(path string, _ methods) bool { return console.Files()[path] != nil })
	if got, want := slices.Sorted(maps.Keys(described.Paths)), slices.Sorted(maps.Keys(routes)); !slices.Equal(got, want) {
		t.Errorf("described %v, but served %v", got, want)
	}
}

func TestReadinessAndAnswersFollowTheLoad(t *testing.T) {
	loaded := make(chan struct{})
	s := start(t, chain{loaded}, adapter.Limits{}, Config{})
	s.want(200, "ok", "GET /healthz")
	s.want(503, "still loading", "GET /readyz")
	s.want(503, "still loading", pair)
	s.want(200, `{"ready":false,"phase":"loading"`, "GET /v1/status")
	s.want(200, "\nlcr_ready 0\n", "GET /metrics")
	close(loaded)
	_ = s.WaitReady(t.Context())
	s.want(200, "ok", "GET /readyz")
	s.want(200, `"reachable":[true]`, pair)
	for _, line := range []string{"lcr_ready 1", "lcr_edges 2", `lcr_request_failures_total{code="503",question="reachable"} 1`, `lcr_request_duration_seconds_count{question="reachable",tier="`} {
		s.want(200, "\n"+line, "GET /metrics")
	}
	s.Close()
	s.want(503, "closed", "GET /readyz")
}

func TestStoppingLetsARunningRequestFinish(t *testing.T) {
	s := start(t, chain{}, adapter.Limits{}, Config{})
	finish := s.begin()
	s.stop()
	for _, _, err := s.try("GET /healthz"); err == nil; _, _, err = s.try("GET /healthz") {
		time.Sleep(time.Millisecond)
	}
	if reply := finish(pairBody); !strings.Contains(reply, `"reachable":[true]`) {
		t.Errorf("got %q", reply)
	}
}

func TestAPanicEndsOnlyItsRequest(t *testing.T) {
	s := start(t, chain{}, adapter.Limits{Concurrent: 1}, Config{SPARQL: http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		_, _ = io.WriteString(w, "half of a result")
		_ = http.NewResponseController(w).Flush()
		panic("midway")
	})})
	s.want(500, "internal error", `POST /v1/reach {"path":"a*","from":["boom"]}`)
	if _, body, err := s.try("GET /sparql"); err == nil {
		t.Errorf("%q looked whole", body)
	}
	s.want(200, "true", pair)
	s.want(200, `lcr_http_replies_total{code="500"} 2`, "GET /metrics")
}
