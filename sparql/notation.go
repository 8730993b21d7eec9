package sparql

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/adapter/option"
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
	// loaded says what the load left out, so that no question mistakes it for absent from the data.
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
	terms := n.terms()
	return path.Parse(text, path.Notation{Label: terms.Predicate, Class: terms.Class, ClassLabel: rdf.Type})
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

var _ adapter.FilteredNotation = (*notation)(nil)

// Omitted implements [adapter.FilteredNotation].
func (n *notation) Omitted() adapter.Omitted { return adapter.Omitted(n.loaded.omitted()) }

var _ adapter.EdgeNotation = (*notation)(nil)

// Edge accepts only a triple that a load with the same options would keep.
func (n *notation) Edge(text adapter.Edge) (edge adapter.Edge, err error) {
	if edge.From, err = n.Node(text.From); err == nil && edge.From[0] == '"' {
		err = errors.New("a literal cannot be a subject")
	}
	if err != nil {
		return adapter.Edge{}, fmt.Errorf("subject %.200q: %w", text.From, err)
	}
	kept := n.loaded.Predicates
	if edge.Label, err = n.predicate(text.Label); err == nil && len(kept) > 0 && !slices.Contains(kept, edge.Label) {
		err = fmt.Errorf("the graph was loaded with %s, which leaves it out", option.Name("Files.Predicates"))
	}
	if err != nil {
		return adapter.Edge{}, fmt.Errorf("predicate %.200q: %w", text.Label, err)
	}
	if edge.To, err = n.Node(text.To); err == nil && n.loaded.NoLiterals && edge.To[0] == '"' {
		err = fmt.Errorf("the graph was loaded with %s", option.Name("Files.NoLiterals"))
	}
	if err != nil {
		return adapter.Edge{}, fmt.Errorf("object %.200q: %w", text.To, err)
	}
	return edge, nil
}
