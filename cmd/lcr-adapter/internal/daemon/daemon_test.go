package daemon

import (
	"errors"
	"log/slog"
	"os"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/adapter/access"
	"github.com/lcr-adapter/lcr-adapter/cmd/lcr-adapter/internal/source"
	"github.com/lcr-adapter/lcr-adapter/sparql"
)

// A testLog collects the log, which several goroutines write.
type testLog struct {
	mutex sync.Mutex
	text  strings.Builder
}

func (l *testLog) Write(line []byte) (int, error) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	return l.text.Write(line)
}

func (l *testLog) await(t *testing.T, phrase string) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); ; time.Sleep(time.Millisecond) {
		l.mutex.Lock()
		text := l.text.String()
		l.mutex.Unlock()
		if strings.Contains(text, phrase) {
			return
		}
		if time.Now().After(deadline) {
			t.Fatalf("the log lacks %q:\n%s", phrase, text)
		}
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

var sockets = Listeners{GRPC: "unix:grpc", HTTP: "unix:http"}

// serve runs a sidecar in an empty folder that has the graph in graph.nt.
func serve(t *testing.T, graph string, from adapter.Source, on Listeners) (*testLog, <-chan error) {
	t.Chdir(t.TempDir())
	must(t, os.WriteFile("graph.nt", []byte(graph), 0o600))
	log, served := new(testLog), make(chan error, 1)
	logger := slog.New(slog.NewTextHandler(log, nil))
	config := Config{Source: from, Log: logger, StartupEnded: func() { logger.Info("startup ended") }}
	go func() { served <- config.Serve(t.Context(), on) }()
	return log, served
}

func wantNoSockets(t *testing.T) {
	t.Helper()
	if entries, err := os.ReadDir("."); err != nil || len(entries) != 1 {
		t.Errorf("the folder holds %v, %v", entries, err)
	}
}

const edge = "<urn:a> <urn:p> <urn:b> .\n"

var file = &sparql.Files{Paths: []string{"graph.nt"}}

func TestSIGHUPReloadsAndSIGTERMStops(t *testing.T) {
	log, served := serve(t, edge, file, sockets)
	for _, line := range []string{"listening grpc=unix:grpc", "listening http=unix:http", "ready nodes=2 edges=1", "indexed", "startup ended"} {
		log.await(t, line)
	}
	must(t, os.WriteFile("graph.nt", []byte(edge+"<urn:b> <urn:p> <urn:c> .\n"), 0o600))
	must(t, syscall.Kill(os.Getpid(), syscall.SIGHUP))
	log.await(t, "reloaded nodes=3 edges=2")
	must(t, syscall.Kill(os.Getpid(), syscall.SIGTERM))
	must(t, <-served)
	log.await(t, "stopping")
	wantNoSockets(t)
}

func TestSIGHUPLeavesAGraphThatCannotBeReadAgain(t *testing.T) {
	log, served := serve(t, "", source.None{Writable: true}, Listeners{GRPC: Off, HTTP: sockets.HTTP})
	log.await(t, "startup ended")
	must(t, syscall.Kill(os.Getpid(), syscall.SIGHUP))
	log.await(t, "no reload")
	must(t, syscall.Kill(os.Getpid(), syscall.SIGTERM))
	must(t, <-served)
}

func TestAFailedLoadEndsTheServer(t *testing.T) {
	log, served := serve(t, "not RDF", file, sockets)
	if err := <-served; !errors.Is(err, adapter.ErrLoadFailed) {
		t.Errorf("got %v", err)
	}
	log.await(t, "startup ended")
	wantNoSockets(t)
}

func TestABadAddressIsNamedAndClosesTheOtherListener(t *testing.T) {
	_, served := serve(t, edge, file, Listeners{GRPC: sockets.GRPC, HTTP: "7420"})
	if err := <-served; !errors.Is(err, access.ErrBadAddress) || !strings.HasPrefix(err.Error(), "Listeners.HTTP: ") {
		t.Errorf("got %v", err)
	}
	wantNoSockets(t)
}
