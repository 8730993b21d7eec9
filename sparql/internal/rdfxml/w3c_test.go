package rdfxml

import (
	"testing"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdftest"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/turtle"
)

func TestW3CSuite(t *testing.T) {
	rdftest.Suite{
		Folder: "rdf/rdf11/rdf-xml", Cases: 166, Turtle: turtle.Turtle, NQuads: turtle.NQuads,
		Decode: func(t *testing.T, base, text string) rdftest.Result {
			return rdftest.Fuzz(t, Decoder{}, base, text, turtle.IsCanonical)
		},
	}.Run(t)
}
