package compat

import (
	"fmt"
	"net/http"
	"strings"
	"syscall"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/integration/internal/neo4jtest"
	"github.com/lcr-adapter/lcr-adapter/integration/internal/sidecartest"
)

// A followed is a Neo4j with either jar, for sidecars that share one state directory in turn.
type followed struct {
	*neo4jtest.Server
	t     *testing.T
	state string
}

// followWithOtherRelease runs sidecars of the release that the server's jar is not of, as users upgrade the two apart.
func followWithOtherRelease(t *testing.T, db *neo4jtest.Server, releasedJar bool) {
	t.Setenv("LCR_NEO4J_PASSWORD", db.Password)
	f := followed{db, t, t.TempDir()}
	if releasedJar {
		f.withoutLabels()
	} else {
		f.throughAnUpgrade()
	}
}

func (f followed) serve(binary string, resumes bool) server {
	f.t.Helper()
	s := serve(f.t, binary, "--neo4j", f.URI(), "--neo4j-key", "name", "--neo4j-types", "IN", "--state", f.state)
	if resumed := s.call("/v1/status", nil)["resumed"] == true; resumed != resumes {
		f.t.Fatalf("resumed is %v:\n%s", resumed, s.Log())
	}
	return s
}

func (f followed) stop(s server) {
	must(f.t, s.Process.Signal(syscall.SIGTERM))
	must(f.t, s.Wait())
}

// write returns the version of its commit.
func (f followed) write(cypher string) string {
	_, err := f.Run(f.t.Context(), cypher, nil)
	must(f.t, err)
	rows, err := f.Run(f.t.Context(), "CALL lcr.journal.open() YIELD source, epoch, position RETURN source, epoch, position", nil)
	must(f.t, err)
	return adapter.Version{Source: rows[0][0].(string), Epoch: rows[0][1].(string), Position: uint64(rows[0][2].(int64))}.Token()
}

func (f followed) wantCount(s server, version, path string, want int) {
	f.t.Helper()
	if reply := s.call("/v1/count", object{"from": []string{"a"}, "path": path, "at_least": version}); fmt.Sprint(reply["count"]) != fmt.Sprint(want) {
		f.t.Errorf("%s gives %v, want %d", path, reply, want)
	}
}

const createChain = "CREATE (:X {name: 'a'})-[:IN]->(:X {name: 'b'})-[:IN]->({name: 'c'})"

// withoutLabels starts from no nodes, where nothing but the jar's release tells that labels are missing.
func (f followed) withoutLabels() {
	for i, write := range []string{createChain, "MATCH (n {name: 'c'}) SET n:X CREATE (n)-[:IN]->({name: 'd'})"} {
		s := f.serve(sidecartest.Binary(f.t), i > 0)
		f.wantCount(s, f.write(write), "IN/IN*", 2+i)
		response, text := s.send(http.MethodPost, "/v1/count", encode(f.t, object{"from": []string{"a"}, "path": "IN+/[X]"}), "Content-Type", "application/json")
		if response.StatusCode == http.StatusOK || !strings.Contains(text, "update the jar") {
			f.t.Errorf("a node test gives %s: %s", response.Status, text)
		}
		if _, table := s.send(http.MethodGet, "/v1/export", nil); !strings.HasPrefix(table, "from\tlabel\tto\n") {
			f.t.Errorf("the export is %q", table)
		}
		f.stop(s)
	}
}

// throughAnUpgrade relies on the jar's own sidecar, which has made it record labels.
func (f followed) throughAnUpgrade() {
	s := f.serve(releaseBinary(f.t), false)
	f.wantCount(s, f.write(createChain), "IN+", 2)
	f.wantCount(s, f.write("MATCH (n {name: 'c'}) SET n:X"), "IN+", 2)
	f.stop(s)

	s = f.serve(sidecartest.Binary(f.t), false)
	if !strings.Contains(s.Log(), "without the labels of nodes") {
		f.t.Errorf("the log does not say why it scanned:\n%s", s.Log())
	}
	f.wantCount(s, "", "IN+/[X]", 2)
	f.stop(s)

	s = f.serve(releaseBinary(f.t), false)
	f.wantCount(s, f.write("MATCH (n {name: 'c'}) DETACH DELETE n"), "IN+", 1)
	f.stop(s)
}
