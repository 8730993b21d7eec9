package sparql

import (
	"context"
	"io"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/adapter/httpapi"
	"github.com/lcr-adapter/lcr-adapter/integration/internal/sidecartest"
	"github.com/lcr-adapter/lcr-adapter/sparql"
)

func TestMain(m *testing.M) { sidecartest.Main(m) }

const tsv = "text/tab-separated-values"

func effort(cases int) int {
	factor, _ := strconv.Atoi(os.Getenv("LCR_TEST_EFFORT"))
	return cases * max(1, factor)
}

func write(t *testing.T, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// start returns an indexed service, which the caller closes.
func start(t *testing.T, format, data string, options adapter.Options) *adapter.Service {
	t.Helper()
	service := adapter.Start(sparql.Files{Paths: []string{"-"}, Stdin: strings.NewReader(data), Format: format}, options)
	if err := service.WaitIndexed(t.Context()); err != nil {
		t.Fatal(err)
	}
	return service
}

// serve returns the URL of an endpoint, and closes the service after the test.
func serve(t *testing.T, service *adapter.Service) string {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	ctx, stop := context.WithCancel(context.Background())
	served := make(chan error)
	go func() {
		served <- httpapi.Serve(ctx, listener, service, httpapi.Config{SPARQL: sparql.Endpoint(service)})
	}()
	t.Cleanup(func() {
		stop()
		if err := <-served; err != nil {
			t.Error(err)
		}
		service.Close()
	})
	return "http://" + listener.Addr().String() + "/sparql"
}

type reply struct {
	status int
	header http.Header
	body   string
	// err is that of reading the body.
	err error
}

func send(t *testing.T, method, url, contentType, accept, body string) reply {
	t.Helper()
	request, err := http.NewRequestWithContext(t.Context(), method, url, strings.NewReader(body))
	if err != nil {
		t.Fatal(err)
	}
	request.Header.Set("Content-Type", contentType)
	request.Header.Set("Accept", accept)
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = response.Body.Close() }()
	content, err := io.ReadAll(response.Body)
	return reply{response.StatusCode, response.Header, string(content), err}
}

func ask(t *testing.T, url, query, accept string) string {
	t.Helper()
	got := send(t, http.MethodPost, url, "application/sparql-query", accept, query)
	if got.status != http.StatusOK || got.err != nil {
		t.Fatalf("%s\nstatus %d, %v: %s", query, got.status, got.err, got.body)
	}
	return got.body
}

// rowsOf returns the lines of a TSV result after its head.
func rowsOf(document string) []string {
	lines := strings.Split(document, "\n")
	return lines[1 : len(lines)-1]
}

func sorted(rows []string) []string { return slices.Sorted(slices.Values(rows)) }
