package integration

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/core"
)

// equivalents pairs a path with the Cypher pattern from s to t that means the same.
// Undirected "+" has none: Cypher never follows a relationship there and back.
var equivalents = []struct {
	path    string
	maxHops *int
	pattern string
}{
	{"A", nil, "(s)-[:A]->(t)"},
	{"A?", nil, "(s)-[:A*0..1]->(t)"},
	{"A*", nil, "(s)-[:A*0..]->(t)"},
	{"(A|B)*", nil, "(s)-[:A|B*0..]->(t)"},
	{"(B|`C D`)+", nil, "(s)-[:B|`C D`*1..]->(t)"},
	{"(A|ABSENT)+", nil, "(s)-[:A|ABSENT*1..]->(t)"},
	{"(^A|^`C D`)*", nil, "(s)<-[:A|`C D`*0..]-(t)"},
	{"(B|^B)*", nil, "(s)-[:B*0..]-(t)"},
	{"(!A)*", nil, "(s)-[:B|`C D`*0..]->(t)"},
	{"(A|B|`C D`)*", new(3), "(s)-[*0..3]->(t)"},
	{"A*/B/`C D`*/[X]", nil, "(s)-[:A*0..]->()-[:B]->()-[:`C D`*0..]->(t:X)"},
	{"(A/[!X])+", nil, "(s)(()-[:A]->(:!X))+(t)"},
	{"[X|Y]/%{0,2}", nil, "(s:X|Y)-[*0..2]->(t)"},
}

func TestAnswersAgreeWithCypher(t *testing.T) {
	for seed, shape := range []struct{ nodes, edges int }{{6, 14}, {40, 70}, {60, 150}, {120, 260}} {
		t.Run(fmt.Sprintf("seed %d", seed), func(t *testing.T) {
			db := emptyDatabase(t)
			edges := randomEdges(rand.New(rand.NewPCG(uint64(seed), 3)), shape.nodes, shape.edges, "A", "B", "C D")
			db.insert(t, edges)
			db.run(t, "CREATE (:Node {name: 'alone'})", nil)
			db.run(t, "MATCH (n) WHERE right(n.name, 1) IN ['0', '1', '4', '5'] SET n:X", nil)
			db.run(t, "MATCH (n) WHERE right(n.name, 1) IN ['1', '2'] SET n:Y", nil)
			nodes := db.column(t, "MATCH (n) RETURN n.name", nil)

			services := map[core.Index]*adapter.Service{}
			for _, index := range []core.Index{core.Auto, core.Pruned, core.LIPlus, core.Views, core.Search} {
				services[index] = startService(t, db.source("name"), index)
			}
			for _, e := range equivalents {
				reached := map[string][]string{}
				for _, row := range db.run(t, "MATCH (s:Node) CALL (s) { MATCH "+e.pattern+" RETURN DISTINCT t } RETURN s.name, t.name", nil) {
					reached[row[0].(string)] = append(reached[row[0].(string)], row[1].(string))
				}
				for index, service := range services {
					for _, from := range nodes {
						if err := compareReach(t, service, adapter.Query{Path: e.path, MaxHops: e.maxHops}, from, nodes, reached[from]); err != nil {
							t.Fatalf("index %s, path %s from %s: %v", index, e.path, from, err)
						}
					}
				}
			}
			compareWitnesses(t, db, services[core.Auto], edges)
		})
	}
}

func startService(t *testing.T, source adapter.Source, index core.Index) *adapter.Service {
	t.Helper()
	service := adapter.Start(source, adapter.Options{Engine: core.Options{Index: index}})
	t.Cleanup(service.Close)
	if err := service.WaitIndexed(t.Context()); err != nil {
		t.Fatal(err)
	}
	return service
}

// compareReach asks both for the set and for each pair.
func compareReach(t *testing.T, service *adapter.Service, query adapter.Query, from string, nodes, want []string) error {
	var got []string
	_, err := service.Reach(t.Context(), query, adapter.Set{Nodes: []string{from}}, 0, func(chunk []string) error {
		got = append(got, chunk...)
		return nil
	})
	if err != nil {
		return err
	}
	slices.Sort(got)
	if slices.Sort(want); !slices.Equal(got, want) {
		return fmt.Errorf("reached %v, but Cypher %v", got, want)
	}
	pairs := make([]adapter.Pair, len(nodes))
	for i, to := range nodes {
		pairs[i] = adapter.Pair{From: from, To: to}
	}
	answers, _, err := service.Reachable(t.Context(), query, pairs)
	if err != nil {
		return err
	}
	for i, to := range nodes {
		if answers[i] != slices.Contains(want, to) {
			return fmt.Errorf("the answer for %s is %t, unlike Cypher's", to, answers[i])
		}
	}
	return nil
}

func compareWitnesses(t *testing.T, db database, service *adapter.Service, edges []adapter.Edge) {
	rows := db.run(t, `MATCH (s:Node), (t:Node) WHERE s <> t
		MATCH p = shortestPath((s)-[:A|B*]->(t)) RETURN s.name, t.name, length(p)`, nil)
	if len(rows) == 0 {
		t.Fatal("the graph has no path to compare")
	}
	allowed := ofTypes(edges, "A", "B")
	for _, row := range rows {
		pair := adapter.Pair{From: row[0].(string), To: row[1].(string)}
		witness, _, err := service.Witness(t.Context(), adapter.Query{Path: "(A|B)+"}, pair)
		if err != nil || int64(len(witness.Edges)) != row[2].(int64) {
			t.Fatalf("witness of %v = %v, %v; Cypher's has %d edges", pair, witness, err, row[2])
		}
		at := pair.From
		for _, step := range witness.Edges {
			if step.From != at || !slices.Contains(allowed, step) {
				t.Fatalf("witness of %v is no path: %v", pair, witness.Edges)
			}
			at = step.To
		}
		if at != pair.To {
			t.Fatalf("witness of %v ends at %s", pair, at)
		}
	}
}
