package limits

import (
	"context"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/lcr-adapter/lcr-adapter/integration/internal/sidecartest"
)

func TestMain(m *testing.M) { sidecartest.Main(m) }

func save(t *testing.T, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(content), 0o700); err != nil {
		t.Fatal(err)
	}
	return path
}

// capped returns a command that is the binary with at most 800 MiB of data and 30 s of CPU time.
func capped(t *testing.T) string {
	return save(t, "capped", "#!/bin/sh\nulimit -d 819200 && ulimit -t 30 && GOMAXPROCS=2 exec '"+sidecartest.Binary(t)+"' \"$@\"\n")
}

func numbered(format string, count int) string {
	var text strings.Builder
	for i := range count {
		fmt.Fprintf(&text, format, i)
	}
	return text.String()
}

func TestLoads(t *testing.T) {
	binary, long := capped(t), "http://h/"+strings.Repeat("x", 1<<20)+"/"
	const terms = 20_000
	for _, c := range []struct {
		name, text string
		status     int
		want       string
	}{
		{"prefix.ttl", "PREFIX p: <" + long + ">\n" + numbered("p:%d <a:p> 1 .\n", 5000), 1, "prefix expansion exceeds the limit"},
		{"prefix.jsonld", `{"@context": {"p": "` + long + `"}, "@graph": [` + numbered(`{"@id": "p:%d", "a:p": 1},`, 5000) + "{}]}", 1, "prefix expansion exceeds the limit"},
		{"bases.ttl", strings.Repeat("@base <a/> .\n", 50_000), 1, "relative IRIs exceeds the limit"},
		{
			"scoped.jsonld",
			`{"@context": {` + numbered(`"t%[1]d": "http://h/%[1]d",`, terms) + `"T": {"@id": "a:T", "@context": {"x": "a:x"}}}, "@graph": [` +
				numbered(`{"@type": "T", "t%d": 1},`, terms) + "{}]}",
			0, fmt.Sprint(2 * terms),
		},
	} {
		command := exec.CommandContext(t.Context(), binary, "inspect", "--json", "--index", "search", "--lenient", "--data", save(t, c.name, c.text))
		output, err := command.CombinedOutput()
		if command.ProcessState.ExitCode() != c.status || !strings.Contains(string(output), c.want) {
			t.Errorf("%s: %v, %.500s; want status %d with %q", c.name, err, output, c.status, c.want)
		}
	}
}

func TestRequests(t *testing.T) {
	const asJSON, asQuery = "application/json", "application/sparql-query"
	binary, data := capped(t), save(t, "data.ttl", "PREFIX : <a:> :0 :p :1 .")
	for _, c := range []struct {
		maxTime, route, contentType, body string
		status                            int
		want                              string
	}{
		{"60s", "/v1/count", asJSON, `{"from": ":0", "path": "(` + strings.Repeat("a|", 30_000_000) + `a)*"}`, 400, "more steps than the limit"},
		{"60s", "/v1/count", asJSON, `{"from": ":0", "path": "(` + numbered(":%d|", 30_000) + `:p)*"}`, 200, `"count":2`},
		{"60s", "/v1/count", asJSON, `{"path": "a", "from": [` + strings.Repeat("1,", 30_000_000) + "1]}", 413, "--max-batch"},
		{"60s", "/sparql", asQuery, "SELECT ?o { VALUES ?s { " + numbered(":%d ", 1_000_000) + "} ?s :p ?o }", 200, `"a:1"`},
		{"1s", "/sparql", asQuery, "ASK { VALUES ?s { " + strings.Repeat(":0 ", 10_000_000) + "} }", 504, "--max-time"},
	} {
		ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
		server, err := sidecartest.Launch(ctx, binary, nil, "--data", data, "--max-time", c.maxTime)
		if err != nil {
			t.Fatal(err)
		}
		status, reply, err := post(server.URL(c.route), c.contentType, c.body)
		// On a busy machine, the body itself may take longer than a short time limit.
		for tries := 1; tries < 5 && (err != nil || status == http.StatusRequestTimeout); tries++ {
			status, reply, err = post(server.URL(c.route), c.contentType, c.body)
		}
		if err != nil || status != c.status || !strings.Contains(reply, c.want) {
			t.Errorf("%s %.40s: %d %.200s, %v; want %d with %q\n%.1000s", c.route, c.body, status, reply, err, c.status, c.want, server.Log())
		}
		server.Kill()
		cancel()
	}
}

func post(url, contentType, body string) (status int, reply string, err error) {
	response, err := http.Post(url, contentType, strings.NewReader(body))
	if err != nil {
		return 0, "", err
	}
	defer func() { _ = response.Body.Close() }()
	content, err := io.ReadAll(response.Body)
	return response.StatusCode, string(content), err
}
