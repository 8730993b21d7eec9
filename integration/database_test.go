package integration

import (
	"maps"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/core"
	"github.com/lcr-adapter/lcr-adapter/integration/internal/neo4jtest"
	"github.com/lcr-adapter/lcr-adapter/neo4j"
)

// A database is a shared server in the hands of one test.
type database struct {
	*neo4jtest.Server
}

func emptyDatabase(t *testing.T) database {
	t.Helper()
	db := database{sharedServer(t)}
	db.clear(t)
	return db
}

func (db database) clear(t *testing.T) {
	t.Helper()
	db.run(t, "MATCH ()-[r]->() CALL (r) { DELETE r } IN TRANSACTIONS OF 50000 ROWS", nil)
	db.run(t, "MATCH (n) CALL (n) { DELETE n } IN TRANSACTIONS OF 50000 ROWS", nil)
	db.run(t, "CREATE INDEX IF NOT EXISTS FOR (n:Node) ON (n.name)", nil)
	db.run(t, "CALL db.awaitIndexes()", nil)
}

func (db database) run(t *testing.T, cypher string, parameters map[string]any) [][]any {
	t.Helper()
	rows, err := db.Run(t.Context(), cypher, parameters)
	if err != nil {
		t.Fatalf("%s: %v", cypher, err)
	}
	return rows
}

// column returns the strings in the first column, sorted.
func (db database) column(t *testing.T, cypher string, parameters map[string]any) []string {
	t.Helper()
	var values []string
	for _, row := range db.run(t, cypher, parameters) {
		values = append(values, row[0].(string))
	}
	slices.Sort(values)
	return values
}

// insert creates the edges, in order, between :Node nodes with the property "name".
func (db database) insert(t *testing.T, edges []adapter.Edge) {
	t.Helper()
	names := map[string]bool{}
	rows := make([][]string, len(edges))
	for i, edge := range edges {
		names[edge.From], names[edge.To] = true, true
		rows[i] = []string{edge.From, edge.Label, edge.To}
	}
	db.run(t, "UNWIND $names AS name MERGE (:Node {name: name})", map[string]any{"names": slices.Sorted(maps.Keys(names))})
	for chunk := range slices.Chunk(rows, 20000) {
		db.run(t, `UNWIND $rows AS row MATCH (a:Node {name: row[0]}) MATCH (b:Node {name: row[2]})
			CREATE (a)-[:$(row[1])]->(b)`, map[string]any{"rows": chunk})
	}
}

func (db database) source(key string, types ...string) neo4j.Source {
	return neo4j.Source{URI: db.URI(), Password: db.Password, Key: key, Types: types}
}

// randomEdges has self-loops, cycles and parallel edges.
func randomEdges(random *rand.Rand, nodes, edges int, types ...string) []adapter.Edge {
	node := func() string { return "n" + strconv.Itoa(random.IntN(nodes)) }
	result := make([]adapter.Edge, edges)
	for i := range result {
		result[i] = adapter.Edge{From: node(), Label: types[random.IntN(len(types))], To: node()}
		switch random.IntN(20) {
		case 0:
			result[i].To = result[i].From
		case 1:
			result[i].From, result[i].To = result[i/2].From, result[i/2].To
		}
	}
	return result
}

func load(t *testing.T, source neo4j.Source) *adapter.Dataset {
	t.Helper()
	dataset, err := adapter.Load(t.Context(), source, adapter.LoadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	return dataset
}

// wantRefusal checks that the load fails with all the phrases and without the password.
func wantRefusal(t *testing.T, source neo4j.Source, phrases ...string) {
	t.Helper()
	dataset, err := adapter.Load(t.Context(), source, adapter.LoadOptions{})
	if err == nil || dataset != nil {
		t.Fatalf("the load succeeded; want an error with %q", phrases)
	}
	t.Log(err)
	for _, phrase := range phrases {
		if !strings.Contains(err.Error(), phrase) {
			t.Errorf("the error lacks %q", phrase)
		}
	}
	if source.Password != "" && strings.Contains(err.Error(), source.Password) {
		t.Error("the error holds the password")
	}
}

// edgesOf reads a dataset back, by one step from each vertex over each label.
func edgesOf(t *testing.T, dataset *adapter.Dataset) map[adapter.Edge]bool {
	t.Helper()
	graph := dataset.Graph()
	engine, err := core.NewEngine(graph, core.Options{Index: core.BFS})
	if err != nil {
		t.Fatal(err)
	}
	defer engine.Close()
	reader := engine.Reader(t.Context())
	defer reader.Close()
	edges := map[adapter.Edge]bool{}
	for label := range core.Label(graph.Labels()) {
		step, err := engine.Prepare(core.Path{Forward: core.LabelSet{Labels: []core.Label{label}}, NonEmpty: true, MaxHops: 1})
		for from := core.Vertex(0); err == nil && int(from) < graph.Vertices(); from++ {
			err = reader.Reach(step, []core.Vertex{from}, func(chunk []core.Vertex) error {
				for _, to := range chunk {
					edges[adapter.Edge{From: dataset.Name(from), Label: dataset.LabelName(label), To: dataset.Name(to)}] = true
				}
				return nil
			})
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	return edges
}

func wantEdges(t *testing.T, dataset *adapter.Dataset, want ...adapter.Edge) {
	t.Helper()
	got, wanted := edgesOf(t, dataset), map[adapter.Edge]bool{}
	for _, edge := range want {
		if wanted[edge] = true; !got[edge] {
			t.Fatalf("edge %q is missing", edge)
		}
	}
	for edge := range got {
		if !wanted[edge] {
			t.Fatalf("edge %q should not be there", edge)
		}
	}
}

func wantNodes(t *testing.T, dataset *adapter.Dataset, want ...string) {
	t.Helper()
	var got []string
	for vertex := range core.Vertex(dataset.Graph().Vertices()) {
		got = append(got, dataset.Name(vertex))
	}
	slices.Sort(got)
	if want = slices.Sorted(slices.Values(want)); !slices.Equal(got, want) {
		t.Errorf("nodes = %q, want %q", got, want)
	}
}

func edge(from, label, to string) adapter.Edge { return adapter.Edge{From: from, Label: label, To: to} }

func ofTypes(edges []adapter.Edge, types ...string) []adapter.Edge {
	return slices.DeleteFunc(slices.Clone(edges), func(e adapter.Edge) bool { return !slices.Contains(types, e.Label) })
}
