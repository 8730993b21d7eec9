package replicas

import (
	"archive/zip"
	"context"
	"io/fs"
	"path"
	"strings"
	"syscall"
	"testing"
	"time"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/integration/internal/jvmtest"
	"github.com/lcr-adapter/lcr-adapter/integration/internal/neo4jtest"
	"github.com/lcr-adapter/lcr-adapter/integration/internal/sidecartest"
)

func awaitAnswersFrom(replicas ...replica) {
	for _, r := range replicas {
		eventually(r.t, r.GRPC+" has answered", func() bool { return r.status().Answered != adapter.Tiers{} })
	}
}

func TestNoAnswerIsLostOrStaleWhenAReplicaOfAnObjectDies(t *testing.T) {
	t.Parallel()
	s := startStore(t)
	s.put("g", 1, chain(1))
	// The second falls behind, since only a signal makes it look.
	eager, lazy := s.serve(often...), s.serve()
	client := attach(t, eager.GRPC+","+lazy.GRPC)
	load := startLoad(t, client, rdfChain)
	awaitAnswersFrom(eager, lazy)

	s.put("g", 2, chain(2))
	load.await(2)

	eager.Kill()
	_, _, err := client.Reachable(t.Context(), adapter.Query{Path: rdfChain.path, Patience: new(50 * time.Millisecond)}, nil)
	if status.Code(err) != codes.Aborted {
		t.Fatalf("the replica that is behind gave %v", err)
	}
	must(t, lazy.Process.Signal(syscall.SIGHUP))
	load.await(2)

	s.put("g", 3, chain(3))
	s.serve("--grpc", eager.GRPC)
	load.await(3)
	must(t, lazy.Process.Signal(syscall.SIGTERM))
	must(t, lazy.Wait())
	load.await(3)
}

// The jar has the Java client. Without a fallback, an answer that it loses is an error.
func TestNoAnswerIsLostOrStaleWhenAReplicaOfNeo4jDies(t *testing.T) {
	t.Parallel()
	if testing.Short() {
		t.Skip("-short leaves out the tests against Neo4j")
	}
	jar := jvmtest.Need(t, func() (string, error) { return neo4jtest.Jar(t.Context()) })
	wantServicesIn(t, jar)
	var addresses [2]string
	for i := range addresses {
		addresses[i] = jvmtest.Need(t, neo4jtest.UnusedAddress)
	}
	both := strings.Join(addresses[:], ",")
	database := jvmtest.Need(t, func() (*neo4jtest.Server, error) {
		settings := []string{"lcr.sidecar.address=" + both, "lcr.fallback=false", "lcr.sidecar.max_wait=60s", "lcr.cache.size=0"}
		return neo4jtest.Start(t.Context(), neo4jtest.Options{Plugins: []string{jar}, Settings: settings})
	})
	t.Cleanup(func() { must(t, database.Close()) })
	ask := func(cypher string) measure {
		return func(ctx context.Context) (int, error) {
			rows, err := database.Run(ctx, cypher, nil)
			if err != nil {
				return 0, err
			}
			return int(rows[0][0].(int64)), nil
		}
	}
	grow := ask("MATCH (last) WHERE NOT (last)-->() CREATE (last)-[:NEXT]->(next {key: last.key + 1}) RETURN next.key")
	count := ask("MATCH (n {key: 0}) RETURN lcr.count(n, ['NEXT'], {minHops: 1})")
	list := ask("MATCH (n {key: 0}) CALL lcr.nodes(n, ['NEXT'], {minHops: 1}) YIELD node RETURN count(node)")
	_, err := ask("CREATE ({key: 0})-[:NEXT]->({key: 1}) RETURN 1")(t.Context())
	must(t, err)

	serve := func(address string) replica {
		server := sidecartest.Start(t, []string{"LCR_NEO4J_PASSWORD=" + database.Password},
			"--neo4j", database.URI(), "--neo4j-key", "key", "--await-journal", "--grpc", address)
		return replica{server, attach(t, address), t}
	}
	first, second := serve(addresses[0]), serve(addresses[1])
	eventually(t, "the jar has a replica", func() bool { _, err := count(t.Context()); return err == nil })
	inJava := startMeasures(t, count, count, list)
	awaitAnswersFrom(first, second)
	inGo := startLoad(t, attach(t, both), naming{"%d", "NEXT+"})
	writeAndReadBack := func() {
		t.Helper()
		var length int
		for range 5 {
			length, err = grow(t.Context())
			must(t, err)
			if got, err := count(t.Context()); got != length {
				t.Fatalf("%d after a commit made it %d: %v", got, length, err)
			}
		}
		inJava.await(length)
		inGo.await(length)
	}
	writeAndReadBack()
	first.Kill()
	writeAndReadBack()
}

// wantServicesIn checks that shading has kept what gRPC finds through its service files.
// Without the health check, replicas would still answer.
func wantServicesIn(t *testing.T, jar string) {
	files, err := zip.OpenReader(jar)
	must(t, err)
	defer func() { must(t, files.Close()) }()
	lists, err := fs.Glob(files, "META-INF/services/*.grpc.*")
	must(t, err)
	var all []string
	for _, list := range lists {
		content, err := fs.ReadFile(files, list)
		must(t, err)
		all = append(all, path.Base(list))
		for line := range strings.Lines(string(content)) {
			class, _, _ := strings.Cut(line, "#")
			all = append(all, strings.Fields(class)...)
		}
	}
	for _, class := range all {
		if _, err := fs.Stat(files, strings.ReplaceAll(class, ".", "/")+".class"); err != nil {
			t.Error(err)
		}
	}
	if !strings.Contains(strings.Join(all, " "), "HealthCheckingRoundRobin") {
		t.Errorf("no balancer in %q checks health", all)
	}
}
