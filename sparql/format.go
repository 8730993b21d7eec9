package sparql

import (
	"fmt"
	"path/filepath"
	"strings"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/turtle"
)

// decoders are keyed by format name and by file extension.
var decoders = map[string]rdf.Decoder{
	"ntriples": turtle.NTriples, "n-triples": turtle.NTriples, "nt": turtle.NTriples,
	"nquads": turtle.NQuads, "n-quads": turtle.NQuads, "nq": turtle.NQuads,
	"turtle": turtle.Turtle, "ttl": turtle.Turtle,
	"trig": turtle.TriG,
}

// chooseDecoder goes by the format if one is given, else by the file's name,
// else leaves it to the content.
func chooseDecoder(format, path string) (rdf.Decoder, error) {
	if format != "" && !strings.EqualFold(format, "auto") {
		decoder, found := decoders[strings.ToLower(format)]
		if !found {
			return nil, fmt.Errorf("%w format: the RDF format %q is not supported; use ntriples, nquads, turtle or trig", adapter.ErrInvalid, format)
		}
		return decoder, nil
	}
	extension := filepath.Ext(strings.TrimSuffix(strings.ToLower(path), ".gz"))
	if decoder, found := decoders[strings.TrimPrefix(extension, ".")]; found {
		return decoder, nil
	}
	return turtle.Any, nil
}
