package integration

import (
	"math/rand/v2"
	"path/filepath"
	"strings"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/sparql"
)

func TestADatabaseIsExportedAsATableThatLoadsAgain(t *testing.T) {
	db := emptyDatabase(t)
	edges := append(randomEdges(rand.New(rand.NewPCG(1, 2)), 50, 200, "R", "WORKS FOR"),
		edge("a\tb", `say "hi", `, "two\r\nlines"), edge("", "R", " Zoë "), edge("007", "R", "7"))
	db.insert(t, edges)
	db.run(t, "CREATE (:Node {name: 'alone'})", nil)
	for _, c := range []struct {
		name, warning string
		flags         []string
		want          []adapter.Edge
	}{
		{"edges.tsv", "nodes that have no edge: 1", nil, edges},
		{"edges.csv.gz", "lacks the relationships of other types", []string{"--neo4j-types", "R"}, ofTypes(edges, "R")},
	} {
		path := filepath.Join(t.TempDir(), c.name)
		arguments := append([]string{"export", "--neo4j", db.URI(), "--neo4j-key", "name", "-o", path}, c.flags...)
		if _, stderr, status := (command{arguments: arguments, password: db.Password}).run(t); status != 0 || !strings.Contains(stderr, c.warning) {
			t.Fatalf("%s: status %d, %q", c.name, status, stderr)
		}
		dataset, err := adapter.Load(t.Context(), sparql.Files{Paths: []string{path}}, adapter.LoadOptions{})
		if err != nil {
			t.Fatal(err)
		}
		wantEdges(t, dataset, c.want...)
	}
}
