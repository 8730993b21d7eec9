package sparql

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/lcr-adapter/lcr-adapter/adapter/option"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/turtle"
)

var wellKnownPrefixes = map[string]string{
	"rdf":    "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
	"rdfs":   "http://www.w3.org/2000/01/rdf-schema#",
	"owl":    "http://www.w3.org/2002/07/owl#",
	"skos":   "http://www.w3.org/2004/02/skos/core#",
	"xsd":    "http://www.w3.org/2001/XMLSchema#",
	"foaf":   "http://xmlns.com/foaf/0.1/",
	"schema": "https://schema.org/",
	"wd":     "http://www.wikidata.org/entity/",
	"wdt":    "http://www.wikidata.org/prop/direct/",
}

// maxNamespaceBytes bounds the prefixes and the base that questions and changes use without
// declaring them, since each of a million short names in one request may stand for that much.
const maxNamespaceBytes = 4 << 10

// prefixes are those that users may write. The ones that users give override those
// that the files declare, which override the well-known ones.
type prefixes struct {
	given    map[string]string
	declared map[string]string
	// conflicts has a second namespace for each prefix that is declared with more than one.
	conflicts map[string]string
}

func newPrefixes(given map[string]string) (prefixes, error) {
	p := prefixes{given: map[string]string{}, declared: map[string]string{}, conflicts: map[string]string{}}
	for _, written := range slices.Sorted(maps.Keys(given)) {
		name := strings.TrimSuffix(written, ":")
		if !turtle.IsPrefix(name) {
			return p, fmt.Errorf("%q cannot be a prefix: it must start with a letter and hold only letters, digits, '_', '-' and '.'", written)
		}
		namespace, err := absoluteIRI(given[written])
		if err != nil {
			return p, fmt.Errorf("prefix %q: %w", written, err)
		}
		p.given[name] = namespace
	}
	return p, nil
}

// absoluteIRI checks an IRI from the user, and drops its brackets if it has any.
func absoluteIRI(text string) (string, error) {
	iri := text
	if strings.HasPrefix(iri, "<") && strings.HasSuffix(iri, ">") {
		iri = iri[1 : len(iri)-1]
	}
	if len(iri) > maxNamespaceBytes {
		return "", fmt.Errorf("%q is longer than the limit of %d KiB", rdf.Shorten(text), maxNamespaceBytes>>10)
	}
	if !rdf.IsCanonicalIRI(iri) {
		return "", fmt.Errorf("%q is not an absolute IRI such as http://example.org/", text)
	}
	return iri, nil
}

func (p prefixes) declare(name, namespace string) {
	if first, found := p.declared[name]; !found {
		p.declared[name] = namespace
	} else if first != namespace {
		p.conflicts[name] = namespace
	}
}

func (p prefixes) has(name string) bool {
	return p.given[name] != "" || p.declared[name] != "" || wellKnownPrefixes[name] != ""
}

func (p prefixes) namespace(name string) (string, error) {
	switch {
	case p.given[name] != "":
		return p.given[name], nil
	case p.conflicts[name] != "":
		return "", fmt.Errorf("the data declares the prefix %q as both <%s> and <%s>; choose with %s %s=IRI",
			name+":", rdf.Shorten(p.declared[name]), rdf.Shorten(p.conflicts[name]), option.Name("Files.Prefixes"), name)
	case len(p.declared[name]) > maxNamespaceBytes:
		return "", fmt.Errorf("the data's prefix %q is longer than the limit of %d KiB; write the IRI in full", rdf.Shorten(name)+":", maxNamespaceBytes>>10)
	case p.declared[name] != "":
		return p.declared[name], nil
	case wellKnownPrefixes[name] != "":
		return wellKnownPrefixes[name], nil
	}
	name = rdf.Shorten(name)
	return "", fmt.Errorf("unknown prefix %q; declare it with %s %s=IRI, or write a full IRI in angle brackets", name+":", option.Name("Files.Prefixes"), name)
}

// Prefixes returns the namespace of each prefix that a question may use, for the console.
func (n *notation) Prefixes() map[string]string {
	usable := map[string]string{}
	for _, names := range []map[string]string{wellKnownPrefixes, n.prefixes.declared, n.prefixes.given} {
		for name := range names {
			if namespace, err := n.prefixes.namespace(name); err == nil {
				usable[name] = namespace
			}
		}
	}
	return usable
}
