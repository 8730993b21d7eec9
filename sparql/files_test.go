package sparql_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"go.uber.org/goleak"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/core"
	"github.com/lcr-adapter/lcr-adapter/sparql"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// save writes files, given as name and content in turn, and returns their paths.
func save(t testing.TB, namesAndContents ...string) (paths []string) {
	t.Helper()
	folder := t.TempDir()
	for file := range slices.Chunk(namesAndContents, 2) {
		paths = append(paths, filepath.Join(folder, file[0]))
		if err := os.WriteFile(paths[len(paths)-1], []byte(file[1]), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return paths
}

func load(t testing.TB, files sparql.Files) *adapter.Dataset {
	t.Helper()
	dataset, err := adapter.Load(t.Context(), files, adapter.LoadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	return dataset
}

func wantRefusal(t *testing.T, files sparql.Files, want string) {
	t.Helper()
	dataset, err := adapter.Load(t.Context(), files, adapter.LoadOptions{})
	if dataset != nil || err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want an error with %q", err, want)
	}
}

// summary lists the nodes in the order that they were met, and counts the edges.
func summary(dataset *adapter.Dataset) string {
	var names []string
	for v := range dataset.Graph().Vertices() {
		names = append(names, dataset.Name(core.Vertex(v)))
	}
	return fmt.Sprintf("%s: %d", strings.Join(names, " "), dataset.Graph().Edges())
}

func wantSummary(t *testing.T, files sparql.Files, want string) {
	t.Helper()
	if got := summary(load(t, files)); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestRealFilesHaveTheirPublishedCounts(t *testing.T) {
	root := os.Getenv("LCR_TEST_DATA")
	if root == "" {
		t.Skip("set LCR_TEST_DATA to a folder with the real dumps under rdf/")
	}
	file := func(name string) sparql.Files { return sparql.Files{Paths: []string{filepath.Join(root, name)}} }
	for name, want := range map[string]int{
		"rdf/schemaorg.nt.gz":          17_949,
		"rdf/qudt-quantitykind.ttl.gz": 31_353,
		"rdf/schemaorg.jsonld.gz":      17_949,
		"rdf/EDAM_1.20.owl.gz":         33_918,
		"graphs/wn18rr.nt.gz":          93_003,
	} {
		if got := load(t, file(name)).Graph().Edges(); got != want {
			t.Errorf("%s: %d triples, want %d", name, got, want)
		}
	}
	nodes := func(name string) []string {
		return slices.Sorted(strings.SplitSeq(strings.TrimSuffix(summary(load(t, file(name))), ": 17949"), " "))
	}
	if !slices.Equal(nodes("rdf/schemaorg.jsonld.gz"), nodes("rdf/schemaorg.nt.gz")) {
		t.Error("schema.org has other nodes in JSON-LD than in N-Triples")
	}
}

func TestFilesShareTermsButNotBlankNodes(t *testing.T) {
	paths := save(t,
		"one.ttl", `_:b <a:p> [], _:_2.b, _:_1-1, "é"@EN, "x" .`,
		"two.nt", `_:b <a:p> "\u00E9"@en .`+"\n"+`_:b <a:p> "x"^^<http://www.w3.org/2001/XMLSchema#string> .`)
	files := sparql.Files{Paths: append(paths, "-"), Stdin: strings.NewReader("<a:g> { _:b <a:p> [] }")}
	wantSummary(t, files, `_:b _:_1-1 _:__2.b _:__1-1 "é"@en "x" _:_2.b _:_3.b _:_3-1: 8`)
}

func TestFormatComesFromFlagThenNameThenContent(t *testing.T) {
	const turtle, loaded = "PREFIX : <a:> :s :p :o .", "<a:s> <a:o>: 1"
	wantSummary(t, sparql.Files{Paths: save(t, "data.nt", turtle), Format: "Turtle"}, loaded)
	wantRefusal(t, sparql.Files{Paths: save(t, "DATA.NT.GZ", compress(turtle))}, "DATA.NT.GZ:1:1: N-Triples and N-Quads have no directives")
	wantSummary(t, sparql.Files{Paths: save(t, "data.owl", turtle)}, loaded)
	wantSummary(t, sparql.Files{Paths: save(t, "data", "<a:s> <a:p> <a:o> <a:g> .")}, loaded)
	wantRefusal(t, sparql.Files{Paths: save(t, "data.ttl", turtle), Format: "hdt"}, `"hdt" is not supported`)
}

func TestBase(t *testing.T) {
	paths := save(t, "my data.ttl", "<> <p> <#o> .")
	if got := summary(load(t, sparql.Files{Paths: paths})); !strings.HasPrefix(got, "<file:///") || !strings.HasSuffix(got, "/my%20data.ttl#o>: 1") {
		t.Errorf("got %s", got)
	}
	wantSummary(t, sparql.Files{Paths: paths, Base: "http://h/d"}, "<http://h/d> <http://h/d#o>: 1")
	wantRefusal(t, sparql.Files{Paths: paths, Base: "here"}, `base: "here" is not an absolute IRI`)
	wantRefusal(t, sparql.Files{Paths: []string{"-"}, Stdin: strings.NewReader("<s> <p> <o> .")}, "standard input:1:1: the IRI <s> is relative")
}

func TestFilters(t *testing.T) {
	paths := save(t, "data.ttl", `PREFIX x: <a:> x:s a x:Class ; x:p x:o, "text", 1 ; x:q x:other .`)
	wantSummary(t, sparql.Files{Paths: paths, NoLiterals: true}, "<a:s> <a:Class> <a:o> <a:other>: 3")
	wantSummary(t, sparql.Files{Paths: paths, Predicates: []string{"a", "x:q"}}, "<a:s> <a:Class> <a:other>: 2")
	wantSummary(t, sparql.Files{Paths: paths, Predicates: []string{"a:p"}, NoLiterals: true}, "<a:s> <a:o>: 1")
	wantRefusal(t, sparql.Files{Paths: paths, Predicates: []string{`"p"`}}, "a predicate must be an IRI")

	var warnings []string
	options := adapter.LoadOptions{Warn: func(message string) { warnings = append(warnings, message) }}
	_, err := adapter.Load(t.Context(), sparql.Files{Paths: paths, Predicates: []string{"x:p", "x:typo"}}, options)
	if err != nil || len(warnings) != 1 || !strings.Contains(warnings[0], "<a:typo>") {
		t.Errorf("warnings %q, error %v", warnings, err)
	}
}

func TestFilterWithALatePrefixDropsNothingSilently(t *testing.T) {
	paths := save(t, "one.nt", "<a:s> <a:p> <a:o> .", "two.ttl", "PREFIX x: <a:> x:o x:p x:s .")
	files := sparql.Files{Paths: paths, Predicates: []string{"x:p"}}
	wantRefusal(t, files, "declared only after <a:p> is first used")
	files.Prefixes = map[string]string{"x": "a:"}
	wantSummary(t, files, "<a:s> <a:o>: 2")
}

func TestBadArguments(t *testing.T) {
	good := save(t, "good.nt", "<a:s> <a:p> <a:o> .")
	for want, files := range map[string]sparql.Files{
		"no RDF file":             {},
		"absent.nt: no such file": {Paths: append(good, "absent.nt")},
		"holds no RDF file":       {Paths: []string{t.TempDir()}},
		"only once":               {Paths: []string{"-", "-"}, Stdin: strings.NewReader("")},
		"not available":           {Paths: []string{"-"}},
		"cannot be a prefix":      {Paths: good, Prefixes: map[string]string{"a b": "a:"}},
		"not an absolute IRI":     {Paths: good, Prefixes: map[string]string{"x": "example.org/"}},
	} {
		wantRefusal(t, files, want)
	}
}

func TestCancellingEndsALoadThatWaitsForInput(t *testing.T) {
	stdin, writer := io.Pipe()
	defer writer.CloseWithError(nil)
	ctx, cancel := context.WithCancel(t.Context())
	go func() {
		_, _ = io.WriteString(writer, strings.Repeat("<a:s> <a:p> <a:o> .\n", 1000))
		cancel()
	}()
	_, err := adapter.Load(ctx, sparql.Files{Paths: []string{"-"}, Stdin: stdin}, adapter.LoadOptions{})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func BenchmarkLoad(b *testing.B) {
	const vertices, edges = 500_000, 3_000_000
	var text []byte
	for i := range edges {
		text = fmt.Appendf(text, "<urn:v:%d> <urn:p:%d> <urn:v:%d> .\n", i/(edges/vertices), i%8, i*7919%(vertices-1))
	}
	files := sparql.Files{Paths: save(b, "graph.nt", string(text))}
	b.SetBytes(int64(len(text)))
	for b.Loop() {
		load(b, files)
	}
}
