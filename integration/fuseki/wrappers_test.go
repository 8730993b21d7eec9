package fuseki

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/integration/internal/fusekitest"
	"github.com/lcr-adapter/lcr-adapter/integration/internal/jvmtest"
	"github.com/lcr-adapter/lcr-adapter/integration/internal/servertest"
	"github.com/lcr-adapter/lcr-adapter/integration/internal/sidecartest"
)

const preamble = `PREFIX : <urn:test:>
PREFIX access: <http://jena.apache.org/access#>
PREFIX text: <http://jena.apache.org/text#>
PREFIX geosparql: <http://jena.apache.org/geosparql#>
:names a text:EntityMap; text:entityField "uri"; text:defaultField "name"; text:map ([ text:field "name"; text:predicate :name ]) .
`

const defaultGraph = "<urn:x-arq:DefaultGraph>"

// guarded begins the name of each service that is under access control.
const guarded = "guarded-"

// visible has the graphs that each user may see.
var visible = map[string][]string{"ann": {":g", ":h", ":k", defaultGraph}, "bob": {":g", ":k"}, "cy": {":h", defaultGraph}, "dan": nil}

// A stack makes the datasets of a configuration, each around the one that it is given.
type stack struct {
	*testing.T
	folder string
}

func (s stack) write(name, content string) string {
	path := filepath.Join(s.folder, name)
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		s.Fatal(err)
	}
	return path
}

func (s stack) lcr(dataset string) string {
	return fusekitest.WithSidecar(dataset, sidecartest.Binary(s.T), "lcr:headStartMicros 0")
}

func (stack) access(dataset string) string {
	registry := "a access:SecurityRegistry"
	for user, graphs := range visible {
		registry += fmt.Sprintf("; access:entry (%q %s)", user, strings.Join(graphs, " "))
	}
	return fmt.Sprintf("[ a access:AccessControlledDataset; access:registry [ %s ]; access:dataset %s ]", registry, dataset)
}

func (stack) text(dataset string) string {
	return fmt.Sprintf(`[ a text:TextDataset; text:dataset %s; text:index [ a text:TextIndexLucene; text:directory "mem"; text:entityMap :names ] ]`, dataset)
}

func (stack) geo(dataset string) string {
	return fmt.Sprintf("[ a geosparql:GeosparqlDataset; geosparql:inference false; geosparql:dataset %s ]", dataset)
}

func (s stack) rdfs(dataset string) string {
	schema := s.write("schema.nt", "<urn:test:q> <http://www.w3.org/2000/01/rdf-schema#subPropertyOf> <urn:test:p> .")
	return fmt.Sprintf("[ a ja:DatasetRDFS; ja:rdfsSchema %q; ja:dataset %s ]", schema, dataset)
}

func unionOf(folder string) string {
	return strings.Replace(fusekitest.TDB2(folder), "]", "; tdb2:unionDefaultGraph true ]", 1)
}

func (s stack) options(newest bool, config string) fusekitest.Options {
	passwords := ""
	for user := range visible {
		passwords += user + ": password-of-" + user + "\n"
	}
	server := fmt.Sprintf("[] a fuseki:Server; fuseki:auth \"basic\"; fuseki:passwd %q .\n", s.write("passwords", passwords))
	wrappers := jvmtest.Need(s.T, func() (string, error) { return fusekitest.WrapperJars(s.Context(), newest) })
	return fusekitest.Options{Config: preamble + server + config, Jars: []string{jar(s.T), wrappers}, Newest: newest}
}

// A quad is an edge over :p.
type quad struct{ graph, from, to string }

func randomQuads() (quads []quad, trig string) {
	const nodes = 10
	random := rand.New(rand.NewPCG(2, 2))
	for _, graph := range visible["ann"] {
		for range nodes * 2 / 3 {
			quads = append(quads, quad{graph, fmt.Sprint("n", random.IntN(nodes)), fmt.Sprint("n", random.IntN(nodes))})
		}
	}
	// Only those who see :h get from :a to :c and :d.
	quads = append(quads, quad{":g", "a", "b"}, quad{":h", "b", "c"}, quad{":k", "c", "d"}, quad{":k", "b", "n0"}, quad{defaultGraph, "a", "n1"})
	for _, q := range quads {
		trig += fmt.Sprintf("%s { :%s :p :%s }\n", strings.TrimPrefix(q.graph, defaultGraph), q.from, q.to)
	}
	return quads, trig
}

// reached returns the sorted nodes at the end of one or more edges of these graphs.
func reached(quads []quad, graphs []string, from string) []string {
	found := map[string]bool{}
	for range quads {
		for _, q := range quads {
			if slices.Contains(graphs, q.graph) && (q.from == from || found[q.from]) {
				found[q.to] = true
			}
		}
	}
	return slices.Sorted(maps.Keys(found))
}

// wrappers returns the services with other wrappers around the module, and their test.
func (s stack) wrappers(newest bool) (config string, test func(*testing.T, *fusekitest.Server)) {
	quads, trig := randomQuads()
	data := s.write("data.trig", prefixes+trig)
	// Access control refuses writes, so another service writes to the same database.
	const unionContext = `ja:context [ ja:cxtName "tdb2:unionDefaultGraph"; ja:cxtValue true ]`
	controlled := map[string]string{
		"memory":           s.access(s.lcr(fusekitest.InMemoryOf(data))),
		"tdb2":             s.access(s.lcr(fusekitest.TDB2("a"))),
		"union":            s.access(s.lcr(unionOf("b"))),
		"union-with-text":  s.access(s.text(s.lcr(unionOf("b")))),
		"union-by-context": s.access(fusekitest.WithSidecar(fusekitest.TDB2("a"), sidecartest.Binary(s.T), unionContext)),
		"plain-memory":     s.access(fusekitest.InMemoryOf(data)),
	}
	config = fusekitest.Service("a", fusekitest.TDB2("a")) + fusekitest.Service("b", unionOf("b"))
	for name, dataset := range controlled {
		config += fmt.Sprintf("[] a fuseki:Service; fuseki:name %q; fuseki:allowedUsers \"*\"; fuseki:endpoint [ fuseki:operation fuseki:query ]; fuseki:dataset %s .\n", guarded+name, dataset)
	}
	twins := map[string][2]string{
		"text": {s.text(s.lcr(unionOf("c"))), s.text(unionOf("d"))},
		"rdfs": {s.rdfs(s.lcr(fusekitest.TDB2("g"))), s.rdfs(fusekitest.TDB2("h"))},
	}
	if !newest {
		twins["geo"] = [2]string{s.geo(s.lcr(fusekitest.TDB2("e"))), s.geo(fusekitest.TDB2("f"))}
		twins["geo-inside"] = [2]string{s.lcr(s.geo(fusekitest.InMemory)), s.geo(fusekitest.InMemory)}
	}
	return config + twinServices(twins), func(t *testing.T, server *fusekitest.Server) {
		for _, service := range []string{"/a", "/b"} {
			if _, err := server.Send(t.Context(), http.MethodPost, service, "application/trig", "*/*", strings.NewReader(prefixes+trig)); err != nil {
				t.Fatal(err)
			}
		}
		for name := range controlled {
			t.Run("access control over "+name, func(t *testing.T) {
				for user := range visible {
					pair{t, server, name}.seeOnlyVisibleGraphs(user, quads)
				}
			})
		}
		for name := range twins {
			t.Run(name, func(t *testing.T) { pair{t, server, name}.agreeUnderWrapper() })
		}
	}
}

func (p pair) seeOnlyVisibleGraphs(user string, quads []quad) {
	only := func(graphs ...string) []string {
		return slices.DeleteFunc(graphs, func(graph string) bool { return !slices.Contains(visible[user], graph) })
	}
	named, unnamed := only(":g", ":h", ":k"), only(defaultGraph)
	if strings.HasPrefix(p.name, "union") {
		unnamed = named
	}
	// With or without the module, Fuseki hides the graph that FROM makes from a user who may not see the default graph.
	merged := func(graphs []string) []string {
		if len(only(defaultGraph)) == 0 {
			return nil
		}
		return graphs
	}
	check := func(query string, want []string) {
		address := strings.Replace(p.server.URL("/"+guarded+p.name), "//", "//"+user+":password-of-"+user+"@", 1)
		reply, err := servertest.Send(p.Context(), http.DefaultClient, http.MethodPost, address, "application/sparql-query", "text/csv", strings.NewReader(prefixes+query))
		if err != nil {
			p.Fatal(err)
		}
		got := slices.Sorted(slices.Values(strings.Fields(strings.ReplaceAll(string(reply), "urn:test:", ""))[1:]))
		if !slices.Equal(got, want) {
			p.Errorf("%s: %s gives %q, want %q", user, query, got, want)
		}
	}
	for _, from := range []string{"a", "n0", "n1"} {
		path := "{ :" + from + " :p+ ?x }"
		check("SELECT ?x "+path, reached(quads, unnamed, from))
		check("SELECT DISTINCT ?x { :"+from+" :p ?y . ?y :p* ?x }", reached(quads, unnamed, from))
		check("SELECT DISTINCT ?x { :"+from+" :p/:p* ?x }", reached(quads, unnamed, from))
		check("SELECT DISTINCT ?x { GRAPH :h { :"+from+" :p*/:p ?x } }", reached(quads, only(":h"), from))
		check("SELECT ?x { ?y :p+ ?x FILTER (?y = :"+from+") }", reached(quads, unnamed, from))
		check("SELECT ?x { GRAPH :h "+path+" }", reached(quads, only(":h"), from))
		check("SELECT ?x { GRAPH <urn:x-arq:UnionGraph> "+path+" }", reached(quads, named, from))
		check("SELECT ?x { GRAPH "+defaultGraph+path+" }", reached(quads, only(defaultGraph), from))
		check("SELECT ?x FROM NAMED :h { GRAPH ?g "+path+" }", reached(quads, only(":h"), from))
		check("SELECT ?x FROM :g FROM :h "+path, reached(quads, merged(only(":g", ":h")), from))
		check("SELECT ?x FROM <urn:x-arq:UnionGraph> "+path, reached(quads, merged(named), from))
		var inEach []string
		for _, graph := range named {
			inEach = append(inEach, reached(quads, []string{graph}, from)...)
		}
		check("SELECT ?x { GRAPH ?g "+path+" }", slices.Sorted(slices.Values(inEach)))
	}
}

func (p pair) agreeUnderWrapper() {
	p.write(http.MethodPost, "", "application/trig", `:g { :a :p :b . :b :p :c . :c :q :d . :a :name "first one" }`)
	if p.name == "rdfs" {
		// The sidecar lacks the inferred edge from :c to :d.
		for _, service := range []string{p.name, p.name + "-plain"} {
			for _, pattern := range []string{"GRAPH :g { :a :p+ ?x }", "SELECT DISTINCT ?x { GRAPH :g { :a :p/:p* ?x } }"} {
				if got := p.values(service, pattern); !slices.Equal(got, []string{"b", "c", "d"}) {
					p.Errorf("%s: %s gives %q", service, pattern, got)
				}
			}
		}
		return
	}
	p.require("", "GRAPH :g { :a :p+ ?x }", "b", "c")
	p.write(http.MethodPost, "", "application/sparql-update", "DELETE DATA { GRAPH :g { :b :p :c } }")
	if p.name == "text" {
		p.require("", `?start <http://jena.apache.org/text#query> "first" . ?start :p+ ?x`, "b")
		return
	}
	const wkt = "^^<http://www.opengis.net/ont/geosparql#wktLiteral>"
	p.require("", `GRAPH :g { :a :p+ ?x }
FILTER <http://www.opengis.net/def/function/geosparql/sfWithin>("POINT(1 1)"`+wkt+`, "POLYGON((0 0, 2 0, 2 2, 0 2, 0 0))"`+wkt+`)`, "b")
}

// The module's own tests have the other orders that are refused.
func TestWrongOrderOfWrappersStopsTheStart(t *testing.T) {
	t.Parallel()
	s := stack{t, t.TempDir()}
	for remedy, dataset := range map[string]string{
		"put the lcr:Dataset directly around that": s.lcr(s.text(unionOf("a"))),
		"make it the outermost":                    s.text(s.access(s.lcr(unionOf("a")))),
	} {
		server, err := fusekitest.Start(t.Context(), s.options(false, fusekitest.Service("ds", dataset)))
		if err == nil {
			t.Errorf("Fuseki has started with %s; closing it: %v", dataset, server.Close())
		} else if !strings.Contains(err.Error(), remedy) {
			t.Errorf("want %q in: %v", remedy, err)
		}
	}
}
