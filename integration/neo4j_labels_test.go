package integration

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/core"
	"github.com/lcr-adapter/lcr-adapter/integration/internal/sidecartest"
)

var someLabels = []string{"X", "Y", "odd: `label`"}

func backquoted(name string) string { return "`" + strings.ReplaceAll(name, "`", "``") + "`" }

// relabel makes a random change of labels, perhaps to a node without relationships.
func (c *churn) relabel(run runner) {
	label := backquoted(someLabels[c.random.IntN(len(someLabels))])
	run(strings.ReplaceAll([]string{
		"MERGE (a:Node {name: $a}) SET a:@",
		"MERGE (a:Node {name: $a}) SET a:@",
		"MATCH (a:Node {name: $a}) REMOVE a:@",
		"MATCH (a:Node {name: $a}) REMOVE a:X:Y SET a:@",
		"MATCH (a:Node) WHERE a.name < $a SET a:@",
		"MATCH (a:Node) WHERE a.name > $a REMOVE a:@",
		"CREATE (a:Node:@) WITH a DELETE a",
		"MATCH (a:Node {name: $a}) SET a:@ WITH a DETACH DELETE a",
		"MATCH (a:Node {name: $a}) DETACH DELETE a CREATE (:Node:@ {name: $a})",
		"MATCH (:Node {name: $a})-[r]-() DELETE r",
	}[c.random.IntN(10)], "@", label), map[string]any{"a": c.name()})
}

// writeWithLabels commits or rolls back some transactions.
func (c *churn) writeWithLabels(t *testing.T, db database, transactions int) {
	for range transactions {
		db.inTransaction(t, func(run runner) bool {
			for range 1 + c.random.IntN(3) {
				[]func(runner){c.write, c.write, c.relabel}[c.random.IntN(3)](run)
			}
			return c.random.IntN(10) > 0
		})
	}
}

// A labelled is a small graph as Cypher gives it.
type labelled struct {
	labels map[string][]string
	edges  []adapter.Edge
}

// labelled names the nodes by a key, or by element ids if that is empty.
func (db database) labelled(t *testing.T, key string) labelled {
	t.Helper()
	g, parameters := labelled{labels: map[string][]string{}}, map[string]any{"key": key}
	for _, row := range db.run(t, "MATCH (n) RETURN coalesce(n[$key], elementId(n)), labels(n)", parameters) {
		var labels []string
		for _, label := range row[1].([]any) {
			labels = append(labels, label.(string))
		}
		g.labels[row[0].(string)] = slices.Sorted(slices.Values(labels))
	}
	for _, row := range db.run(t, "MATCH (a)-[r]->(b) RETURN coalesce(a[$key], elementId(a)), type(r), coalesce(b[$key], elementId(b))", parameters) {
		g.edges = append(g.edges, edge(row[0].(string), row[1].(string), row[2].(string)))
	}
	return g
}

// wantIn checks the classes of every vertex. One whose node is gone has none.
func (g labelled) wantIn(t *testing.T, dataset *adapter.Dataset) {
	t.Helper()
	for v := range core.Vertex(dataset.Graph().Vertices()) {
		name := dataset.Name(v)
		if got := slices.Sorted(slices.Values(dataset.Classes(v))); !slices.Equal(got, g.labels[name]) {
			t.Fatalf("%s has the classes %q, want %q", name, got, g.labels[name])
		}
	}
}

// A testedPath is a path's text, and a naive function from its starts to its ends.
type testedPath struct {
	text string
	ends func(starts []string) []string
}

func (g labelled) randomPath(random *rand.Rand, depth int) testedPath {
	kind := random.IntN(5)
	if depth == 0 || kind == 0 {
		return g.randomStep(random)
	}
	a, b := g.randomPath(random, depth-1), g.randomPath(random, depth-1)
	switch kind {
	case 1:
		return testedPath{"(" + a.text + "|" + b.text + ")", func(starts []string) []string { return distinct(a.ends(starts), b.ends(starts)) }}
	case 2:
		return testedPath{"(" + a.text + ")*", func(reached []string) []string {
			for range len(g.labels) {
				reached = distinct(reached, a.ends(reached))
			}
			return reached
		}}
	default:
		return testedPath{a.text + "/" + b.text, func(starts []string) []string { return b.ends(a.ends(starts)) }}
	}
}

func (g labelled) test(label string, except bool) testedPath {
	return testedPath{"[" + map[bool]string{true: "!"}[except] + backquoted(label) + "]", func(starts []string) []string {
		return slices.DeleteFunc(slices.Clone(starts), func(name string) bool { return slices.Contains(g.labels[name], label) == except })
	}}
}

func (g labelled) randomStep(random *rand.Rand) testedPath {
	if random.IntN(2) == 0 {
		return g.test(someLabels[random.IntN(len(someLabels))], random.IntN(3) == 0)
	}
	inverse := random.IntN(3) == 0
	return testedPath{map[bool]string{true: "^"}[inverse] + "(A|B)", func(starts []string) (ends []string) {
		for _, e := range ofTypes(g.edges, "A", "B") {
			if inverse {
				e.From, e.To = e.To, e.From
			}
			if slices.Contains(starts, e.From) {
				ends = append(ends, e.To)
			}
		}
		return distinct(ends)
	}}
}

func distinct(lists ...[]string) []string {
	return slices.Compact(slices.Sorted(slices.Values(slices.Concat(lists...))))
}

// head returns the version of the last commit.
func (db database) head(t *testing.T) string {
	t.Helper()
	row := db.run(t, "CALL lcr.journal.open() YIELD source, epoch, position RETURN source, epoch, position", nil)[0]
	return adapter.Version{Source: row[0].(string), Epoch: row[1].(string), Position: uint64(row[2].(int64))}.Token()
}

func (s sidecar) reach(t *testing.T, query adapter.Query, from string) (reached []string, err error) {
	_, err = s.Reach(t.Context(), query, adapter.Set{Nodes: []string{from}}, 0, func(nodes []string) error {
		reached = append(reached, nodes...)
		return nil
	})
	return distinct(reached), err
}

// wantLabels asks at the last commit for each label of each node, and for the ends of random paths.
// Only a question about a node without a relationship of the types A and B may be refused.
func (db database) wantLabels(t *testing.T, started sidecar, key string, random *rand.Rand) {
	t.Helper()
	g, head := db.labelled(t, key), db.head(t)
	paths := []testedPath{g.randomPath(random, 3), g.randomPath(random, 3), g.randomPath(random, 2)}
	for _, label := range someLabels {
		paths = append(paths, g.test(label, false))
	}
	for name := range g.labels {
		linked := slices.ContainsFunc(ofTypes(g.edges, "A", "B"), func(e adapter.Edge) bool { return e.From == name || e.To == name })
		for _, path := range paths {
			got, err := started.reach(t, adapter.Query{Path: path.text, AtLeast: head}, name)
			if !linked && err != nil && strings.Contains(err.Error(), "which are not known") {
				continue
			}
			if want := path.ends([]string{name}); err != nil || !slices.Equal(got, want) {
				t.Fatalf("%s from %s: got %q, %v; want %q in %q", path.text, name, got, err, want, g)
			}
		}
	}
}

func TestLabelsComeWithTheScan(t *testing.T) {
	db := emptyDatabase(t)
	newChurn(1, 30).writeWithLabels(t, db, 30)
	// Enough for the scan by ranges, with more labels than a node's record holds.
	db.run(t, `UNWIND range(1, 1200) AS i CREATE (a {name: 'a' + i})-[:BULK]->(b:A1:A2:A3:A4:A5:A6:A7:A8:A9 {name: 'b' + i})
		WITH a, i WHERE i % 3 = 0 SET a:Y:X`, nil)
	db.run(t, "CREATE (:X {name: 'alone'})", nil)
	for _, key := range []string{"", "name"} {
		g := db.labelled(t, key)
		for _, types := range [][]string{nil, {"A"}, {"B", "BULK"}, {"NEVER"}} {
			dataset := load(t, db.source(key, types...))
			g.wantIn(t, dataset)
			if _, _, err := dataset.Path("A*/[X]"); err != nil {
				t.Errorf("with the types %q: %v", types, err)
			}
		}
	}
}

func TestLabelsAreKeptInSnapshotsBackupsAndTables(t *testing.T) {
	db := emptyDatabase(t)
	db.run(t, `CREATE (:User {name: 'ann'})-[:MEMBER_OF]->(:Group {name: 'staff'})-[:CAN_READ]->(f:Folder {name: 'wiki'}),
		(f)-[:CONTAINS]->(:Document:Draft {name: 'handbook'}), (f)-[:CONTAINS]->({name: 'bare'})`, nil)
	source, folder := []string{"--neo4j", db.URI(), "--neo4j-key", "name"}, t.TempDir()
	server := sidecartest.Start(t, []string{"LCR_NEO4J_PASSWORD=" + db.Password}, source...)
	sources := [][]string{source}
	for name, arguments := range map[string][]string{
		"scan.lcr": append([]string{"load"}, source...), "backup.lcr": {"load", "--server", server.URL("")},
		"scan.csv": append([]string{"export"}, source...), "backup.tsv.gz": {"export", "--server", server.URL("")},
	} {
		path := filepath.Join(folder, name)
		command{arguments: append(arguments, "-o", path), password: db.Password}.succeed(t)
		sources = append(sources, []string{"--data", path})
	}
	for _, source := range sources {
		arguments := append([]string{"reach", "--from", "ann", "--path", "MEMBER_OF*/CAN_READ/CONTAINS*/[Document]"}, source...)
		if got := (command{arguments: arguments, password: db.Password}).succeed(t); got != "handbook\n" {
			t.Errorf("%q gives %q", source, got)
		}
	}
}

func TestLabelsFollowEveryCommit(t *testing.T) {
	effort, _ := strconv.Atoi(os.Getenv("LCR_TEST_EFFORT"))
	for seed, key := range []string{"", "name"} {
		t.Run("key="+key, func(t *testing.T) {
			s, c := withJar(t, (*jarServer).lenient), newChurn(uint64(seed), 10)
			flags := []string{"--state", t.TempDir(), "--neo4j-types", "A,B"}
			if key != "" {
				flags = []string{"--state", t.TempDir(), "--neo4j-key", key}
			}
			c.writeWithLabels(t, s.database, 10)
			started := s.attach(t, flags...)
			for _, signal := range []syscall.Signal{syscall.SIGTERM, syscall.SIGKILL} {
				for range 10 * max(1, effort) {
					s.wantLabels(t, started, key, c.random)
					c.writeWithLabels(t, s.database, 1+c.random.IntN(3))
				}
				s.wantScans(t, 1)
				started.stop(signal)
				c.writeWithLabels(t, s.database, 5)
				started = s.attach(t, flags...)
				if status, err := started.Status(t.Context()); err != nil || !status.Resumed {
					t.Fatalf("after %v the sidecar scanned: %v", signal, err)
				}
			}
			s.wantLabels(t, started, key, c.random)
		})
	}
}

func TestLabelsAreThoseOfTheReportedVersion(t *testing.T) {
	s := withJar(t, (*jarServer).lenient)
	started := s.attach(t, "--neo4j-key", "name")
	// One label moves along, each time to an old node that gets its first relationship in the same transaction.
	const rounds = 150
	s.run(t, "UNWIND range(0, $rounds) AS i CREATE (:Node:Old {name: toString(i)})", map[string]any{"rounds": rounds})
	s.run(t, "MATCH (n:Node {name: '0'}) SET n:Latest CREATE (:Node {name: 'hub'})-[:T]->(n)", nil)
	first, err := adapter.ParseVersion(s.head(t))
	if err != nil {
		t.Fatal(err)
	}
	written := make(chan error, 1)
	go func() {
		var err error
		for i := 1; err == nil && i <= rounds; i++ {
			_, err = s.Run(t.Context(), `MATCH (hub:Node {name: 'hub'}), (old:Latest), (new:Node {name: toString($i)})
				REMOVE old:Latest SET new:Latest CREATE (hub)-[:T]->(new)`, map[string]any{"i": i})
		}
		written <- err
	}()
	for round := uint64(0); round < rounds; {
		var got []string
		answer, err := started.Reach(t.Context(), adapter.Query{Path: "T/[Old]/[Latest]", AtLeast: first.Token()}, adapter.Set{Nodes: []string{"hub"}}, 0,
			func(nodes []string) error { got = append(got, nodes...); return nil })
		version, versionErr := adapter.ParseVersion(answer.Version)
		round = version.Position - first.Position
		if err := errors.Join(err, versionErr); err != nil || !slices.Equal(got, []string{fmt.Sprint(round)}) {
			t.Fatalf("after round %d: %q, %v", round, got, err)
		}
		select {
		case err := <-written:
			if err != nil {
				t.Fatal(err)
			}
		case <-time.After(5 * time.Millisecond):
		}
	}
}

func TestLabelsThatChangeDuringTheScanOrInBulkNeedNoSecondScan(t *testing.T) {
	s := withJar(t, (*jarServer).lenient)
	// The journal has 512 KiB, and the scan of the labels takes two rows.
	s.run(t, "UNWIND range(1, 35000) AS i CREATE (:Node:X {name: toString(i), i: i})-[:T]->(:Y {i: i})", nil)
	relay := startRelay(t, s.Address)
	held, release := relay.holdAfter(100 << 10)
	started := s.serve(t, "--neo4j", "bolt://"+relay.address)
	<-held
	s.run(t, "MATCH (n:X) WHERE n.i % 3 = 0 REMOVE n:X SET n:Z", nil)
	s.run(t, "MATCH (n:Y) WHERE n.i % 100 = 0 DETACH DELETE n", nil)
	release()
	s.awaitState(t, "ready")
	starts := s.column(t, "MATCH (n)-->() RETURN elementId(n)", nil)
	for _, write := range []string{"RETURN 1", "MATCH (n) WHERE n.i % 2 = 0 SET n:Z REMOVE n:Y", "UNWIND range(1, 50000) AS i CREATE (:X:Y:Z)"} {
		s.run(t, write, nil)
		for _, label := range []string{"X", "Y", "Z"} {
			want := s.run(t, "MATCH (n:"+label+") WHERE (n)--() RETURN count(n)", nil)[0][0]
			got, _, err := started.Count(t.Context(), adapter.Query{Path: "T?/[" + label + "]", AtLeast: s.head(t)}, adapter.Set{Nodes: starts})
			if err != nil || want != int64(got) {
				t.Fatalf("after %s, %d nodes have %s, want %d: %v", write, got, label, want, err)
			}
		}
	}
	s.wantScans(t, 1)
}
