package integration

import (
	"fmt"
	"os"
	"strings"
	"syscall"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/adapter"
)

// wantFallback checks that the fallback answers some calls, for a reason with the phrase.
func (db database) wantFallback(t *testing.T, phrase string, calls func()) {
	t.Helper()
	// The jar repeats the last reason during its pause.
	eventually(t, func() error {
		before := db.status(t)
		calls()
		after := db.status(t)
		if after["sidecarCalls"] != before["sidecarCalls"] || after["fallbackCalls"] == before["fallbackCalls"] {
			t.Fatalf("the fallback should have answered: %v, then %v", before, after)
		}
		if !strings.Contains(fmt.Sprint(after["lastFallback"]), phrase) {
			return fmt.Errorf("the reason lacks %q: %v", phrase, after)
		}
		return nil
	})
}

// wantSidecar repeats some calls until the sidecar has answered them all.
func (db database) wantSidecar(t *testing.T, calls func()) {
	t.Helper()
	eventually(t, func() error {
		before := db.status(t)
		calls()
		if after := db.status(t); after["fallbackCalls"] != before["fallbackCalls"] || after["sidecarCalls"] == before["sidecarCalls"] {
			return fmt.Errorf("the sidecar should have answered: %v, then %v", before, after)
		}
		return nil
	})
}

func TestFallbackAgreesWithCypher(t *testing.T) {
	s := withJar(t, (*jarServer).lenient)
	s.awaitState(t, "down")
	s.wantFallback(t, "", func() { s.churnAndCompare(t, 10, 80) })

	s.attach(t)
	s.wantSidecar(t, func() { s.churnAndCompare(t, 11, 10) })
	c := newChurn(12, 7)
	for range 40 {
		s.inTransaction(t, func(run runner) bool {
			c.write(run)
			c.compareWithCypher(t, run)
			return c.random.IntN(2) == 0
		})
	}
	s.wantFallback(t, "uncommitted", func() {
		rows := s.run(t, "CREATE (a)-[r:OWN]->(b) WITH a, r, b, lcr.reachable(a, b, ['OWN']) AS seen DELETE a, r, b RETURN seen", nil)
		if rows[0][0] != true {
			t.Error("a transaction does not see its own write")
		}
	})
}

func TestFallbackCoversAKilledOrFrozenSidecar(t *testing.T) {
	s := withJar(t, (*jarServer).lenient)
	s.insertChains(t)
	started := s.attach(t)
	ask := func() { s.wantReach(t, "a0", "b0", true, "T") }
	s.toggleWhile(t, 0, func() {
		for range 2 {
			s.wantSidecar(t, ask)
			started.kill()
			s.awaitState(t, "down")
			started = s.attach(t)
		}
	})
	s.wantSidecar(t, ask)
	if err := started.process.Signal(syscall.SIGSTOP); err != nil {
		t.Fatal(err)
	}
	s.toggleWhile(t, 20, func() {})
	s.wantFallback(t, "", func() { s.wantReach(t, "a0", "d0", false, "T", "U") })
	started.kill()
	s.attach(t)
	s.wantSidecar(t, func() { s.wantReach(t, "a1", "d1", false, "*") })
}

func TestFallbackAnswersWhatTheSidecarDoesNotHold(t *testing.T) {
	s := withJar(t, (*jarServer).lenient)
	s.insert(t, []adapter.Edge{edge("a", "T", "b"), edge("b", "U", "c")})
	started := s.attach(t, "--neo4j-types", "T")
	s.wantSidecar(t, func() { s.wantReach(t, "a", "b", true, "T") })
	s.wantFallback(t, "only some labels", func() {
		s.wantReach(t, "a", "c", true, "T", "U")
		s.wantReach(t, "a", "c", true, "*")
	})
	started.kill()

	// Another database, in which the same numbers mean other nodes.
	other := emptyDatabase(t)
	other.insert(t, []adapter.Edge{edge("c", "U", "b")})
	if err := os.WriteFile(s.file("password"), []byte(other.Password), 0o600); err != nil {
		t.Fatal(err)
	}
	s.serve(t, "--neo4j", other.URI(), "--neo4j-password-file", s.file("password"))
	s.awaitState(t, "foreign")
	s.wantFallback(t, "does not follow this database", func() { s.wantReach(t, "b", "c", true, "U") })
}

func TestFallbackStopsWithItsTransaction(t *testing.T) {
	s := withJar(t, (*jarServer).lenient)
	before := s.status(t)["fallbackCalls"]
	s.terminateOnce(t, func() bool { return s.status(t)["fallbackCalls"] != before })
}
