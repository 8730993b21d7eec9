package sparql

import (
	"cmp"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/integration/internal/jvmtest"
	"github.com/lcr-adapter/lcr-adapter/integration/internal/w3ctest"
)

const awkward = "<a href=\"x\">&amp; \\ ]]> \r\n\t é 😀 "

// chain is :c0 to :c40, with a label at each end.
func chain() string {
	data := fmt.Sprintf("PREFIX : <urn:x:> :c40 :label %q@en-gb . :c0 :label 7 .\n", awkward)
	for i := range 40 {
		data += fmt.Sprintf(":c%d :next :c%d .\n", i, i+1)
	}
	return data
}

// A serviceCase is a group in which %s stands for the SERVICE, and the values of ?r that it has.
type serviceCase struct {
	where string
	want  []string
}

func numbered(from, to int) (iris []string) {
	for i := from; i <= to; i++ {
		iris = append(iris, fmt.Sprint("urn:x:c", i))
	}
	return iris
}

func serviceCases() []serviceCase {
	// There are more than RDF4J sends at once, and the long string makes each client POST.
	all, long := "<"+strings.Join(numbered(0, 40), "> <")+">", strings.Repeat("x", 5000)
	return []serviceCase{
		{`%s { :c37 :next+ ?r }`, numbered(38, 40)},
		{`VALUES ?r { ` + all + ` :absent } %s { ?r :next+ :c20 }`, numbered(0, 19)},
		{`VALUES ?s { :c38 :c39 } %s { ?s :next* ?r }`, append(numbered(38, 40), numbered(39, 40)...)},
		{`VALUES (?s ?t) { (:c39 UNDEF) (UNDEF :c1) } %s { ?s :next+ ?t . ?t :next? ?r }`, []string{"urn:x:c1", "urn:x:c2", "urn:x:c40"}},
		{`BIND("yes" AS ?r) %s { :c0 :next* :c40 }`, []string{"yes"}},
		{`BIND("no" AS ?r) %s { :c40 :next+ :c0 }`, nil},
		{`%s { :c5 (:next|^:next)*/:label ?r }`, []string{"7", awkward}},
		{`%s { :c0 (:next/:next)+ ?r FILTER(?r IN (:c3, :c4) && STR(?r) != "` + long + `") }`, numbered(4, 4)},
		{`%s { SELECT (COUNT(*) AS ?r) { :c0 :next+ ?x } }`, []string{"40"}},
		{`VALUES ?r { :c0 :c1 } OPTIONAL { %s { ?r :label ?l } } FILTER(!BOUND(?l))`, numbered(1, 1)},
	}
}

// testClient has a client run each case, and return its results as JSON.
func testClient(t *testing.T, run func(queries []string) []string) {
	url := serve(t, start(t, "turtle", chain(), adapter.Options{}))
	var queries []string
	for _, c := range serviceCases() {
		queries = append(queries, "PREFIX : <urn:x:> SELECT ?r { "+fmt.Sprintf(c.where, "SERVICE <"+url+">")+" }")
	}
	for i, document := range run(queries) {
		results, err := w3ctest.ParseResults([]byte(document))
		var got []string
		for _, row := range results.Rows {
			got = append(got, row["r"].Value)
		}
		if want := sorted(serviceCases()[i].want); err != nil || !slices.Equal(sorted(got), want) {
			t.Errorf("%.300s\n got %q, %v\nwant %q", queries[i], got, err, want)
		}
	}
}

func TestServiceOfJena(t *testing.T) {
	jena := jenaWith(t, "")
	testClient(t, func(queries []string) (documents []string) {
		for _, query := range queries {
			documents = append(documents, ask(t, jena, query, "application/sparql-results+json"))
		}
		return documents
	})
}

// program is a client that takes the names of query files.
func program(t *testing.T, name string, arguments ...string) func([]string) []string {
	return func(queries []string) (documents []string) {
		var files []string
		for _, query := range queries {
			files = append(files, write(t, "query.rq", query))
		}
		cmd := exec.CommandContext(t.Context(), name, append(arguments, files...)...)
		cmd.Env = append(os.Environ(), "NO_PROXY=127.0.0.1", "no_proxy=127.0.0.1")
		if output, err := cmd.CombinedOutput(); err != nil {
			t.Fatalf("%v\n%s", err, output)
		}
		for _, file := range files {
			document, err := os.ReadFile(file + ".json")
			if err != nil {
				t.Fatal(err)
			}
			documents = append(documents, string(document))
		}
		return documents
	}
}

func TestServiceOfRDF4J(t *testing.T) {
	jars := jvmtest.Need(t, func() (string, error) {
		if err := jvmtest.CheckJava(t.Context(), "java"); err != nil {
			return "", err
		}
		return jvmtest.ClassPath(t.Context(), "integration/internal/rdf4jtest", "jars.txt")
	})
	testClient(t, program(t, "java", "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-XX:-UsePerfData", "-cp", jars, "testdata/Client.java"))
}

func TestServiceOfOxigraph(t *testing.T) {
	python := cmp.Or(os.Getenv("LCR_TEST_PYTHON"), "python3")
	if err := exec.CommandContext(t.Context(), python, "-c", "import pyoxigraph").Run(); err != nil && os.Getenv("CI") == "" {
		t.Skipf("set LCR_TEST_PYTHON to a Python that has pyoxigraph: %s: %v", python, err)
	}
	testClient(t, program(t, python, "testdata/client.py"))
}

// These are the shapes that engines send with options, or that no engine here sends.
func TestServiceShapes(t *testing.T) {
	url := serve(t, start(t, "turtle", chain(), adapter.Options{}))
	for name, c := range map[string][2]string{
		"no variable left":       {`SELECT * WHERE { :c0 (:next)* :c9 }`, "\n\n"},
		"no variable and no row": {`SELECT * WHERE { :c9 (:next)* :c0 }`, "\n"},
		"Jena in bulk": {
			`SELECT * WHERE { { { :c39 (:next)+ ?o BIND(0 AS ?__idx__) } UNION { { SELECT * WHERE { :c38 (:next)+ ?o } ORDER BY ?o LIMIT 1 } BIND(1 AS ?__idx__) } }
				UNION { BIND(1000000000 AS ?__idx__) } } ORDER BY ASC(?__idx__)`,
			"?o\t?__idx__\n<urn:x:c40>\t0\n<urn:x:c39>\t1\n\t1000000000\n",
		},
		"RDF4J with a sub-select": {
			`SELECT ?s ?n ?__rowIdx WHERE { VALUES (?__rowIdx ?s) { ("0" :c38) ("1" :absent) } { SELECT ?s (COUNT(?o) AS ?n) { ?s :next+ ?o } GROUP BY ?s } }`,
			"?s\t?n\t?__rowIdx\n<urn:x:c38>\t2\t\"0\"\n",
		},
		"redundant parentheses": {`SELECT * WHERE { :c39 (((:next) | ^(:none)))+ ?o . }`, "?o\n<urn:x:c40>\n"},
		"QLever":                {`SELECT ?s ?o { ?s :next+ ?o . VALUES (?s) { (:c39) } . }`, "?s\t?o\n<urn:x:c39>\t<urn:x:c40>\n"},
		"VALUES after the end":  {`SELECT ?s ?o { ?s :next+ ?o } VALUES ?s { :c39 }`, "?s\t?o\n<urn:x:c39>\t<urn:x:c40>\n"},
	} {
		if got := ask(t, url, c[0], tsv); got != c[1] {
			t.Errorf("%s: got %q, want %q", name, got, c[1])
		}
	}
}
