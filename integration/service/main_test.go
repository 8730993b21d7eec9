package service

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/integration/internal/sidecartest"
	"github.com/lcr-adapter/lcr-adapter/plugin/host"
)

func TestMain(m *testing.M) { sidecartest.Main(m) }

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); !holds(); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("it never came to pass that %s", what)
		}
	}
}

func awaitLog(t *testing.T, s *sidecartest.Server, phrase string, count int) {
	t.Helper()
	eventually(t, "the log says "+phrase, func() bool { return strings.Count(s.Log(), phrase) >= count })
}

// save replaces a file in one step.
func save(t *testing.T, folder, name, content string) string {
	t.Helper()
	path := filepath.Join(folder, name)
	must(t, os.WriteFile(path+".new", []byte(content), 0o600))
	must(t, os.Rename(path+".new", path))
	return path
}

var client = &http.Client{Transport: &http.Transport{MaxIdleConnsPerHost: 16}}

// A reply has the fields of all routes.
type reply struct {
	Reachable    []bool
	Nodes        []nodeLine
	Pairs, Edges [][]string
	Paths        []struct {
		From, To string
		Edges    [][]string
	}
	Count          int
	Truncated      bool
	Version, Error string
}

// A nodeLine is a node, or the row of one in a tree, as the command line prints it.
type nodeLine string

func (l *nodeLine) UnmarshalJSON(text []byte) error {
	if text[0] == '"' {
		return json.Unmarshal(text, (*string)(l))
	}
	var v adapter.Visit
	err := json.Unmarshal(text, &[]any{&v.Node, &v.Depth, &v.Previous, &v.Label})
	*l = nodeLine(visitLine(v))
	return err
}

func visitLine(v adapter.Visit) string {
	return fmt.Sprintf("%s\t%d\t%s\t%s", v.Node, v.Depth, v.Previous, v.Label)
}

// post gives an error for any status but 200.
func post(ctx context.Context, s *sidecartest.Server, route string, body any) (r reply, err error) {
	content, err := json.Marshal(body)
	if err != nil {
		return r, err
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, s.URL("/v1/"+route), bytes.NewReader(content))
	if err != nil {
		return r, err
	}
	request.Header.Set("Content-Type", "application/json")
	response, err := client.Do(request)
	if err != nil {
		return r, err
	}
	defer func() { _ = response.Body.Close() }()
	if err = json.NewDecoder(response.Body).Decode(&r); err == nil && response.StatusCode != http.StatusOK {
		err = fmt.Errorf("%d %s", response.StatusCode, r.Error)
	}
	return r, err
}

type object = map[string]any

func rows(edges []adapter.Edge) [][]string {
	all := [][]string{}
	for _, edge := range edges {
		all = append(all, []string{edge.From, edge.Label, edge.To})
	}
	return all
}

func postChange(ctx context.Context, s *sidecartest.Server, change adapter.Change) (string, error) {
	r, err := post(ctx, s, "changes", object{"add": rows(change.Add), "remove": rows(change.Remove)})
	return r.Version, err
}

func get(t *testing.T, s *sidecartest.Server, path string) []byte {
	t.Helper()
	response, err := client.Get(s.URL(path))
	must(t, err)
	defer func() { _ = response.Body.Close() }()
	content, err := io.ReadAll(response.Body)
	must(t, err)
	return content
}

func statusOf(t *testing.T, s *sidecartest.Server) (status adapter.Status) {
	t.Helper()
	must(t, json.Unmarshal(get(t, s, "/v1/status"), &status))
	return status
}

func attach(t *testing.T, s *sidecartest.Server) *host.Client {
	t.Helper()
	attached, err := host.Attach(t.Context(), host.Remote{Address: s.GRPC})
	must(t, err)
	t.Cleanup(func() { _ = attached.Close() })
	return attached
}
