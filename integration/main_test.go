package integration

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"sync"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/integration/internal/neo4jtest"
)

// cleanups end what the tests share. They run after the last test.
var cleanups struct {
	sync.Mutex
	list []func() error
}

func afterAll(cleanup func() error) {
	cleanups.Lock()
	defer cleanups.Unlock()
	cleanups.list = append(cleanups.list, cleanup)
}

func TestMain(m *testing.M) {
	status := m.Run()
	for _, cleanup := range cleanups.list {
		if err := cleanup(); err != nil {
			fmt.Fprintln(os.Stderr, "clean up:", err)
			status = 1
		}
	}
	os.Exit(status)
}

var startServer = sync.OnceValues(func() (*neo4jtest.Server, error) {
	server, err := neo4jtest.Start(context.Background())
	if err == nil {
		afterAll(server.Close)
	}
	return server, err
})

// sharedServer returns the one Neo4j of this test run.
func sharedServer(t *testing.T) *neo4jtest.Server {
	t.Helper()
	if testing.Short() {
		t.Skip("-short leaves out the tests against Neo4j")
	}
	server, err := startServer()
	if errors.Is(err, neo4jtest.ErrUnavailable) && os.Getenv("CI") == "" {
		t.Skip(err)
	}
	if err != nil {
		t.Fatal(err)
	}
	return server
}

// The binary is built as users get it: without cgo, and so without the race detector.
var buildBinary = sync.OnceValues(func() (string, error) {
	folder, err := os.MkdirTemp("", "lcr-binary-")
	if err != nil {
		return "", err
	}
	afterAll(func() error { return os.RemoveAll(folder) })
	path := filepath.Join(folder, "lcr-adapter")
	build := exec.Command("go", "build", "-race=false", "-o", path, modulePath+"/cmd/lcr-adapter")
	build.Env = append(os.Environ(), "CGO_ENABLED=0")
	if output, err := build.CombinedOutput(); err != nil {
		return "", fmt.Errorf("build the binary: %w\n%s", err, output)
	}
	return path, nil
})

func binary(t *testing.T) string {
	t.Helper()
	path, err := buildBinary()
	if err != nil {
		t.Fatal(err)
	}
	return path
}
