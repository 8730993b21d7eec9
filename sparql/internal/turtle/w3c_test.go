package turtle

import (
	"testing"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdftest"
)

// Each manifest of RDF 1.2 includes that of RDF 1.1.
func TestW3CSuites(t *testing.T) {
	for _, suite := range []struct {
		folder string
		syntax Syntax
		cases  int
	}{
		{"rdf-n-triples", NTriples, 140},
		{"rdf-n-quads", NQuads, 155},
		{"rdf-turtle", Turtle, 416},
		{"rdf-trig", TriG, 416},
	} {
		t.Run(suite.folder, rdftest.Suite{
			Folder: "rdf/rdf12/" + suite.folder, Cases: suite.cases, Turtle: Turtle, NQuads: NQuads,
			Decode: func(t *testing.T, base, text string) rdftest.Result {
				return decodeEveryWay(t, suite.syntax, base, text)
			},
		}.Run)
	}
}
