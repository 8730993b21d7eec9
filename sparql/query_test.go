package sparql

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/core"
)

// hierarchy is a tree in which :cN is under :c(N/4), and has the one instance :iN.
func hierarchy(classes int) string {
	var text strings.Builder
	text.WriteString("PREFIX : <urn:x:> :c0 :label 'top' .\n")
	for i := 1; i < classes; i++ {
		fmt.Fprintf(&text, ":c%d :sub :c%d . :i%[1]d a :c%[1]d .\n", i, i/4)
	}
	return text.String()
}

func startService(t testing.TB, files Files, text string, options adapter.Options) *adapter.Service {
	t.Helper()
	files.Paths, files.Stdin, files.Format = []string{"-"}, strings.NewReader(text), "trig"
	service := adapter.Start(files, options)
	t.Cleanup(service.Close)
	if err := service.WaitIndexed(t.Context()); err != nil {
		t.Fatal(err)
	}
	return service
}

// runQuery leaves out the namespace, and gives an error in place of the output.
func runQuery(t *testing.T, service *adapter.Service, query Query) string {
	var out strings.Builder
	if _, err := query.Run(t.Context(), service, &out); err != nil {
		return err.Error()
	}
	return strings.NewReplacer("<urn:x:", ":", "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>", "a", ">", "").Replace(out.String())
}

func TestPlans(t *testing.T) {
	service := startService(t, Files{}, hierarchy(1000), adapter.Options{Engine: core.Options{Index: core.Views}, Precompute: []string{":sub*", "(:sub/:sub)+", ":sub+/:label"}})
	for query, want := range map[string]string{
		"ASK { :c999 :sub* :c0 }": `closure :c999 :sub* :c0: both ends fixed, by the index
solutions: 1
tier: view
`,
		"SELECT ?x { ?x a/:sub* :c100 }": `closure _:1 :sub* :c100: from the object, by the index
edges ?x a _:1: from the object
solutions: 5
tier: view
`,
		"SELECT ?x { ?x :sub* :c0; :label ?l }": `edges ?x :label ?l: both ends free
closure ?x :sub* :c0: both ends fixed, by the index
solutions: 1
tier: view
`,
		"ASK { :i999 a/:sub* :c0 }": `edges :i999 a _:0: from the subject
closure _:0 :sub* :c0: both ends fixed, by the index
solutions: 1
tier: view
`,
		"SELECT (COUNT(?x) AS ?n) { ?x :sub+ :c0 }": `count
  closure ?x :sub+ :c0: from the object, counted without listing, by the index
bind ?n to _:0
solutions: 1
tier: view
`,
		"SELECT DISTINCT ?o { ?s :sub+ ?o FILTER(?s IN (:c16, :c17)) }": `distinct ?o: one walk from all sources
  values ?s: 2 given
  closure ?s :sub+ ?o: from the subject, by the index
solutions: 3
tier: view
`,
		"SELECT (COUNT(DISTINCT ?x) AS ?n) { ?x :sub+/:label 'top' }": `count
  distinct ?x: one walk from all sources
    sequence ?x (:sub+/:label) "top": from the object, counted without listing, as one regular path
bind ?n to _:0
solutions: 1
tier: view
`,
		"SELECT * { ?s (:sub/:sub)+ ?o } LIMIT 2 VALUES ?o { :c1 }": `limit 2, offset 0
  values ?o: 1 given
  closure ?s (:sub/:sub)+ ?o: from the object, as a regular path
solutions: 2
tier: view
`,
	} {
		if got := runQuery(t, service, Query{Text: query, Explain: true}); got != want {
			t.Errorf("%s:\n%swant\n%s", query, got, want)
		}
	}
}

func TestAnswers(t *testing.T) {
	service := startService(t, Files{}, hierarchy(9)+":l :list (1 2) . :g { :c1 :in :c2 }", adapter.Options{})
	for query, want := range map[string]string{
		"SELECT * { [ :list (?a ?b) ] }":                                                                                     "?a\t?b\n1\t2\n",
		"SELECT * { :l :list/rdf:rest*/rdf:first ?x } ORDER BY DESC(?x)":                                                     "?x\n2\n1\n",
		"SELECT ?o { ?s :sub ?o } GROUP BY ?o HAVING (COUNT(*) < 4) ORDER BY COUNT(?s)":                                      "?o\n:c2\n:c0\n",
		"SELECT ?k (COUNT(*) AS ?n) { :c0 ?p ?o } GROUP BY (isLiteral(?o) AS ?k) STR(?p)":                                    "?k\t?n\n\"true\"^^<http://www.w3.org/2001/XMLSchema#boolean\t1\n",
		"SELECT (COUNT(*) AS ?n) (COUNT(DISTINCT *) AS ?d) { ?s :sub/^:sub [] }":                                             "?n\t?d\n26\t8\n",
		"SELECT (COUNT(*) AS ?n) { ?s :none ?o }":                                                                            "?n\n0\n",
		"SELECT REDUCED ?g { GRAPH ?g { :absent :in* ?x } }":                                                                 "?g\n:g\n",
		"SELECT * { ?x ^:label* :c0 } ORDER BY STR(?x) LIMIT 99999999999999999999 OFFSET 0":                                  "?x\n\"top\"\n:c0\n",
		"SELECT (COUNT(*) AS ?n) { :c8 :sub* ?a . ?a :sub* ?b . ?b :sub* ?c . ?c :sub* ?d . ?d :sub* ?e FILTER(BOUND(?e)) }": "?n\n21\n",
		"ASK { ?s (:sub" + strings.Repeat("/:sub", 256) + ")+ ?o }":                                                          "false\n",
		"ASK { ?s :sub{1001} ?o }":                                                                                           "too large: the path has more than 1000 steps once its repetitions are written out, in <urn:x:sub>{1001}",
		"SELECT ?x { :c5 (:sub|:sub){ 1 , 2 }?x } ORDER BY ?x":                                                               "?x\n:c0\n:c1\n",
		"SELECT ?x { :c5 (:sub|:sub){1} ?x }":                                                                                "?x\n:c1\n",
		"SELECT ?x { :absent :sub{0,2} ?x }":                                                                                 "?x\n:absent\n",
	} {
		if got := runQuery(t, service, Query{Text: query}); got != want {
			t.Errorf("%s: got %q, want %q", query, got, want)
		}
	}
}

// relationships is a source whose names are no RDF terms.
type relationships struct{}

func (r relationships) Load(_ context.Context, into *adapter.Loader) (adapter.Notation, error) {
	ada, _ := into.Node([]byte("ada"))
	into.Edge(ada, into.Label([]byte("KNOWS")), ada)
	return r, nil
}

func (relationships) Node(text string) (string, error) { return text, nil }

func (relationships) Path(text string) (adapter.Path, error) { return ParseTypePath(text) }

func TestAnotherSourceIsRefused(t *testing.T) {
	service := adapter.Start(relationships{}, adapter.Options{})
	defer service.Close()
	if err := service.WaitReady(t.Context()); err != nil {
		t.Fatal(err)
	}
	if got := runQuery(t, service, Query{Text: "SELECT * { ?s ?p ?o }"}); !strings.Contains(got, "SPARQL needs RDF") {
		t.Errorf("got %q", got)
	}
}

func TestPathRules(t *testing.T) {
	service := startService(t, Files{}, "PREFIX : <urn:x:> :a :p :b . :a :q :b . :b :p 'x' .", adapter.Options{})
	for pattern, want := range map[string]string{
		":z :p* ?o": ":z", "VALUES ?s { :z } ?s :p* ?o": "", ":z :p*/:q* ?o": "", "?o :p* ?o": `:a :b "x"`, "?o :p+ ?o": "",
		":a (:p|:q)/:p ?o": `"x" "x"`, ":a !:r ?o": ":b :b", ":a (:p|:q)+ ?o": `:b "x"`, "'x' ^:p+ ?o": ":a :b",
		"VALUES ?o { :z } FILTER EXISTS { ?o :p* ?o }": ":z",
	} {
		if got := strings.Fields(runQuery(t, service, Query{Text: "SELECT ?o { " + pattern + " } ORDER BY ?o"})); strings.Join(got[1:], " ") != want {
			t.Errorf("%s: got %q, want %s", pattern, got, want)
		}
	}
}

func TestRowsInMemoryAreBounded(t *testing.T) {
	service := startService(t, Files{}, hierarchy(1000), adapter.Options{Limits: adapter.Limits{Results: 100}})
	for query, holder := range map[string]string{
		"SELECT * { ?s :sub* ?o }":                                          "",
		"SELECT DISTINCT ?s { ?s :sub* :c0 }":                               "",
		"SELECT * { ?s :sub ?o } ORDER BY ?s LIMIT 90":                      "",
		"SELECT * { ?s a ?c { SELECT DISTINCT ?c ?o { ?c :sub+ ?o } } }":    "",
		"SELECT DISTINCT * { ?s :sub ?o }":                                  "DISTINCT",
		"SELECT * { ?s :sub ?o } ORDER BY ?s LIMIT 200":                     "ORDER BY",
		"SELECT ?s { ?s :sub ?o } GROUP BY ?s":                              "GROUP BY",
		"SELECT (COUNT(DISTINCT ?s) AS ?n) { ?s :sub ?o }":                  "COUNT(DISTINCT)",
		"SELECT (STR(?s) AS ?t) { ?s :sub ?o }":                             "computed terms",
		"SELECT * { VALUES ?x { 1 2 } { SELECT * { ?s a ?o } LIMIT 500 } }": "a sub-select",
	} {
		_, err := Query{Text: query}.Run(t.Context(), service, new(strings.Builder))
		if holder == "" && err != nil || holder != "" && (!errors.Is(err, adapter.ErrTooLarge) || !strings.Contains(err.Error(), "for "+holder+" (")) {
			t.Errorf("%s: got %v, want a refusal for %q", query, err, holder)
		}
	}
}

// A query is either refused, or has the answer that it has on all the data.
func TestQueriesThatNeedWhatWasLeftOut(t *testing.T) {
	data := hierarchy(9) + ":c1 :label :c2 . :c2 :label 'top' . :g { :c1 :label 'one' }"
	whole := startService(t, Files{}, data, adapter.Options{})
	partial := map[string]*adapter.Service{
		"Files.Predicates": startService(t, Files{Predicates: []string{":sub", "a"}}, data, adapter.Options{}),
		"Files.NoLiterals": startService(t, Files{NoLiterals: true}, data, adapter.Options{Precompute: []string{":sub*/:label"}}),
	}
	const both = "Files.Predicates Files.NoLiterals"
	for where, refusedBy := range map[string]string{
		"?x a/:sub* ?y":                                                    "",
		"?x :sub* ?y . ?x a ?z":                                            "",
		":absent :sub* ?x":                                                 "",
		"?x :sub{2,} ?y":                                                   "",
		"?x :sub{0,2} ?y":                                                  both,
		"{ SELECT DISTINCT ?x { ?x a/:sub* :c1 } }":                        "",
		"{ SELECT DISTINCT ?x { :c5 :sub*/:label ?x } }":                   both,
		"{ SELECT DISTINCT ?x { :c5 :sub*/:label/^:label ?x } }":           both,
		"{ SELECT DISTINCT ?x { 'top' :sub*/a* ?x } }":                     both,
		"{ SELECT DISTINCT ?x { :c5 :sub*/:label ?x FILTER(isIRI(?x)) } }": "Files.Predicates",
		"?x :sub+ ?y":                                                      "",
		"?x :label :c2":                                                    "Files.Predicates",
		"?x :label ?y FILTER(!isLiteral(?y))":                              "Files.Predicates",
		"?x :label/:sub ?y":                                                "Files.Predicates",
		":c5 !:label+ ?y":                                                  "Files.Predicates",
		"?x :label ?y":                                                     both,
		"?x :label 'top'":                                                  both,
		":c1 ?x ?y":                                                        both,
		":c0 (:label|^:label)+ :c2":                                        both,
		"?x :sub* ?y":                                                      both,
		"VALUES ?x { 'top' } ?x :sub? ?y":                                  both,
		"?x a ?y FILTER NOT EXISTS { ?y :label [] }":                       both,
		"?y :sub ?z OPTIONAL { ?x :label ?y }":                             "Files.Predicates",
		"{ :c0 :sub* ?x OPTIONAL { ?x :label ?y } } ?y :sub ?z":            both,
		"GRAPH ?x { :c1 :sub* ?y }":                                        both,
	} {
		query := Query{Text: "SELECT ?x ?y { " + where + " } ORDER BY ?x ?y"}
		for flag, service := range partial {
			got, want := runQuery(t, service, query), runQuery(t, whole, query)
			if strings.Contains(refusedBy, flag) {
				want = "the query needs data that " + flag + " left out: "
				got = got[:min(len(got), len(want))]
			}
			if got != want {
				t.Errorf("%s with %s: got %q, want %q", where, flag, got, want)
			}
		}
	}
}
