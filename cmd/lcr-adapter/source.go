package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/cmd/lcr-adapter/internal/s3"
	"github.com/lcr-adapter/lcr-adapter/cmd/lcr-adapter/internal/source"
	"github.com/lcr-adapter/lcr-adapter/neo4j"
	"github.com/lcr-adapter/lcr-adapter/sparql"
)

var errNoSource = usageError("no source: give --data FILE or --neo4j URI")

// neo4jFlagNames are the flags that mean something only with --neo4j.
var neo4jFlagNames = []string{"neo4j-user", "neo4j-password-file", "neo4j-database", "neo4j-types", "neo4j-key", "neo4j-ca-file"}

// s3FlagNames are the flags that say how to reach the store, for an input or an output.
var s3FlagNames = []string{"s3-endpoint", "s3-role", "s3-addressing"}

// sourceFlagNames are the flags that mean something only for a source.
var sourceFlagNames = slices.Concat([]string{"data", "neo4j"}, rdfFlagNames, neo4jFlagNames)

// indexFlagNames are the flags that say how a source is indexed.
var indexFlagNames = []string{"index", "memory", "landmarks", "entries", "precompute"}

// sourceFlags say where the graph comes from.
type sourceFlags struct {
	rdfFlags
	store        s3.Options
	addressing   choice
	database     neo4j.Source
	passwordFile string
}

func (f *sourceFlags) register(flags *pflag.FlagSet) {
	f.rdfFlags.register(flags)
	flags.StringVar(&f.store.Endpoint, "s3-endpoint", "", "`URL` of the store for s3:// (default: AWS_ENDPOINT_URL, or else Amazon S3)")
	flags.BoolVar(&f.store.Role, "s3-role", false, "take S3 credentials from the pod's or the machine's role")
	f.addressing = choice{s3.AddressingStyles[0], s3.AddressingStyles}
	flags.Var(&f.addressing, "s3-addressing", "`style` in which requests name the bucket: path, virtual (in the host name) or auto")
	flags.StringVar(&f.database.URI, "neo4j", "", "`URI` of a Neo4j server to load from")
	flags.StringVar(&f.database.User, "neo4j-user", "neo4j", "Neo4j user `name`; the password is read from LCR_NEO4J_PASSWORD")
	flags.StringVar(&f.passwordFile, "neo4j-password-file", "", "`file` that holds the Neo4j password")
	flags.StringVar(&f.database.Database, "neo4j-database", "", "`name` of the database (default: the user's home database)")
	flags.StringSliceVar(&f.database.Types, "neo4j-types", nil, "load only these relationship `types` (comma-separated, repeatable)")
	flags.StringVar(&f.database.Key, "neo4j-key", "", "`property` that names the nodes (default: their element ids)")
	flags.StringVar(&f.database.CAFile, "neo4j-ca-file", "", "PEM `file` of authorities to trust for a TLS URI")
}

func (f *sourceFlags) storeOptions() s3.Options {
	options := f.store
	options.Addressing = f.addressing.value
	return options
}

func (f *sourceFlags) parse(cmd *cobra.Command) (adapter.Source, error) {
	hasFiles, hasDatabase := len(f.files.Paths) > 0, f.database.URI != ""
	if hasFiles && hasDatabase {
		// The command line wins over the environment.
		hasFiles, hasDatabase = onCommandLine(cmd, "data"), onCommandLine(cmd, "neo4j")
		if hasFiles == hasDatabase {
			return nil, usageError("give --data or --neo4j, not both")
		}
	}
	switch {
	case hasFiles:
		return f.parseData(cmd)
	case hasDatabase:
		return f.parseNeo4j(cmd)
	}
	return nil, errNoSource
}

func (f *sourceFlags) parseData(cmd *cobra.Command) (adapter.Source, error) {
	files, err := f.rdfFlags.parse(cmd)
	if err := cmp.Or(rejectFlags(cmd, "with --data", neo4jFlagNames...), err); err != nil {
		return nil, err
	}
	data := source.Data{Files: files, Store: f.storeOptions(), PrepareSnapshot: func(snapshot *adapter.Snapshot) error {
		snapshot.Notation = notationRestorer(cmd, files.Prefixes)
		parserFlags := slices.DeleteFunc(slices.Clone(rdfFlagNames), func(name string) bool { return name == "prefix" })
		return rejectFlags(cmd, "with a snapshot: give it to load, with the original data", parserFlags...)
	}}
	detected, err := data.Detect()
	if err != nil {
		return nil, wrongUsage{err}
	}
	return detected, nil
}

func (f *sourceFlags) parseNeo4j(cmd *cobra.Command) (_ adapter.Source, err error) {
	if err := rejectFlags(cmd, "with --neo4j", rdfFlagNames...); err != nil {
		return nil, err
	}
	database := f.database
	for i, name := range database.Types {
		database.Types[i] = strings.TrimSpace(name)
	}
	database.Password = os.Getenv("LCR_NEO4J_PASSWORD")
	if f.passwordFile != "" {
		if database.Password, err = readSecret(f.passwordFile); err != nil {
			return nil, fmt.Errorf("read the Neo4j password: %w", err)
		}
	}
	return &database, nil
}

// notationRestorer returns the function that reads the notation in a snapshot of any kind of source.
func notationRestorer(cmd *cobra.Command, prefixes map[string]string) func(saved []byte) (adapter.Notation, error) {
	return func(saved []byte) (adapter.Notation, error) {
		notation, err := neo4j.RestoreNotation(saved)
		if errors.Is(err, errors.ErrUnsupported) {
			return sparql.RestoreNotation(saved, prefixes)
		}
		return notation, rejectFlags(cmd, "with a snapshot of Neo4j", "prefix")
	}
}
