package integration

import (
	"fmt"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/adapter"
)

func TestJarFollowerResumesFromItsState(t *testing.T) {
	s := withJar(t, (*jarServer).strict)
	flags := []string{"--neo4j-key", "name", "--state", t.TempDir()}
	c := newChurn(9, 12)
	write := func(count int) {
		for range count {
			s.inTransaction(t, func(run runner) bool { c.write(run); return true })
		}
	}
	// restart waits for the sidecar, holds it against Cypher, and says whether it did without a scan.
	restart := func(flags ...string) (started sidecar, resumed bool) {
		started = s.attach(t, flags...)
		for _, name := range s.column(t, "MATCH (n:Node) RETURN n.name", nil) {
			want := s.column(t, "MATCH (:Node {name: $name})-[*0..]->(b) RETURN DISTINCT b.name", map[string]any{"name": name})
			if got := askSet(t, started.Client, name, "(!NEVER)*"); !slices.Equal(got, want) {
				t.Fatalf("%s reaches %v, want %v", name, got, want)
			}
		}
		status, err := started.Status(t.Context())
		return started, err == nil && status.Resumed
	}

	write(30)
	started, _ := restart(flags...)
	if _, err := started.Change(t.Context(), adapter.Change{}); err == nil || !strings.Contains(err.Error(), "make the change there") {
		t.Errorf("a direct write: %v", err)
	}
	eventually(t, func() error {
		if status, err := started.Status(t.Context()); status.Checkpoints == 0 {
			return fmt.Errorf("no checkpoint: %+v, %w", status, err)
		}
		return nil
	})
	for _, signal := range []syscall.Signal{syscall.SIGKILL, syscall.SIGTERM, syscall.SIGKILL} {
		write(10)
		started.stop(signal)
		write(15)
		var resumed bool
		if started, resumed = restart(flags...); !resumed {
			t.Fatalf("after %v the sidecar scanned", signal)
		}
	}

	// The journal forgets the saved position.
	started.stop(syscall.SIGTERM)
	write(5)
	s.run(t, "UNWIND range(1, 70000) AS i CREATE (:Bulk {name: 'from' + i})-[:T]->(:Bulk {name: 'to' + i})", nil)
	if _, resumed := restart(flags...); resumed {
		t.Error("resumed across a gap")
	}
}
