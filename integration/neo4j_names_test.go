package integration

import (
	"slices"
	"strings"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/adapter"
)

func TestEmptyDatabase(t *testing.T) {
	db := emptyDatabase(t)
	wantNodes(t, load(t, db.source("")))
	wantNodes(t, load(t, db.source("name", "KNOWS")))
}

func TestElementIDsNameNodes(t *testing.T) {
	db := emptyDatabase(t)
	row := db.run(t, `CREATE (a)-[:R]->(b), (a)-[:R]->(b), (a)-[:S]->(b), (b)-[:R]->(b), (alone)
		RETURN elementId(a), elementId(b), elementId(alone)`, nil)[0]
	a, b, alone := row[0].(string), row[1].(string), row[2].(string)
	dataset := load(t, db.source(""))
	wantNodes(t, dataset, a, b, alone)
	wantEdges(t, dataset, edge(a, "R", b), edge(a, "S", b), edge(b, "R", b))
}

func TestKeysNameNodes(t *testing.T) {
	db := emptyDatabase(t)
	db.run(t, `CREATE ({id: ' Zoë <1> '})-[:R]->({id: -9223372036854775807})-[:R]->({id: '007'})-[:R]->({id: 7}),
		({id: 'alone'}), (:NoKey), ({id: 1.5})`, nil)
	dataset := load(t, db.source("id"))
	wantNodes(t, dataset, " Zoë <1> ", "-9223372036854775807", "007", "7", "alone")
	wantEdges(t, dataset,
		edge(" Zoë <1> ", "R", "-9223372036854775807"), edge("-9223372036854775807", "R", "007"), edge("007", "R", "7"))
	if _, known, err := dataset.Vertex(" Zoë <1> "); !known || err != nil {
		t.Errorf("a key is not found as typed: %v", err)
	}
}

func TestBadKeysAreRefused(t *testing.T) {
	for _, test := range []struct{ name, create, cause string }{
		{"missing", "({id: 1})-[:R]->(:Bad)", `has no property "id"`},
		{"float", "(:Bad {id: 1.5})-[:R]->({id: 1})", "is a float"},
		{"boolean", "(:Bad {id: true})-[:R]->({id: 1})", "is a boolean"},
		{"list", "(:Bad {id: ['a']})-[:R]->({id: 1})", "is a list"},
		{"date", "(:Bad {id: date('2020-01-01')})-[:R]->({id: 1})", "is a temporal"},
		{"duplicate", "(:Bad {id: 'x'})-[:R]->({id: 'y'})-[:R]->(:Bad {id: 'x'})", `duplicate key`},
		{"duplicate across types", "(:Bad {id: 7})-[:R]->(:Bad {id: '7'})", `both have "7" in property "id"`},
		{"duplicate in an isolated node", "(:Bad {id: 'x'})-[:R]->({id: 'y'}), (:Bad {id: 'x'})", `both have "x"`},
	} {
		t.Run(test.name, func(t *testing.T) {
			db := emptyDatabase(t)
			db.run(t, "CREATE "+test.create, nil)
			culprits := db.column(t, "MATCH (n:Bad) RETURN elementId(n) + ' (:Bad)'", nil)
			wantRefusal(t, db.source("id"), append(culprits, test.cause)...)
		})
	}
}

func TestTypesLimitTheNodesThatNeedKeys(t *testing.T) {
	db := emptyDatabase(t)
	db.run(t, `CREATE (ann:Person {id: 1})-[:KNOWS]->(:Person {id: 2}),
		(ann)-[:BOUGHT]->(:Product {id: 1})-[:IN]->(:Shelf), (:Person {id: 3})`, nil)
	var warnings []string
	dataset, err := adapter.Load(t.Context(), db.source("id", "KNOWS", "KNOWS", "knows"), adapter.LoadOptions{
		Warn: func(message string) { warnings = append(warnings, message) },
	})
	if err != nil {
		t.Fatal(err)
	}
	wantNodes(t, dataset, "1", "2")
	wantEdges(t, dataset, edge("1", "KNOWS", "2"))
	if !slices.Equal(warnings, []string{`Neo4j has no relationship of type "knows"`}) {
		t.Errorf("warnings = %q", warnings)
	}
	wantRefusal(t, db.source("id", "KNOWS", "BOUGHT"), "duplicate key", "(:Person)", "(:Product)")
}

func TestTypesWithoutTheTypeIndex(t *testing.T) {
	db := emptyDatabase(t)
	index := db.column(t, "SHOW LOOKUP INDEXES YIELD name, entityType WHERE entityType = 'RELATIONSHIP' RETURN name", nil)[0]
	db.run(t, "DROP INDEX $name", map[string]any{"name": index})
	defer db.run(t, "CREATE LOOKUP INDEX FOR ()-[r]-() ON EACH type(r)", nil)
	edges := []adapter.Edge{edge("a", "A", "b"), edge("b", "B", "c"), edge("c", "C", "a")}
	db.insert(t, edges)
	wantEdges(t, load(t, db.source("name", "A", "C")), ofTypes(edges, "A", "C")...)
}

func TestTypeAndPropertyNamesStayText(t *testing.T) {
	names := []string{
		"WORKS FOR", "a|b", "a", "$types", "größe→", "it's \"so\"", "// note", "two\nlines",
		"`", "a`b", "a``b", `a\u0060b`, `a\u005Cu0060b`, `\u0061`, `ends\`, "a`|`WORKS FOR",
	}
	db := emptyDatabase(t)
	var all []adapter.Edge
	for _, name := range names {
		// Relationships of another type between the two make their ids far apart.
		db.run(t, `CREATE (a)-[:$($name)]->(b) SET a[$name] = 'from', b[$name] = 'to'
			FOREACH (i IN range(1, 40) | CREATE (a)-[:OTHER]->(b))
			CREATE (b)-[:$($name)]->(a)`, map[string]any{"name": name})
		all = append(all, edge("from", name, "to"), edge("to", name, "from"))
	}
	for _, name := range names {
		dataset := load(t, db.source(name, name))
		wantEdges(t, dataset, ofTypes(all, name)...)
		path, unknown, err := dataset.Path("`" + strings.ReplaceAll(name, "`", "``") + "`+")
		if err != nil || len(unknown) > 0 || len(path.Forward.Labels) != 1 {
			t.Errorf("a path over %q: %+v, unknown labels %q, error %v", name, path, unknown, err)
		}
	}
	if got := load(t, db.source("", names...)).Edges(); got != len(all) {
		t.Errorf("all types together give %d edges, want %d", got, len(all))
	}
}
