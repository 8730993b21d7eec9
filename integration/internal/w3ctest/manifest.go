// Package w3ctest reads the W3C's SPARQL evaluation tests, and compares results with theirs.
package w3ctest

import (
	"fmt"
	"os"
	"path"
	"path/filepath"
	"strings"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/core"
	"github.com/lcr-adapter/lcr-adapter/sparql"
)

const (
	suitesURL = "https://w3c.github.io/rdf-tests/"
	manifest  = "<http://www.w3.org/2001/sw/DataAccess/tests/test-manifest#"
	query     = "<http://www.w3.org/2001/sw/DataAccess/tests/test-query#"
	rdf       = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#"
)

// A Case is one entry of a manifest.
type Case struct {
	Name string
	// Kind is the local name of its type, such as "QueryEvaluationTest".
	Kind string
	// Query starts with a BASE, on the same line.
	Query string
	// NQuads has all its data, with each named graph under the URL of its file.
	NQuads string
	// Result is the expected document, and Extension is its file's extension, such as ".srx".
	Result, Extension string
}

// Cases lists a folder of the SPARQL 1.1 suite. It skips the test unless LCR_TEST_DATA is set.
func Cases(t testing.TB, folder string) (cases []Case) {
	t.Helper()
	objects := map[[2]string][]string{}
	var list string
	for _, triple := range load(t, "<"+suitesURL+"sparql/sparql11/"+folder+"/manifest.ttl>") {
		key := [2]string(triple[:2])
		objects[key] = append(objects[key], triple[2])
		if triple[1] == manifest+"entries>" {
			list = triple[2]
		}
	}
	object := func(subject, predicate string) string {
		return strings.Join(objects[[2]string{subject, predicate}], "")
	}
	localName := func(iri string) string { return strings.TrimSuffix(iri[strings.LastIndexByte(iri, '#')+1:], ">") }
	for ; strings.HasPrefix(list, "_:"); list = object(list, rdf+"rest>") {
		entry := object(list, rdf+"first>")
		c := Case{Name: localName(entry), Kind: localName(object(entry, rdf+"type>"))}
		action := object(entry, manifest+"action>")
		text := action
		if strings.HasPrefix(action, "_:") {
			text = object(action, query+"query>")
		}
		c.Query = "BASE " + text + " " + read(t, text)
		for _, file := range objects[[2]string{action, query + "data>"}] {
			c.NQuads += quads(load(t, file), "")
		}
		for _, file := range objects[[2]string{action, query + "graphData>"}] {
			c.NQuads += quads(load(t, file), file)
		}
		if result := object(entry, manifest+"result>"); result != "" {
			c.Result, c.Extension = read(t, result), path.Ext(strings.Trim(result, "<>"))
		}
		cases = append(cases, c)
	}
	return cases
}

func locate(t testing.TB, iri string) string {
	t.Helper()
	root := os.Getenv("LCR_TEST_DATA")
	if root == "" {
		t.Skip("set LCR_TEST_DATA to a folder with the W3C suites under w3c/")
	}
	return filepath.Join(root, "w3c", strings.TrimPrefix(strings.Trim(iri, "<>"), suitesURL))
}

func read(t testing.TB, iri string) string {
	t.Helper()
	text, err := os.ReadFile(locate(t, iri))
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func load(t testing.TB, iri string) (triples [][3]string) {
	t.Helper()
	data, err := adapter.Load(t.Context(), sparql.Files{Paths: []string{locate(t, iri)}, Base: iri}, adapter.LoadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	for from := range core.Vertex(data.Graph().Vertices()) {
		for label, run := range data.Graph().Out(from) {
			for _, to := range run {
				triples = append(triples, [3]string{data.Name(from), data.LabelName(label), data.Name(to)})
			}
		}
	}
	return triples
}

func quads(triples [][3]string, graph string) string {
	var text strings.Builder
	for _, triple := range triples {
		fmt.Fprintln(&text, triple[0], triple[1], triple[2], graph, ".")
	}
	return text.String()
}
