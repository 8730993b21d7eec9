package compat

import (
	"bytes"
	"encoding/json"
	"io"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/lcr-adapter/lcr-adapter/integration/internal/sidecartest"
)

type object = map[string]any

// A server is the "serve" command of either binary, asked over HTTP.
type server struct {
	*sidecartest.Server
	t *testing.T
}

// serve returns once the server has its indexes.
func serve(t *testing.T, binary string, flags ...string) server {
	t.Helper()
	started, err := sidecartest.Launch(t.Context(), binary, nil, flags...)
	must(t, err)
	t.Cleanup(started.Kill)
	eventually(t, "the indexes", func() bool { return strings.Contains(started.Log(), `"msg":"indexed"`) })
	return server{started, t}
}

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(2 * time.Minute); !holds(); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("timed out waiting for %s", what)
		}
	}
}

// send makes a request, with headers given as names and values in turn.
func (s server) send(method, path string, body []byte, headers ...string) (*http.Response, string) {
	s.t.Helper()
	request, err := http.NewRequestWithContext(s.t.Context(), method, s.URL(path), bytes.NewReader(body))
	must(s.t, err)
	for i := 0; i < len(headers); i += 2 {
		request.Header.Set(headers[i], headers[i+1])
	}
	response, err := http.DefaultClient.Do(request)
	must(s.t, err)
	defer func() { _ = response.Body.Close() }()
	content, err := io.ReadAll(response.Body)
	must(s.t, err)
	return response, string(content)
}

// call posts JSON to a route, or gets it if the request is nil. The reply must be a success.
func (s server) call(path string, request object) (reply object) {
	s.t.Helper()
	method, body := http.MethodGet, []byte(nil)
	if request != nil {
		method, body = http.MethodPost, encode(s.t, request)
	}
	response, content := s.send(method, path, body, "Content-Type", "application/json")
	if response.StatusCode != http.StatusOK {
		s.t.Fatalf("%s %s %s: %s: %s", method, path, body, response.Status, content)
	}
	must(s.t, json.Unmarshal([]byte(content), &reply))
	return reply
}

func encode(t *testing.T, value any) []byte {
	t.Helper()
	content, err := json.Marshal(value)
	must(t, err)
	return content
}
