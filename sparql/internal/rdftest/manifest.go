package rdftest

import (
	"os"
	"path"
	"path/filepath"
	"strings"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
)

const (
	suitesURL = "https://w3c.github.io/rdf-tests/"
	manifest  = "<http://www.w3.org/2001/sw/DataAccess/tests/test-manifest#"
)

// A Suite is one of the W3C's, under w3c/ in the folder that LCR_TEST_DATA names.
type Suite struct {
	// Folder has the manifest, which may include others.
	Folder string
	// Cases is how many the manifests list, so that none is lost unnoticed.
	Cases int
	// Turtle reads manifests and expected results.
	Turtle, NQuads rdf.Decoder
	// Decode reads the text of a case.
	Decode func(t *testing.T, base, text string) Result
}

// A suiteCase is an entry of a manifest. Its files are given by their URLs.
type suiteCase struct{ kind, action, result string }

// Run runs every case. There is no list of exceptions.
func (s Suite) Run(t *testing.T) {
	cases := s.readManifest(t, suitesURL+s.Folder+"/manifest.ttl")
	if len(cases) < s.Cases {
		t.Errorf("the manifests list %d cases, want at least %d", len(cases), s.Cases)
	}
	for _, c := range cases {
		t.Run(path.Base(c.action), func(t *testing.T) { s.runCase(t, c) })
	}
}

func (s Suite) runCase(t *testing.T, c suiteCase) {
	text := readSuiteFile(t, c.action)
	got := s.Decode(t, c.action, text)
	switch {
	case strings.HasSuffix(c.kind, "NegativeSyntax"):
		if got.Err == nil {
			t.Errorf("no syntax error in\n%s", text)
		}
	case got.Err != nil:
		t.Error(got.Err)
	case strings.HasSuffix(c.kind, "Eval"):
		want := Decode(t, s.NQuads, rdf.Document{}, readSuiteFile(t, c.result))
		if want.Err != nil || !Isomorphic(got.Quads, want.Quads) {
			t.Errorf("got\n%swant\n%s%v", got, want, want.Err)
		}
	case strings.HasSuffix(c.kind, "C14N"):
		if want := readSuiteFile(t, c.result); got.String() != want {
			t.Errorf("got %q, want %q", got, want)
		}
	case !strings.HasSuffix(c.kind, "PositiveSyntax"):
		t.Errorf("unknown kind of test %q", c.kind)
	}
}

func (s Suite) readManifest(t *testing.T, url string) (cases []suiteCase) {
	t.Helper()
	read := Decode(t, s.Turtle, rdf.Document{Base: url}, readSuiteFile(t, url))
	if read.Err != nil {
		t.Fatal(read.Err)
	}
	objects, lists := map[[2]string]string{}, map[string]string{}
	for _, q := range read.Quads {
		objects[[2]string{q[0], q[1]}], lists[q[1]] = q[2], q[2]
	}
	members := func(predicate string) (items []string) {
		for cell := lists[predicate]; isBlank(cell); cell = objects[[2]string{cell, rdf.Rest}] {
			items = append(items, objects[[2]string{cell, rdf.First}])
		}
		return items
	}
	for _, entry := range members(manifest + "entries>") {
		get := func(predicate string) string { return strings.Trim(objects[[2]string{entry, predicate}], "<>") }
		cases = append(cases, suiteCase{get(rdf.Type), get(manifest + "action>"), get(manifest + "result>")})
	}
	for _, included := range members(manifest + "include>") {
		cases = append(cases, s.readManifest(t, strings.Trim(included, "<>"))...)
	}
	return cases
}

func readSuiteFile(t *testing.T, url string) string {
	t.Helper()
	root := os.Getenv("LCR_TEST_DATA")
	if root == "" {
		t.Skip("set LCR_TEST_DATA to a folder with the W3C suites under w3c/")
	}
	text, err := os.ReadFile(filepath.Join(root, "w3c", strings.TrimPrefix(url, suitesURL)))
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}
