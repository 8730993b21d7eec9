package fuseki

import (
	"archive/zip"
	"net/http"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/lcr-adapter/lcr-adapter/integration/internal/fusekitest"
	"github.com/lcr-adapter/lcr-adapter/integration/internal/jvmtest"
	"github.com/lcr-adapter/lcr-adapter/integration/internal/sidecartest"
)

func TestMain(m *testing.M) { sidecartest.Main(m) }

func jar(t *testing.T) string {
	return jvmtest.Need(t, func() (string, error) { return fusekitest.Jar(t.Context()) })
}

func TestJarHoldsOnlyItsOwnPackages(t *testing.T) {
	archive, err := zip.OpenReader(jar(t))
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = archive.Close() }()
	for _, file := range archive.File {
		if strings.HasSuffix(file.Name, ".class") && (!strings.HasPrefix(file.Name, "io/github/lcradapter/") || strings.Contains(file.Name, "/jena/")) {
			t.Fatalf("the jar has %s", file.Name)
		}
	}
}

// A pair is a service with the module, and one on an equal dataset without.
type pair struct {
	*testing.T
	server *fusekitest.Server
	name   string
}

const prefixes = "PREFIX : <urn:test:> PREFIX lcr: <urn:lcr-adapter:fuseki:> "

// Starting a JVM is most of the cost, so each release has one server with all the services.
func TestModuleInFuseki(t *testing.T) {
	t.Parallel()
	t.Run("5.6", func(t *testing.T) { testRelease(t, false, "5.6.") })
	t.Run("6.2", func(t *testing.T) { testRelease(t, true, "6.2.") })
}

func testRelease(t *testing.T, newest bool, release string) {
	t.Parallel()
	s := stack{t, t.TempDir()}
	stores := map[string][2]string{
		"memory": {s.lcr(fusekitest.InMemory), fusekitest.InMemory},
		"tdb2":   {s.lcr(fusekitest.TDB2("tdb2")), fusekitest.TDB2("tdb2-plain")},
		"union":  {s.lcr(unionOf("union")), unionOf("union-plain")},
	}
	wrapped, testWrappers := s.wrappers(newest)
	options := s.options(newest, twinServices(stores)+wrapped)
	server := jvmtest.Need(t, func() (*fusekitest.Server, error) { return fusekitest.Start(t.Context(), options) })
	t.Cleanup(func() {
		if err := server.Close(); err != nil {
			t.Error(err)
		}
	})
	version := pair{t, server, "memory"}.values("memory", "BIND(<http://jena.apache.org/ARQ/function#version>() AS ?x)")
	if len(version) != 1 || !strings.HasPrefix(version[0], release) {
		t.Fatalf("Jena's version is %q, want %s", version, release)
	}
	t.Run("wrappers", func(t *testing.T) { testWrappers(t, server) })
	for name := range stores {
		t.Run(name, func(t *testing.T) { pair{t, server, name}.followWrites() })
		t.Run(name+" on random graphs", func(t *testing.T) { pair{t, server, name}.agreeOnRandomGraphs() })
	}

	children := regexp.MustCompile(`launched .* as process (\d+)`).FindAllStringSubmatch(server.Log(), -1)
	if len(children) != strings.Count(options.Config, "a lcr:Dataset") {
		t.Fatalf("the log names %d children:\n%s", len(children), server.Log())
	}
	for _, child := range children {
		pid, _ := strconv.Atoi(child[1])
		if process, err := os.FindProcess(pid); err != nil || process.Kill() != nil {
			t.Fatalf("cannot kill child %d: %v", pid, err)
		}
	}
	for name := range stores {
		t.Run(name+" with a new child", func(t *testing.T) {
			p := pair{t, server, name}
			p.write(http.MethodPost, "", "application/sparql-update", "INSERT DATA { GRAPH :g { :a :p :z } }")
			p.require("", "GRAPH :g { :a :p+ ?x }", "z")
		})
	}
}

// twinServices serves each dataset that has the module, and its twin that has not.
func twinServices(twins map[string][2]string) (config string) {
	for name, datasets := range twins {
		config += fusekitest.Service(name, datasets[0]) + fusekitest.Service(name+"-plain", datasets[1])
	}
	return config
}

func (p pair) followWrites() {
	const turtle, update = "text/turtle", "application/sparql-update"
	p.write(http.MethodPost, "", "application/trig", ":a :p [ :p :b ] . :g { :a :p [ :p :c ] } :h { :c :p :d }")
	const named = ":a :p+ ?x FILTER isIRI(?x)"
	if p.name == "union" {
		p.require("", named, "c", "d")
	} else {
		p.require("", named, "b")
	}
	p.require("?default-graph-uri=urn:test:g", named, "c")
	p.require("?named-graph-uri=urn:test:g", "GRAPH ?g { "+named+" }", "c")

	const both = "?default-graph-uri=urn:test:g&default-graph-uri=urn:test:h"
	p.require(both, named, "c", "d")
	p.write(http.MethodPut, "?graph=urn:test:h", turtle, ":c :p :e")
	p.require(both, named, "c", "e")
	p.write(http.MethodPost, "?graph=urn:test:h", turtle, ":e :p :f")
	p.require(both, named, "c", "e", "f")

	// Fuseki aborts a request that fails half way.
	if err := p.server.Update(p.Context(), p.name, prefixes+"DROP GRAPH :h; MOVE :absent TO :g"); err == nil {
		p.Fatal("a graph that is not there was moved")
	}
	p.require(both, named, "c", "e", "f")
	p.write(http.MethodPost, "", update, "WITH :h DELETE { ?x :p :f } WHERE { :c :p* ?x }")
	p.require(both, named, "c", "e")
	p.write(http.MethodDelete, "?graph=urn:test:h", turtle, "")
	p.require(both, named, "c")
	p.write(http.MethodPut, "", "application/trig", ":h { :a :p :y }")
	p.require(both, named, "y")
	p.write(http.MethodPost, "", update, "CLEAR ALL")
	p.require(both, named)
}

// write sends the same to both, and waits until the sidecar has it.
func (p pair) write(method, parameters, contentType, body string) {
	p.Helper()
	for _, service := range []string{p.name, p.name + "-plain"} {
		if _, err := p.server.Send(p.Context(), method, "/"+service+parameters, contentType, "*/*", strings.NewReader(prefixes+body)); err != nil {
			p.Fatal(err)
		}
	}
	for deadline := time.Now().Add(2 * time.Minute); p.status("state") != "ready"; time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			p.Fatalf("the sidecar is not ready:\n%s", p.server.Log())
		}
	}
}

func (p pair) status(name string) string {
	p.Helper()
	return strings.Join(p.values(p.name, strconv.Quote(name)+" lcr:status ?x"), " ")
}

func (p pair) values(service, pattern string) []string {
	p.Helper()
	reply, err := p.server.Query(p.Context(), service, prefixes+"SELECT ?x { "+pattern+" }", "text/csv")
	if err != nil {
		p.Fatal(err)
	}
	return slices.Sorted(slices.Values(strings.Fields(strings.ReplaceAll(string(reply), "urn:test:", ""))[1:]))
}

// require wants these values of ?x from both, and from the sidecar where there is one.
func (p pair) require(parameters, pattern string, want ...string) {
	p.Helper()
	before := p.status("sidecar")
	for _, service := range []string{p.name, p.name + "-plain"} {
		if got := p.values(service+parameters, pattern); !slices.Equal(got, want) {
			p.Fatalf("%s%s: %s gives %q, want %q", service, parameters, pattern, got, want)
		}
	}
	if p.status("sidecar") == before {
		p.Fatalf("%s: the sidecar did not answer %s", parameters, pattern)
	}
}
