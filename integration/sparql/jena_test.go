package sparql

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/integration/internal/fusekitest"
	"github.com/lcr-adapter/lcr-adapter/integration/internal/jvmtest"
	"github.com/lcr-adapter/lcr-adapter/integration/internal/sidecartest"
)

var startJena = sync.OnceValues(func() (*fusekitest.Server, error) {
	server, err := fusekitest.Start(context.Background(), fusekitest.Options{Config: fusekitest.Service("ds", fusekitest.InMemory)})
	if err == nil {
		sidecartest.AfterAll(server.Close)
	}
	return server, err
})

// jenaWith returns the URL of a plain Jena that has only the given triples.
func jenaWith(t *testing.T, triples string) string {
	t.Helper()
	url := jvmtest.Need(t, startJena).URL("/ds")
	update(t, url, "CLEAR ALL; INSERT DATA { "+triples+" }")
	return url
}

func update(t *testing.T, url, text string) {
	t.Helper()
	if got := send(t, http.MethodPost, url, "application/sparql-update", "*/*", text); got.status >= http.StatusMultipleChoices {
		t.Fatalf("%s\nstatus %d: %s", text, got.status, got.body)
	}
}

func postChange(t *testing.T, sidecar *sidecartest.Server, change adapter.Change) {
	t.Helper()
	lists := map[string][][3]string{}
	for name, edges := range map[string][]adapter.Edge{"add": change.Add, "remove": change.Remove} {
		for _, edge := range edges {
			lists[name] = append(lists[name], [3]string{edge.From, edge.Label, edge.To})
		}
	}
	body, _ := json.Marshal(lists)
	if got := send(t, http.MethodPost, sidecar.URL("/v1/changes"), "application/json", "*/*", string(body)); got.status != http.StatusOK {
		t.Fatalf("%s\nstatus %d: %s", body, got.status, got.body)
	}
}

// The sidecar gets each graph as a change to the last: two in three replace all of it, and the rest a part.
// Jena gets a batch of them as named graphs, since its requests take most of the time.
func TestPathsEqualJena(t *testing.T) {
	const batch = 40
	jena := jenaWith(t, "")
	sidecar := sidecartest.Start(t, nil, "--data", write(t, "empty.ttl", ""), "--writable")
	data, rows := setting{active: graph{}}, 0
	for first := 0; first < effort(3000); first += batch {
		var graphs, patterns []string
		got, want := make([][]string, batch), make([][]string, batch)
		for i := range batch {
			d := draw(first + i)
			d.standard = true
			postChange(t, sidecar, d.change(data, []int{1, 1, 4}[i%3]))
			where := d.pathsOver(data.active)
			got[i] = rowsOf(ask(t, sidecar.URL("/sparql"), "SELECT ?a ?b ?c { "+where+" }", tsv))
			graphs = append(graphs, fmt.Sprintf("GRAPH <urn:g:%d> {\n%s}", i, turtle(data.active.edges())))
			patterns = append(patterns, fmt.Sprintf("{ GRAPH <urn:g:%d> { %s } BIND(%[1]d AS ?i) }", i, where))
		}
		update(t, jena, "DROP ALL; INSERT DATA { "+strings.Join(graphs, " ")+" }")
		for _, row := range rowsOf(ask(t, jena, "SELECT ?i ?a ?b ?c { "+strings.Join(patterns, " UNION ")+" }", tsv)) {
			number, terms, _ := strings.Cut(row, "\t")
			i, _ := strconv.Atoi(number)
			want[i], rows = append(want[i], terms), rows+1
		}
		for i := range batch {
			if !slices.Equal(sorted(got[i]), sorted(want[i])) {
				t.Errorf("seed %d: %s\n%s\n got %q\nJena %q", first+i, graphs[i], patterns[i], sorted(got[i]), sorted(want[i]))
			}
		}
	}
	if t.Logf("%d rows", rows); rows < effort(3000) {
		t.Error("too few rows were compared to prove much")
	}
}

var mayInvertSequence = regexp.MustCompile(`\^\(.*/`)

// pathsOver keeps clear of the departures below. So its constants are nodes, and an inverted sequence has a fixed end.
func (d *drawer) pathsOver(g graph) (where string) {
	nodes := sorted(g.nodes())
	add := func(depth int, subject, object string) {
		p := d.path(1 + d.IntN(depth))
		fixed := d.IntN(8)
		if fixed > 4 && mayInvertSequence.MatchString(p.text) {
			fixed = d.IntN(4)
		}
		if fixed < 2 || fixed == 4 {
			subject = d.pick(nodes...)
		}
		if 2 <= fixed && fixed <= 4 {
			object = d.pick(nodes...)
		}
		where += triple(subject, p, object).text + " "
	}
	if add(3, "?a", d.pick("?a", "?b", "?b", "?b")); d.IntN(4) == 0 {
		add(2, "?b", d.pick("?a", "?c"))
	}
	return where
}

func TestWhereJenaDepartsFromTheStandard(t *testing.T) {
	const data = `<urn:a> <urn:p> <urn:b>, 01 . <urn:b> <urn:q> <urn:c> .`
	jena, ours := jenaWith(t, data), serve(t, start(t, "turtle", data, adapter.Options{}))
	for _, c := range []struct {
		why, where     string
		standard, jena int
	}{
		{"the middle of a sequence is a variable", `<urn:absent> <urn:p>*/<urn:p>* ?x`, 0, 1},
		{"so it is inside a closure", `<urn:absent> (<urn:p>*/<urn:p>*)+ ?x`, 0, 1},
		{"a variable matches only nodes", `VALUES ?x { <urn:absent> } ?x <urn:p>* ?y`, 0, 1},
		{"the ends of a path are terms, not values", `<urn:a> <urn:p>+ 1`, 0, 1},
		{"an inverted sequence starts at the objects of its last step", `?x (^(<urn:p>/<urn:q>))+ ?y`, 1, 0},
	} {
		query := "SELECT * { " + c.where + " }"
		got := fmt.Sprint(len(rowsOf(ask(t, ours, query, tsv))), len(rowsOf(ask(t, jena, query, tsv))))
		if want := fmt.Sprint(c.standard, c.jena); got != want {
			t.Errorf("%s: %s has the solutions %s here and in Jena, want %s", c.why, query, got, want)
		}
	}
}

func TestExpressionsEqualJena(t *testing.T) {
	const terms = `<urn:a> <urn:b> "" "a" "A" "a\"b" "a#" "é" "a"@en "a"@en-gb "b"@en 0 1 01 -1 1.0 1.5 1e0 "1"^^xsd:byte "0.1"^^xsd:float 0.1e0
		9007199254740993 9007199254740992 "INF"^^xsd:double true false "1"^^xsd:boolean "x"^^<urn:type> "y"^^<urn:type>
		"2020-01-01T00:00:00Z"^^xsd:dateTime "2020-01-01T01:00:00+01:00"^^xsd:dateTime "2020-01-01T00:00:00.5Z"^^xsd:dateTime`
	jena, ours := jenaWith(t, ""), serve(t, start(t, "turtle", "", adapter.Options{}))
	for _, expression := range []string{
		"?x = ?y", "?x != ?y", "sameTerm(?x, ?y)", "?x IN (?y, 1)", "?x NOT IN (?y)", "?x && ?y", "?x || !?y",
		"isNumeric(?x) && isNumeric(?y) && ?x < ?y", "DATATYPE(?x) = DATATYPE(?y) && LANG(?x) = '' && DATATYPE(?x) != <urn:type> && ?x >= ?y",
		"STR(?x) <= STR(?y)", "isIRI(?x) || isLiteral(?y)", "LANGMATCHES(LANG(?x), LANG(?y)) && LANGMATCHES(LANG(?y), '*')",
	} {
		numbered := ""
		for i, term := range strings.Fields(terms) {
			numbered += fmt.Sprintf("(%d %s) ", i, term)
		}
		query := fmt.Sprintf("PREFIX xsd: <http://www.w3.org/2001/XMLSchema#> SELECT ?i ?j ?z { VALUES (?i ?x) { %s } VALUES (?j ?y) { %[1]s } BIND(%s AS ?z) } ORDER BY ?i ?j", numbered, expression)
		got, want := rowsOf(ask(t, ours, query, "text/csv")), rowsOf(ask(t, jena, query, "text/csv"))
		if len(got) != len(want) {
			t.Fatalf("%s: %d rows, and Jena has %d", expression, len(got), len(want))
		}
		for i, list := 0, strings.Fields(terms); i < len(got); i++ {
			if got[i] != want[i] {
				t.Errorf("%s of %s and %s: got %q, and Jena %q", expression, list[i/len(list)], list[i%len(list)], got[i], want[i])
			}
		}
	}
}
