package sparql

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/dump"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/jsonld"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdfxml"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/table"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/turtle"
)

// A format is an RDF syntax. The zero value leaves the choice to the content.
type format struct {
	known  bool
	family dump.Family
	syntax turtle.Syntax
}

func turtleFormat(syntax turtle.Syntax) format { return format{known: true, syntax: syntax} }

var (
	xmlFormat  = format{known: true, family: dump.XML}
	jsonFormat = format{known: true, family: dump.JSON}

	// formatsByExtension has every extension that marks a file as RDF. Those that are
	// used for several syntaxes have the zero format.
	formatsByExtension = map[string]format{
		"nt": turtleFormat(turtle.NTriples), "ntriples": turtleFormat(turtle.NTriples),
		"nq": turtleFormat(turtle.NQuads), "nquads": turtleFormat(turtle.NQuads),
		"ttl": turtleFormat(turtle.Turtle), "turtle": turtleFormat(turtle.Turtle),
		"trig":   turtleFormat(turtle.TriG),
		"rdfxml": xmlFormat,
		"jsonld": jsonFormat,
		"rdf":    {}, "rdfs": {}, "owl": {},
	}
	// generalExtensions tell the syntax of a file, but not that it is RDF.
	generalExtensions = map[string]format{"xml": xmlFormat, "json": jsonFormat}
)

// chooseFormat returns the named format or, if no name is given, the one that the file's extension implies.
func chooseFormat(name, path string) (format, error) {
	key := strings.NewReplacer("-", "", "/", "").Replace(strings.ToLower(name))
	byName := key == "" || key == "auto"
	if key == "csv" || key == "tsv" {
		return format{known: true, family: dump.Table}, nil
	}
	if byName {
		key, _ = dump.SplitName(path)
	}
	chosen := cmp.Or(formatsByExtension[key], generalExtensions[key])
	if !chosen.known && !byName {
		return chosen, fmt.Errorf("%w format: the RDF format %q is not supported; use ntriples, nquads, turtle, trig, rdfxml, jsonld, csv or tsv", adapter.ErrInvalid, name)
	}
	return chosen, nil
}

// orDetected returns the format if it is known, or else the one that the content suggests.
func (f format) orDetected(content dump.Content) format {
	if f.known {
		return f
	}
	return format{known: true, family: content.Family, syntax: turtle.Any}
}

func (f format) decoder(contexts jsonld.Contexts) rdf.Decoder {
	switch f.family {
	case dump.XML:
		return rdfxml.Decoder{}
	case dump.JSON:
		return jsonld.Decoder{Contexts: contexts}
	case dump.Table:
		return table.Decoder{}
	}
	return f.syntax
}

// mismatch says what the content looks like, if that is not this format.
func (f format) mismatch(content dump.Content) string {
	switch {
	case content.Foreign != "":
		return content.Foreign
	case content.Family == f.family:
		return ""
	case content.Family == dump.XML:
		return "XML"
	case content.Family == dump.JSON:
		return "JSON"
	case content.Family == dump.Table:
		return "an edge table"
	case content.SurelyRDF:
		return "Turtle or one of its kin"
	}
	return ""
}
