package main

import (
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/neo4j"
	"github.com/lcr-adapter/lcr-adapter/sparql"
)

// sourceFlags says where the graph comes from.
type sourceFlags struct {
	files        sparql.Files
	prefixes     []string
	database     neo4j.Source
	passwordFile string
}

func (f *sourceFlags) register(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringArrayVar(&f.files.Paths, "data", nil, "RDF `file` to load, or - for standard input (repeatable)")
	flags.StringVar(&f.files.Format, "format", "", "RDF `syntax`: ntriples, nquads, turtle or trig (default: by name or content)")
	flags.StringVar(&f.files.Base, "base", "", "`IRI` against which relative IRIs resolve")
	flags.StringArrayVar(&f.prefixes, "prefix", nil, "prefix for paths and nodes, as `name=IRI` (repeatable)")
	flags.StringArrayVar(&f.files.Predicates, "predicates", nil, "load only these `predicates` (comma-separated, repeatable)")
	flags.BoolVar(&f.files.NoLiterals, "no-literals", false, "leave out triples whose object is a literal")

	flags.StringVar(&f.database.URI, "neo4j", "", "`URI` of a Neo4j server to load from")
	flags.StringVar(&f.database.User, "neo4j-user", "neo4j", "Neo4j user `name`; the password is read from LCR_NEO4J_PASSWORD")
	flags.StringVar(&f.passwordFile, "neo4j-password-file", "", "`file` that holds the Neo4j password")
	flags.StringVar(&f.database.Database, "neo4j-database", "", "`name` of the database (default: the user's home database)")
	flags.StringSliceVar(&f.database.Types, "neo4j-types", nil, "load only these relationship `types` (comma-separated, repeatable)")
	flags.StringVar(&f.database.Key, "neo4j-key", "", "`property` that names the nodes (default: their element ids)")
	flags.StringVar(&f.database.CAFile, "neo4j-ca-file", "", "PEM `file` of authorities to trust for a TLS URI")
}

// load reads the whole source, with a progress bar.
func (f *sourceFlags) load(cmd *cobra.Command) (*adapter.Dataset, error) {
	source, err := f.source(cmd)
	if err != nil {
		return nil, err
	}
	progress := newProgress(cmd)
	defer progress.clear()
	return adapter.Load(cmd.Context(), source, progress.loadOptions())
}

func (f *sourceFlags) source(cmd *cobra.Command) (adapter.Source, error) {
	hasFiles, hasDatabase := len(f.files.Paths) > 0, f.database.URI != ""
	if hasFiles && hasDatabase {
		// The command line wins over the environment.
		hasFiles, hasDatabase = typed(cmd, "data"), typed(cmd, "neo4j")
		if hasFiles == hasDatabase {
			return nil, usageError("give --data or --neo4j, not both")
		}
	}
	switch {
	case hasFiles:
		return f.rdfSource(cmd)
	case hasDatabase:
		return f.neo4jSource(cmd)
	default:
		return nil, usageError("no source: give --data FILE or --neo4j URI")
	}
}

func (f *sourceFlags) rdfSource(cmd *cobra.Command) (adapter.Source, error) {
	err := refuse(cmd, "with --data", "neo4j-user", "neo4j-password-file", "neo4j-database", "neo4j-types", "neo4j-key", "neo4j-ca-file")
	if err != nil {
		return nil, err
	}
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
			return nil, usageError("--prefix %q: want name=IRI", prefix)
		}
		files.Prefixes[name] = iri
	}
	return &files, nil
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

func (f *sourceFlags) neo4jSource(cmd *cobra.Command) (adapter.Source, error) {
	if err := refuse(cmd, "with --neo4j", "format", "base", "prefix", "predicates", "no-literals"); err != nil {
		return nil, err
	}
	database := f.database
	for i, name := range database.Types {
		database.Types[i] = strings.TrimSpace(name)
	}
	database.Password = os.Getenv("LCR_NEO4J_PASSWORD")
	if f.passwordFile != "" {
		content, err := os.ReadFile(f.passwordFile)
		if err != nil {
			return nil, fmt.Errorf("read the Neo4j password: %w", err)
		}
		// Editors add a line end, and some a byte-order mark.
		database.Password = strings.TrimRight(strings.TrimPrefix(string(content), "\ufeff"), "\r\n")
	}
	return &database, nil
}
