package sparql

import (
	"context"
	"fmt"
	"io"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
)

// Files is the [adapter.Source] for RDF dumps, plain or compressed with gzip,
// bzip2, xz or zstd. The files merge into one graph, each keeping its own blank nodes.
// They may instead be edge tables, as [adapter.Service.Export] writes them.
type Files struct {
	// Paths lists the files. "-" stands for Stdin, and a folder for the RDF
	// files under it.
	Paths []string
	// Stdin is needed only when Paths has "-". If a load is cancelled or fails, one Read
	// on it may still be in progress. If it has a Name method, it is also read in place of
	// the path with that name, which suits a pipe that is already open.
	Stdin io.Reader
	// Format is "ntriples", "nquads", "turtle", "trig", "rdfxml", "jsonld", "csv" or "tsv".
	// When it is empty, each file's format is taken from its name, or else from its content.
	Format string
	// Base is the IRI that relative IRIs are resolved against. When it is empty, each
	// file's own URL is used.
	Base string
	// Prefixes maps prefixes to namespaces for nodes, paths and Predicates. They override
	// the files' own prefixes there, but do not change how the files are read.
	Prefixes map[string]string
	// Predicates, unless empty, keeps only the statements with one of these.
	Predicates []string
	// NoLiterals drops the statements whose object is a literal.
	NoLiterals bool
	// Lenient accepts ill-formed IRIs and language tags, and skips statements that
	// cannot be read. Warnings give the counts and the first few positions.
	Lenient bool
	// Contexts maps the URLs of JSON-LD contexts to files that hold them. No
	// context is ever fetched.
	Contexts map[string]string
}

var _ adapter.Source = Files{}

// Load implements [adapter.Source]. It fails if a file is written to while it is being read.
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
	inputs, totalBytes, err := f.inputs(ctx, into.Warn)
	if err != nil {
		return nil, err
	}
	contexts, err := readContexts(ctx, f.Contexts)
	if err != nil {
		return nil, err
	}
	names := &notation{prefixes: known, lenient: f.Lenient}
	feed := &feeder{
		loader:       into,
		notation:     names,
		filter:       predicateFilter{listed: f.Predicates, notation: names, decisions: map[string]bool{}},
		options:      f,
		contexts:     contexts,
		totalBytes:   totalBytes,
		withLiterals: map[string]bool{},
	}
	commonBase := ""
	for i, file := range inputs {
		names.base = file.base
		err := file.whileUnchanged(ctx, into, func(opened input) error { return feed.read(ctx, opened, rdf.Scope(i)) })
		if err != nil {
			return nil, err
		}
		if i == 0 {
			commonBase = names.base
		} else if names.base != commonBase {
			commonBase = ""
		}
	}
	if feed.kinds.tables {
		return tableNotation{}, nil
	}
	names.base = commonBase
	if err := feed.filter.verify(into.Warn); err != nil {
		return nil, err
	}
	names.loaded = feed.selection()
	return names, nil
}
