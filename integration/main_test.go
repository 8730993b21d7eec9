package integration

import (
	"context"
	"flag"
	"sync"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/integration/internal/jvmtest"
	"github.com/lcr-adapter/lcr-adapter/integration/internal/neo4jtest"
	"github.com/lcr-adapter/lcr-adapter/integration/internal/sidecartest"
)

var newest = flag.Bool("newest", false, "make the shared servers the newest Neo4j, with Cypher 25")

func TestMain(m *testing.M) { sidecartest.Main(m) }

var startServer = sync.OnceValues(func() (*neo4jtest.Server, error) {
	server, err := neo4jtest.Start(context.Background(), neo4jtest.Options{Newest: *newest})
	if err == nil {
		sidecartest.AfterAll(server.Close)
	}
	return server, err
})

// sharedServer returns the Neo4j without the jar.
func sharedServer(t *testing.T) *neo4jtest.Server {
	t.Helper()
	return jvmtest.Need(t, startServer)
}

func binary(t *testing.T) string {
	t.Helper()
	return sidecartest.Binary(t)
}
