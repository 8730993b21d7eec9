package integration

import (
	"context"
	"errors"
	"os"
	"sync"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/integration/internal/neo4jtest"
	"github.com/lcr-adapter/lcr-adapter/integration/internal/sidecartest"
)

func TestMain(m *testing.M) { sidecartest.Main(m) }

var startServer = sync.OnceValues(func() (*neo4jtest.Server, error) {
	server, err := neo4jtest.Start(context.Background(), neo4jtest.Options{})
	if err == nil {
		sidecartest.AfterAll(server.Close)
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

func binary(t *testing.T) string {
	t.Helper()
	return sidecartest.Binary(t)
}
