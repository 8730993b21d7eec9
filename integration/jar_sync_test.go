package integration

import (
	"context"
	"crypto/rand"
	"fmt"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/lcr-adapter/lcr-adapter/adapter"
)

// toggle makes or breaks the link in the middle of a writer's own chain, and reads it back
// in another transaction. All chains have the same types, so each write concerns every reader.
func (db database) toggle(ctx context.Context, writer, round int) error {
	name := func(node string) string { return fmt.Sprint(node, writer) }
	parameters := map[string]any{"b": name("b"), "c": name("c"), "from": name("a"), "to": name("d"), "types": []string{"T", "U"}}
	write, want := "MATCH (b:Node {name: $b}), (c:Node {name: $c}) CREATE (b)-[:U]->(c)", round%2 == 0
	if !want {
		write = "MATCH (:Node {name: $b})-[r:U]->() DELETE r"
	}
	if _, err := db.Run(ctx, write, parameters); err != nil {
		return err
	}
	rows, err := db.Run(ctx, reachesByName, parameters)
	if err == nil && rows[0][0] != want {
		return fmt.Errorf("writer %d, round %d: a stale answer", writer, round)
	}
	return err
}

const writers = 4

func (db database) insertChains(t *testing.T) {
	for writer := range writers {
		name := func(node string) string { return fmt.Sprint(node, writer) }
		db.insert(t, []adapter.Edge{edge(name("a"), "T", name("b")), edge(name("c"), "T", name("d"))})
	}
}

// toggleWhile keeps the writers busy during some trouble, and for a few rounds after it.
func (db database) toggleWhile(t *testing.T, leastRounds int, trouble func()) {
	t.Helper()
	var over atomic.Bool
	group, ctx := errgroup.WithContext(t.Context())
	for writer := range writers {
		group.Go(func() (err error) {
			for round, after := 0, 0; err == nil && (round < leastRounds || after < 4 || round%2 == 1); round++ {
				if over.Load() {
					after++
				}
				err = db.toggle(ctx, writer, round)
			}
			return err
		})
	}
	defer func() {
		over.Store(true)
		if err := group.Wait(); err != nil {
			t.Fatal(err)
		}
	}()
	trouble()
}

func (db database) wantScans(t *testing.T, want int64) {
	t.Helper()
	if status := db.status(t); status["scans"] != want {
		t.Errorf("want %d scans: %v", want, status)
	}
}

func TestJarNeverAnswersFromBeforeACommit(t *testing.T) {
	s := withJar(t, (*jarServer).strict)
	s.insertChains(t)
	s.attach(t)
	s.toggleWhile(t, 10_000/writers, func() {})
	s.wantScans(t, 1)
}

// reuseIDs replaces the graph until Neo4j has handed out an id again. It needs a
// store that has never been large, or the ids that were freed before would come first.
func (db database) reuseIDs(t *testing.T) {
	t.Helper()
	nodes, relationships := map[any]bool{}, map[any]bool{}
	var reusedNode, reusedRelationship bool
	round := 0
	eventually(t, func() error {
		round++
		db.run(t, "MATCH (n) DETACH DELETE n", nil)
		from, to, kind, other := fmt.Sprint("from", round), fmt.Sprint("to", round%3), fmt.Sprint("T", round%2), fmt.Sprint("T", 1-round%2)
		ids := db.run(t, "CREATE (a:Node {name: $from})-[r:$($type)]->(b:Node {name: $to}) RETURN elementId(a), elementId(b), elementId(r)",
			map[string]any{"from": from, "to": to, "type": kind})[0]
		db.wantReach(t, from, to, true, kind)
		db.wantReach(t, from, to, false, other)
		db.wantReach(t, to, from, false, "*")
		reusedNode, reusedRelationship = reusedNode || nodes[ids[0]] || nodes[ids[1]], reusedRelationship || relationships[ids[2]]
		nodes[ids[0]], nodes[ids[1]], relationships[ids[2]] = true, true, true
		if !reusedNode || !reusedRelationship || round < 30 {
			return fmt.Errorf("Neo4j has reused no id in %d rounds", round)
		}
		return nil
	})
}

func TestJarLosesNoWriteDuringTheFirstScan(t *testing.T) {
	s := withJar(t, (*jarServer).strict)
	s.run(t, "UNWIND range(1, 60000) AS i CREATE (:Bulk)-[:T]->(:Bulk)", nil)
	// The scan stops at its first large reply, while writes go on before and behind its place.
	relay := startRelay(t, s.Address)
	held, release := relay.holdAfter(100 << 10)
	started := s.serve(t, "--neo4j", "bolt://"+relay.address)
	<-held
	for range 20 {
		s.run(t, "MATCH (a)-[r:T]->(b) WHERE rand() < 0.001 DELETE r CREATE (b)-[:T]->(a), (b)-[:T]->(a), (a)-[:T]->(:Bulk)", nil)
	}
	if state := s.status(t)["state"]; state != "loading" {
		t.Fatalf("the state is %v", state)
	}
	release()
	s.run(t, "MATCH (a)-[r:T]->(b) WITH a, b, collect(r) AS parallel WHERE size(parallel) > 1 AND rand() < 0.5 DELETE parallel[0]", nil)
	s.awaitState(t, "ready")
	row := s.run(t, `MATCH (a)-[:T]->(b) WITH DISTINCT a, b WITH collect([a, b]) AS edges
		CALL lcr.pairs(edges, ['T'], {maxHops: 1}) YIELD reachable WHERE reachable RETURN size(edges), count(*)`, nil)[0]
	status, err := started.Status(t.Context())
	if err != nil || row[0] != row[1] || row[0] != int64(status.Edges) || status.Loads != 1 {
		t.Errorf("Neo4j has %v edges and the sidecar %v of them, among %d after %d scans; %v", row[0], row[1], status.Edges, status.Loads, err)
	}
}

func TestJarResumesAfterACutAndScansAfterAnOverflow(t *testing.T) {
	s := withJar(t, (*jarServer).strict)
	s.insertChains(t)
	relay := startRelay(t, s.Address)
	s.serve(t, "--neo4j", "bolt://"+relay.address)
	s.awaitState(t, "ready")
	s.toggleWhile(t, 0, func() {
		for range 5 {
			time.Sleep(100 * time.Millisecond)
			relay.cut()
		}
	})
	s.wantScans(t, 1)

	// A cut while the sidecar asks for the name of a new type.
	newType := "T" + rand.Text()
	relay.cutAt.Store(new("lcr.journal.open"))
	s.insert(t, []adapter.Edge{edge("a0", newType, "new")})
	s.wantReach(t, "a0", "new", true, newType)
	if relay.cutAt.Load() != nil {
		t.Error("the sidecar did not ask for the new type")
	}
	s.wantScans(t, 1)

	// One transaction that is larger than the journal.
	const bulk = "UNWIND range(1, $count) AS i CREATE (:Bulk)-[:T]->(:Bulk)"
	s.toggleWhile(t, 0, func() { s.run(t, bulk, map[string]any{"count": 70000}) })
	s.wantScans(t, 2)

	// Many that the sidecar is kept from reading.
	held, release := relay.holdAfter(0)
	<-held
	for range 8 {
		s.run(t, bulk, map[string]any{"count": 9000})
	}
	s.insert(t, []adapter.Edge{edge("a0", "T", "late")})
	// The labelled node and its relationship are a transaction each.
	if lag := s.status(t)["lag"]; lag != int64(10) {
		t.Errorf("the lag is %v", lag)
	}
	release()
	s.wantReach(t, "a0", "late", true, "T")
	s.wantScans(t, 3)
}

func TestJarKeepsKeysUpToDateForOtherClients(t *testing.T) {
	s := withJar(t, (*jarServer).strict)
	started := s.attach(t, "--neo4j-key", "name")
	c := newChurn(8, 12)
	// Writes that race with the sidecar's look-ups of keys must come out right in the end.
	for range 6 {
		for range 25 {
			s.inTransaction(t, func(run runner) bool { c.write(run); return true })
		}
		s.run(t, "MATCH (n) WITH n LIMIT 1 RETURN lcr.count(n, ['*'])", nil)
		for _, name := range s.column(t, "MATCH (n:Node) RETURN n.name", nil) {
			want := s.column(t, "MATCH (:Node {name: $name})-[*0..]->(b) RETURN DISTINCT b.name", map[string]any{"name": name})
			if got := askSet(t, started.Client, name, "(!NEVER)*"); !slices.Equal(got, want) {
				t.Fatalf("%s reaches %v, want %v", name, got, want)
			}
		}
	}
	s.wantScans(t, 1)

	for mistake, phrase := range map[string]string{"{}": "missing key", "{name: 'twin'}": "duplicate key"} {
		s.run(t, "CREATE (:Node:Odd {name: 'twin'})-[:A]->(:Node:Odd "+mistake+")", nil)
		eventually(t, func() error {
			if status := s.status(t); !strings.Contains(fmt.Sprint(status["problem"]), phrase) {
				return fmt.Errorf("the status does not tell of the %s: %v", phrase, status)
			}
			return nil
		})
		s.run(t, "MATCH (:Odd)-->(b) SET b.name = 'mended'", nil)
		s.wantReach(t, "twin", "mended", true, "A")
		s.run(t, "MATCH (n:Odd) DETACH DELETE n", nil)
	}
}

func TestJarOutlivesARestartOfNeo4j(t *testing.T) {
	s := withJar(t, (*jarServer).strict)
	s.insert(t, []adapter.Edge{edge("a", "T", "b"), edge("b", "T", "c")})
	relay := startRelay(t, s.Address)
	s.serve(t, "--neo4j", "bolt://"+relay.address)
	s.awaitState(t, "ready")
	before := s.status(t)["version"]

	// The sidecar misses this, and its position is higher than any of the new journal's.
	held, release := relay.holdAfter(0)
	<-held
	s.run(t, "MATCH (:Node {name: 'b'})-[r]->() DELETE r", nil)
	s.restart(t, s.lenient())
	s.awaitState(t, "loading")
	s.wantFallback(t, "behind", func() { s.wantReach(t, "a", "c", false, "T") })
	release()
	s.awaitState(t, "ready")
	s.wantSidecar(t, func() { s.wantReach(t, "a", "c", false, "T") })
	if status := s.status(t); status["scans"] != int64(2) || status["version"] == before {
		t.Errorf("the version was %v: %v", before, status)
	}
}
