package sparql

import (
	"context"
	"fmt"
	"io"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
)

// Files is the [adapter.Source] for RDF dumps, plain or compressed with gzip.
// The files merge into one graph, each keeping its own blank nodes.
type Files struct {
	// Paths lists the files. "-" stands for Stdin.
	Paths []string
	// Stdin is needed only when Paths has "-". If a load is cancelled or fails,
	// one Read on it may still be under way.
	Stdin io.Reader
	// Format is "ntriples", "nquads", "turtle" or "trig". When it is empty, each
	// file's name decides, or else its content.
	Format string
	// Base is what relative IRIs are resolved against. When it is empty, each
	// file's own URL is.
	Base string
	// Prefixes maps prefixes to namespaces for nodes, paths and Predicates. They
	// win over the files' own, but do not change how the files are read.
	Prefixes map[string]string
	// Predicates, unless empty, keeps only the statements with one of these.
	Predicates []string
	// NoLiterals drops the statements whose object is a literal.
	NoLiterals bool
}

var _ adapter.Source = Files{}

// Load implements [adapter.Source].
func (f Files) Load(ctx context.Context, into *adapter.Loader) (adapter.Notation, error) {
	known, err := newPrefixes(f.Prefixes)
	if err != nil {
		return nil, err
	}
	if f.Base != "" {
		if f.Base, err = absoluteIRI(f.Base); err != nil {
			return nil, fmt.Errorf("base: %w", err)
		}
	}
	inputs, totalBytes, err := f.inputs()
	if err != nil {
		return nil, err
	}
	names := &notation{prefixes: known}
	feed := &feeder{
		loader:     into,
		notation:   names,
		filter:     predicateFilter{listed: f.Predicates, notation: names, verdicts: map[string]bool{}},
		noLiterals: f.NoLiterals,
		fixedBase:  f.Base != "",
		totalBytes: totalBytes,
	}
	commonBase := ""
	for i, file := range inputs {
		names.base = file.base
		if err := feed.read(ctx, file, rdf.Scope(i)); err != nil {
			return nil, err
		}
		if i == 0 {
			commonBase = names.base
		} else if names.base != commonBase {
			commonBase = ""
		}
	}
	names.base = commonBase
	if err := feed.filter.verify(into.Warn); err != nil {
		return nil, err
	}
	return names, nil
}
