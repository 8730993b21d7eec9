package turtle

import (
	"errors"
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

// A suiteCase is an entry of a manifest. Its files are given by their URLs.
type suiteCase struct{ kind, action, result string }

func readSuiteFile(t *testing.T, url string) []byte {
	t.Helper()
	root := os.Getenv("LCR_TEST_DATA")
	if root == "" {
		t.Skip("set LCR_TEST_DATA to a folder with the W3C suites under w3c/")
	}
	text, err := os.ReadFile(filepath.Join(root, "w3c", strings.TrimPrefix(url, suitesURL)))
	if err != nil {
		t.Fatal(err)
	}
	return text
}

func readManifest(t *testing.T, folder string) (cases []suiteCase) {
	t.Helper()
	url := suitesURL + folder + "/manifest.ttl"
	quads, err := decode(t, Turtle, url, readSuiteFile(t, url))
	if err != nil {
		t.Fatal(err)
	}
	objects, cell := map[[2]string]string{}, ""
	for _, q := range quads {
		objects[[2]string{q[0], q[1]}] = q[2]
		if q[1] == manifest+"entries>" {
			cell = q[2]
		}
	}
	for ; isBlank(cell); cell = objects[[2]string{cell, rdfRest}] {
		entry := objects[[2]string{cell, rdfFirst}]
		get := func(predicate string) string { return strings.Trim(objects[[2]string{entry, predicate}], "<>") }
		cases = append(cases, suiteCase{get(rdf.Type), get(manifest + "action>"), get(manifest + "result>")})
	}
	return cases
}

func TestW3CSuites(t *testing.T) {
	for _, suite := range []struct {
		folder string
		syntax Syntax
		cases  int
	}{
		{"rdf-n-triples", NTriples, 70},
		{"rdf-n-quads", NQuads, 87},
		{"rdf-turtle", Turtle, 313},
		{"rdf-trig", TriG, 356},
	} {
		t.Run(suite.folder, func(t *testing.T) {
			cases := readManifest(t, "rdf/rdf11/"+suite.folder)
			if len(cases) < suite.cases {
				t.Errorf("the manifest lists %d cases, want at least %d", len(cases), suite.cases)
			}
			for _, c := range cases {
				t.Run(path.Base(c.action), func(t *testing.T) { runSuiteCase(t, suite.syntax, c) })
			}
		})
	}
}

func runSuiteCase(t *testing.T, syntax Syntax, c suiteCase) {
	text := readSuiteFile(t, c.action)
	got, err := decode(t, syntax, c.action, text)
	if strings.HasSuffix(c.kind, "NegativeSyntax") {
		if _, ok := errors.AsType[*rdf.SyntaxError](err); !ok {
			t.Fatalf("got %v, want a syntax error in\n%s", err, text)
		}
		return
	}
	if err != nil {
		t.Fatal(err)
	}
	if detected, err := decode(t, Any, c.action, text); err != nil || nquads(detected) != nquads(got) {
		t.Errorf("with the syntax left to the content: %v\n%swant\n%s", err, nquads(detected), nquads(got))
	}
	switch {
	case strings.HasSuffix(c.kind, "Eval"):
		want, err := decode(t, NQuads, "", readSuiteFile(t, c.result))
		if err != nil || !isomorphic(got, want) {
			t.Errorf("got\n%swant\n%s%v", nquads(got), nquads(want), err)
		}
	case !strings.HasSuffix(c.kind, "PositiveSyntax"):
		t.Errorf("unknown kind of test %q", c.kind)
	}
}

// Only RDF 1.2 has a suite for canonical form. Its new kinds of term are refused.
func TestW3CCanonicalForm(t *testing.T) {
	cases := readManifest(t, "rdf/rdf12/rdf-n-triples/c14n")
	if len(cases) == 0 {
		t.Fatal("the manifest lists no case")
	}
	for _, c := range cases {
		t.Run(path.Base(c.action), func(t *testing.T) {
			want := string(readSuiteFile(t, c.result))
			got, err := decode(t, NTriples, "", readSuiteFile(t, c.action))
			if strings.Contains(want, "<<(") || strings.Contains(want, "--ltr") {
				if err == nil {
					t.Errorf("accepted RDF 1.2 as\n%s", nquads(got))
				}
			} else if err != nil || nquads(got) != want {
				t.Errorf("got %q, %v; want %q", nquads(got), err, want)
			}
		})
	}
}
