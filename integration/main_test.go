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
	server, err := neo4jtest.Start(context.Background(), neo4jtest.Options{})
	if err == nil {
		afterAll(server.Close)
	}
	return server, err
})

// sharedServer returns the Neo4j without the jar.
func sharedServer(t *testing.T) *neo4jtest.Server {
	t.Helper()
	return needNeo4j(t, startServer)
}

// needNeo4j skips the test on a machine that cannot run Neo4j, unless that is a build server.
func needNeo4j[T any](t *testing.T, start func() (T, error)) T {
	t.Helper()
	if testing.Short() {
		t.Skip("-short leaves out the tests against Neo4j")
	}
	server, err := start()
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
