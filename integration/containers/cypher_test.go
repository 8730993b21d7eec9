package containers

import (
	"fmt"
	"slices"
	"testing"

	"github.com/neo4j/neo4j-go-driver/v5/neo4j"
)

// column returns the first column of a statement's rows as sorted text.
func (s *stack) column(t *testing.T, cypher string) (values []string, err error) {
	session := s.driver.NewSession(t.Context(), neo4j.SessionConfig{})
	defer func() { _ = session.Close(t.Context()) }()
	result, err := session.Run(t.Context(), cypher, nil)
	if err != nil {
		return nil, err
	}
	for result.Next(t.Context()) {
		values = append(values, fmt.Sprint(result.Record().Values[0]))
	}
	slices.Sort(values)
	return values, result.Err()
}

func (s *stack) run(t *testing.T, cypher string) []string {
	t.Helper()
	values, err := s.column(t, cypher)
	if err != nil {
		t.Fatalf("%s: %v", cypher, err)
	}
	return values
}

func (s *stack) expect(t *testing.T, cypher string, want ...string) {
	t.Helper()
	if got := s.run(t, cypher); !slices.Equal(got, want) {
		t.Fatalf("%s\ngave %q, want %q", cypher, got, want)
	}
}

func (s *stack) status(t *testing.T, column string) string {
	t.Helper()
	return s.run(t, "CALL lcr.status() YIELD "+column+" RETURN "+column)[0]
}

// expectFromSidecar asks until no call falls back. Every answer until then must be right too.
func (s *stack) expectFromSidecar(t *testing.T, cypher string, want ...string) {
	t.Helper()
	eventually(t, func() error {
		answered, fallen := s.status(t, "sidecarCalls"), s.status(t, "fallbackCalls")
		s.expect(t, cypher, want...)
		if s.status(t, "sidecarCalls") == answered || s.status(t, "fallbackCalls") != fallen {
			return fmt.Errorf("the sidecar did not answer: %s", s.status(t, "lastFallback"))
		}
		return nil
	})
}

// These two give the same rows.
const (
	countByCall = `MATCH (n:Point) WHERE n.id < 20
		RETURN toString(n.id) + ' ' + lcr.count(n, ['A', 'B'], {minHops: 1})`
	countByPattern = `MATCH (n:Point) WHERE n.id < 20
		CALL (n) { MATCH (n)-[:A|B*]->(m) RETURN count(DISTINCT m) AS reached }
		RETURN toString(n.id) + ' ' + reached`
)

// addEdges joins the points by a rule that differs with the round.
func (s *stack) addEdges(t *testing.T, round int) {
	t.Helper()
	s.run(t, fmt.Sprintf(`MATCH (n:Point) WITH n ORDER BY n.id WITH collect(n) AS points
		UNWIND range(0, size(points) - 1) AS i
		WITH i, points[i] AS a, points[(i * i * %d + i * 31 + %[1]d) %% size(points)] AS b
		CREATE (a)-[:$(['A', 'B', 'C'][(i + %[1]d) %% 3])]->(b)`, round))
}

// changeGraph adds and deletes edges, and returns the new answer of countByPattern.
func (s *stack) changeGraph(t *testing.T, round int) []string {
	t.Helper()
	before := s.run(t, countByPattern)
	s.addEdges(t, round)
	s.run(t, fmt.Sprintf("MATCH (n:Point)-[r]->() WHERE n.id %% 11 = %d DELETE r", round))
	after := s.run(t, countByPattern)
	if slices.Equal(before, after) {
		t.Fatalf("round %d changed no answer: %v", round, after)
	}
	return after
}
