package main

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/cmd/lcr-adapter/internal/fingerprint"
	"github.com/lcr-adapter/lcr-adapter/neo4j"
	"github.com/lcr-adapter/lcr-adapter/sparql"
)

// stateFlags say whether a sidecar keeps its graph and takes changes.
type stateFlags struct {
	dir      string
	writable bool
}

func (f *stateFlags) register(flags *pflag.FlagSet) {
	flags.StringVar(&f.dir, "state", "", "`directory` that keeps the graph and its changes across restarts")
	flags.BoolVar(&f.writable, "writable", false, "accept changes to a graph that does not come from Neo4j")
}

func (f *stateFlags) apply(cmd *cobra.Command, options *adapter.Options, source adapter.Source, rdf *rdfFlags) error {
	_, isDatabase := source.(*neo4j.Source)
	if isDatabase && typed(cmd, "writable") && f.writable {
		return usageError("--writable cannot be used with --neo4j: make changes in the database, which the sidecar follows")
	}
	if options.Writable = f.writable && !isDatabase; f.dir == "" {
		return nil
	}
	files, err := rdf.rdfSource(cmd)
	if err != nil {
		return err
	}
	options.State = &adapter.State{Dir: f.dir, Notation: notationRestorer(cmd, files.Prefixes)}
	if _, absent := source.(absentSource); absent || isDatabase {
		return nil
	}
	options.State.Fingerprint = func(ctx context.Context) (map[string]string, error) {
		if !canBeReread(source) {
			return nil, errors.New("it is a stream")
		}
		digests, err := f.digests(ctx, source, files.Paths)
		if err == nil {
			digests["the RDF flags"] = fmt.Sprintf("%q %q %q %v %v", files.Format, files.Base, files.Predicates, files.NoLiterals, files.Lenient)
		}
		return digests, err
	}
	return nil
}

func (f *stateFlags) digests(ctx context.Context, source adapter.Source, paths []string) (map[string]string, error) {
	if object, isObject := source.(*objectSource); isObject {
		return object.fingerprint(ctx)
	}
	return fingerprint.Files(ctx, paths, f.dir)
}

// An absentSource stands in when there is a state directory or --writable, but no --data.
type absentSource struct {
	files    sparql.Files
	writable bool
}

func (f *stateFlags) withoutSource(cmd *cobra.Command, rdf *rdfFlags) (adapter.Source, error) {
	files, err := rdf.rdfSource(cmd)
	if err != nil {
		return nil, err
	}
	return absentSource{*files, f.writable}, nil
}

func (s absentSource) Load(ctx context.Context, into *adapter.Loader) (adapter.Notation, error) {
	if !s.writable {
		return nil, errors.New("the state directory holds no graph yet: give --data or --neo4j, or --writable to start with an empty one")
	}
	s.files.Paths, s.files.Stdin, s.files.Format = []string{"-"}, strings.NewReader(""), "ntriples"
	return s.files.Load(ctx, into)
}
