package main

import (
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/lcr-adapter/lcr-adapter/sparql"
)

// rdfFlagNames are the flags that mean something only for RDF files.
var rdfFlagNames = []string{"format", "base", "prefix", "predicates", "no-literals", "lenient", "context"}

// rdfFlags say which RDF files to read, and how.
type rdfFlags struct {
	files    sparql.Files
	prefixes []string
	contexts []string
}

func (f *rdfFlags) register(flags *pflag.FlagSet) {
	flags.StringArrayVar(&f.files.Paths, "data", nil, "RDF `file`, edge table, folder or snapshot to load, s3://BUCKET/KEY, or - for standard input (repeatable)")
	flags.StringVar(&f.files.Format, "format", "", "RDF `syntax`: ntriples, nquads, turtle, trig, rdfxml or jsonld, or csv or tsv for an edge table (default: by name or content)")
	flags.StringVar(&f.files.Base, "base", "", "`IRI` against which relative IRIs resolve")
	flags.StringArrayVar(&f.prefixes, "prefix", nil, "prefix for paths and nodes, as `name=IRI` (repeatable)")
	flags.StringArrayVar(&f.files.Predicates, "predicates", nil, "load only these `predicates` (comma-separated, repeatable)")
	flags.BoolVar(&f.files.NoLiterals, "no-literals", false, "leave out triples whose object is a literal")
	flags.BoolVar(&f.files.Lenient, "lenient", false, "accept ill-formed IRIs and language tags, skip unreadable statements, and report both")
	flags.StringArrayVar(&f.contexts, "context", nil, "file that holds a remote JSON-LD context, as `URL=FILE` (repeatable)")
}

func (f *rdfFlags) parse(cmd *cobra.Command) (sparql.Files, error) {
	files := f.files
	files.Stdin = cmd.InOrStdin()
	files.Predicates = nil
	for _, list := range f.files.Predicates {
		files.Predicates = append(files.Predicates, splitPredicates(list)...)
	}
	files.Prefixes = map[string]string{}
	for _, prefix := range f.prefixes {
		name, iri, found := strings.Cut(prefix, "=")
		if !found || iri == "" {
			return files, usageError("--prefix %q: want name=IRI", prefix)
		}
		files.Prefixes[name] = iri
	}
	files.Contexts = map[string]string{}
	for _, context := range f.contexts {
		// The query of a URL may hold '=' too.
		i := strings.LastIndexByte(context, '=')
		if i <= 0 || i == len(context)-1 {
			return files, usageError("--context %q: want URL=FILE", context)
		}
		files.Contexts[context[:i]] = context[i+1:]
	}
	return files, nil
}

// splitPredicates splits at commas, except inside <angle brackets>: an IRI may hold one.
func splitPredicates(list string) []string {
	var predicates []string
	start, inIRI := 0, false
	for i, r := range list + "," {
		switch {
		case r == '<' || r == '>':
			inIRI = r == '<'
		case r == ',' && (!inIRI || i == len(list)):
			predicates = append(predicates, strings.TrimSpace(list[start:i]))
			start = i + 1
		}
	}
	return predicates
}
