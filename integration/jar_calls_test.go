package integration

import (
	"archive/zip"
	"errors"
	"fmt"
	"os/exec"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/integration/internal/jvmtest"
	"github.com/lcr-adapter/lcr-adapter/integration/internal/neo4jtest"
)

func TestJarHoldsOnlyItsOwnPackages(t *testing.T) {
	jar, err := zip.OpenReader(jvmtest.Need(t, func() (string, error) { return neo4jtest.Jar(t.Context()) }))
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = jar.Close() }()
	classes := 0
	for _, file := range jar.File {
		if strings.HasSuffix(file.Name, ".class") {
			if classes++; !strings.HasPrefix(file.Name, "io/github/lcradapter/") {
				t.Fatalf("%s is not relocated", file.Name)
			}
		}
	}
	if classes == 0 {
		t.Error("the jar is empty")
	}
}

func TestJarDescribesItself(t *testing.T) {
	s := withJar(t, (*jarServer).strict)
	for kind, want := range map[string][]string{
		"PROCEDURES": {"lcr.between", "lcr.journal.labels", "lcr.journal.open", "lcr.journal.read", "lcr.journal.scan", "lcr.nodes", "lcr.pairs", "lcr.path", "lcr.status"},
		"FUNCTIONS":  {"lcr.count", "lcr.reachable"},
		"SETTINGS":   documentedSettings(t),
	} {
		got := s.column(t, "SHOW "+kind+" YIELD name, description WHERE name CONTAINS 'lcr.' AND size(description) > 20 RETURN name", nil)
		if !slices.Equal(got, want) {
			t.Errorf("%s: %v, want %v", kind, got, want)
		}
	}
}

func TestJarTakesNullsAndRefusesMistakes(t *testing.T) {
	s := withJar(t, (*jarServer).strict)
	s.insert(t, []adapter.Edge{edge("a", "T", "b")})
	s.run(t, "MATCH (a:Node {name: 'a'}) SET a.types = ['T']", nil)
	s.attach(t)
	const both = "MATCH (a:Node {name: 'a'}), (b:Node {name: 'b'}) "
	for cypher, want := range map[string]string{
		"RETURN lcr.reachable(a, null, ['T']), lcr.reachable(null, b, ['T']), lcr.count(null, ['T'])":                    "[[<nil> <nil> <nil>]]",
		"RETURN lcr.count([a, null, a], ['T'], null), lcr.count(a, ['T'], {maxHops: null}), lcr.count([], [])":           "[[2 2 0]]",
		"RETURN lcr.reachable(a, b, a.types), lcr.reachable(b, a, [], {inverseTypes: a.types, maxHops: 1.0})":            "[[true true]]",
		"RETURN lcr.reachable(b, a, ['T'], {direction: 'both'}), lcr.reachable(a, b, ['t'])":                             "[[true false]]",
		"CALL lcr.pairs([[a, b], [null, b], null, [b, a]], ['T']) YIELD source, reachable RETURN source.name, reachable": "[[a true] [<nil> <nil>] [<nil> <nil>] [b false]]",
		"CALL lcr.pairs([], ['T']) YIELD source RETURN source":                                                           "[]",
		"CALL lcr.path(a, null, ['T']) YIELD path RETURN path":                                                           "[]",
		"CALL lcr.between(a, null, ['T']) YIELD source RETURN source":                                                    "[]",
		"CALL lcr.nodes(a, ['T']) YIELD node MATCH (node)<--(x) RETURN x.name":                                           "[[a]]",
		"SET a.seen = true RETURN lcr.reachable(a, b, ['T'])":                                                            "[[true]]",
		"CREATE (c) RETURN lcr.reachable(c, c, ['T']), lcr.reachable(a, c, ['T'])":                                       "[[true false]]",
	} {
		if got := fmt.Sprint(s.run(t, both+cypher, nil)); got != want {
			t.Errorf("%s: %s, want %s", cypher, got, want)
		}
	}
	for cypher, phrase := range map[string]string{
		"RETURN lcr.reachable(a, b, ['T'], {maxhop: 2})":             "unknown config key 'maxhop': did you mean 'maxHops'?",
		"RETURN lcr.reachable(a, b, ['T'], {direction: 'UP'})":       "direction is 'UP'",
		"RETURN lcr.reachable(a, b, ['T'], {minHops: 2})":            "must be 0 or 1",
		"RETURN lcr.reachable(a, b, ['T'], {maxHops: -1})":           "maxHops is -1",
		"RETURN lcr.reachable(a, b, ['T'], {maxHops: '2'})":          "must be a whole number",
		"RETURN lcr.reachable(a, b, ['T'], {avoid: ['b']})":          "avoid must hold nodes",
		"RETURN lcr.reachable(a, b, ['T', null])":                    "types must list relationship types",
		"RETURN lcr.reachable(a, b, null)":                           "types is null",
		"RETURN lcr.count([a, 7], ['T'])":                            "sources must hold nodes",
		"CALL lcr.pairs([[a, b], [a]], ['T']) YIELD source RETURN 1": "pairs[1] has 1 elements",
		"CREATE (b)-[:T]->(a) RETURN lcr.reachable(b, a, ['T'])":     "lcr.fallback is false: the transaction has uncommitted changes",
	} {
		s.wantError(t, both+cypher, phrase)
	}
}

func TestJarRewritesOfTheManualAgreeWithCypher(t *testing.T) {
	s := withJar(t, (*jarServer).strict)
	s.insert(t, []adapter.Edge{
		edge("1", "A", "2"), edge("2", "B", "3"), edge("3", "A", "1"), edge("3", "A", "4"), edge("4", "C", "5"), edge("6", "A", "5"), edge("4", "A", "7"),
	})
	s.attach(t)
	rewrites := tableUnder(t, "| Pattern | Call |")
	for _, row := range rewrites {
		const pairs, names = "MATCH (a:Node), (b:Node) WHERE ", " RETURN a.name, b.name"
		got, want := sortedRows(s.run(t, pairs+row[1]+names, nil)), sortedRows(s.run(t, pairs+"EXISTS { "+row[0]+" }"+names, nil))
		if len(want) == 0 || !slices.Equal(got, want) {
			t.Errorf("%s gives %v, but %s gives %v", row[1], got, row[0], want)
		}
	}
}

func (db database) insertChain(t *testing.T, length int) {
	db.run(t, `UNWIND range(1, $length) AS i CREATE (n:Bulk {i: i}) WITH collect(n) AS chain
		UNWIND range(1, size(chain) - 1) AS i WITH chain[i - 1] AS a, chain[i] AS b CREATE (a)-[:T]->(b)`, map[string]any{"length": length})
}

func TestJarTakesAnswersLargerThanAMessage(t *testing.T) {
	s := withJar(t, (*jarServer).strict)
	s.insertChain(t, 45000)
	s.attach(t)
	const ends = "MATCH (a:Bulk {i: 1}), (b:Bulk {i: 45000}) "
	for cypher, want := range map[string]string{
		ends + "CALL lcr.path(a, b, ['T']) YIELD path RETURN length(path), last(nodes(path)).i": "[[44999 45000]]",
		ends + "CALL lcr.nodes(a, ['T']) YIELD node RETURN count(*), sum(node.i)":               "[[45000 1012522500]]",
		`CALL lcr.between(COLLECT { MATCH (n:Bulk) WHERE n.i > 44800 RETURN n }, COLLECT { MATCH (n:Bulk) RETURN n }, ['T'], {direction: 'INCOMING', maxHops: 999})
			YIELD source, target RETURN count(*), sum(source.i - target.i)`: "[[200000 99900000]]",
	} {
		if got := fmt.Sprint(s.run(t, cypher, nil)); got != want {
			t.Errorf("%s: %s, want %s", cypher, got, want)
		}
	}
}

const endlessPairs = 1_000_000

// terminateOnce starts a call that would take minutes at least, and terminates it once it is at work.
func (db database) terminateOnce(t *testing.T, working func() bool) {
	t.Helper()
	db.insertChain(t, 30000)
	ended := make(chan error, 1)
	go func() {
		_, err := db.Run(t.Context(), `MATCH (a:Bulk) WHERE NOT ()-->(a) MATCH (b:Bulk) WHERE NOT (b)-->()
			CALL lcr.pairs([i IN range(1, $count) | [a, b]], ['T'], {maxHops: 29999}) YIELD reachable RETURN count(*)`,
			map[string]any{"count": endlessPairs})
		ended <- err
	}()
	eventually(t, func() error {
		const terminate = `SHOW TRANSACTIONS YIELD transactionId AS id, currentQuery AS query
			WHERE query STARTS WITH 'MATCH (a:Bulk)' TERMINATE TRANSACTIONS id YIELD message RETURN message`
		if !working() || len(db.run(t, terminate, nil)) == 0 {
			return errors.New("the call is not at work")
		}
		return nil
	})
	select {
	case err := <-ended:
		if !strings.Contains(fmt.Sprint(err), "Terminated") {
			t.Errorf("the call ended with %v", err)
		}
	case <-time.After(20 * time.Second):
		t.Fatal("the call goes on")
	}
}

func TestJarAndSidecarStopWithTheirTransaction(t *testing.T) {
	s := withJar(t, (*jarServer).strict)
	started := s.attach(t, "--index", "search")
	s.terminateOnce(t, func() bool {
		// Nothing else costs the sidecar a whole second.
		spent, err := exec.Command("ps", "-o", "time=", "-p", fmt.Sprint(started.process.Pid)).Output()
		seconds, _, _ := strings.Cut(string(spent), ".")
		return err == nil && strings.ContainsAny(seconds, "123456789")
	})
	eventually(t, func() error {
		status, err := started.Status(t.Context())
		if searched := status.Answered.Search; err != nil || searched == 0 || searched >= endlessPairs {
			return fmt.Errorf("the sidecar reports %d searches: %w", searched, err)
		}
		return nil
	})
}
