package sparql

import (
	"errors"
	"strings"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/path"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/turtle"
)

// notation is the adapter.Notation of RDF.
type notation struct {
	prefixes prefixes
	// base is empty when the files have none in common.
	base string
	// lenient lets users write the ill-formed terms that the data may hold.
	lenient bool
	// loaded says what the load left out, which no later question can take for absent.
	loaded selection
}

func (n *notation) terms() turtle.Terms {
	return turtle.Terms{
		Base:      n.base,
		Lenient:   n.lenient,
		Namespace: func(prefix []byte) (string, error) { return n.prefixes.namespace(string(prefix)) },
	}
}

func (n *notation) Path(text string) (adapter.Path, error) {
	return path.Parse(text, n.terms().Predicate)
}

func (n *notation) Node(text string) (string, error) {
	text = strings.Trim(text, " \t\r\n")
	if turtle.IsCanonical(text) {
		return text, nil
	}
	prefix, local, hasColon := strings.Cut(text, ":")
	switch {
	case !hasColon:
	case prefix == "_":
		return "", errors.New("not a valid blank node label")
	case n.prefixes.has(prefix) && !strings.HasPrefix(local, "//"):
		if strings.Contains(local, `\`) {
			break
		}
		// A node stands alone, so dbr:Paris_(band) needs none of Turtle's escapes.
		namespace, err := n.prefixes.namespace(prefix)
		if err != nil {
			return "", err
		}
		return n.bareIRI(namespace + local)
	case rdf.IsAbsolute(text):
		return n.bareIRI(text)
	}
	return n.terms().Node(text)
}

func (n *notation) bareIRI(iri string) (string, error) {
	term := "<" + iri + ">"
	if rdf.IsCanonicalIRI(iri) {
		return term, nil
	}
	return n.terms().Node(term)
}

// predicate reads one label, written as a node or as "a".
func (n *notation) predicate(text string) (string, error) {
	if strings.TrimSpace(text) == "a" {
		return rdf.Type, nil
	}
	name, err := n.Node(text)
	if err == nil && (name[0] != '<' || name[1] == '<') {
		return "", errors.New("a predicate must be an IRI")
	}
	return name, err
}
