package containers

import (
	"fmt"
	"regexp"
	"testing"
)

func (s *stack) kill(t *testing.T, service string) {
	t.Helper()
	s.do(t, "kill", s.container(t, service))
	s.do(t, "wait", s.container(t, service))
}

func (s *stack) revive(t *testing.T, service string) {
	t.Helper()
	s.do(t, "start", s.container(t, service))
	s.awaitHealth(t, service)
}

func (s *stack) killSidecar(t *testing.T) {
	s.kill(t, "sidecar")
	want, fallen := s.changeGraph(t, 3), s.status(t, "fallbackCalls")
	if s.expect(t, countByCall, want...); s.status(t, "fallbackCalls") == fallen {
		t.Error("no call fell back while the sidecar was dead")
	}
	s.revive(t, "sidecar")
	s.expectFromSidecar(t, countByCall, want...)
}

// A sidecar that could stop in good order goes on from its volume.
func (s *stack) stopSidecar(t *testing.T) {
	scans := s.status(t, "scans")
	s.do(t, "stop", s.container(t, "sidecar"))
	if status := s.inspect(t, "sidecar", "{{.State.ExitCode}}"); status != "0" {
		t.Errorf("the sidecar ended with status %s", status)
	}
	want := s.changeGraph(t, 4)
	s.revive(t, "sidecar")
	s.expectFromSidecar(t, countByCall, want...)
	if now := s.status(t, "scans"); now != scans {
		t.Errorf("the sidecar's scans went from %s to %s", scans, now)
	}
}

func (s *stack) killNeo4j(t *testing.T) {
	started := s.inspect(t, "sidecar", "{{.State.StartedAt}}")
	want := s.changeGraph(t, 5)
	s.kill(t, "neo4j")
	s.revive(t, "neo4j")
	eventually(t, func() error {
		_, err := s.column(t, "CALL lcr.status()")
		return err
	})
	s.expectFromSidecar(t, countByCall, want...)
	s.expectFromSidecar(t, countByCall, s.changeGraph(t, 6)...)
	s.awaitHealth(t, "sidecar")
	if s.inspect(t, "sidecar", "{{.State.StartedAt}}") != started {
		t.Error("the sidecar did not outlive Neo4j")
	}
}

// idle matches a process whose whole command is the last one of seed's script.
var idle = regexp.MustCompile(`(?m)\d\S*\s+sleep infinity\s*$`)

func (s *stack) seedOnce(t *testing.T) {
	s.expect(t, "MATCH (u:User) RETURN u.name", "ann", "bob", "cho")
	s.run(t, "MATCH (n) DETACH DELETE n")
	s.kill(t, "seed")
	s.revive(t, "seed")
	eventually(t, func() error {
		if processes := s.do(t, "top", s.container(t, "seed")); !idle.MatchString(processes) {
			return fmt.Errorf("seed is still at work:\n%s", processes)
		}
		return nil
	})
	s.expect(t, "MATCH (n) RETURN count(n)", "0")
}
