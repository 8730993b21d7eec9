package main

import (
	"slices"

	"github.com/spf13/cobra"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/cmd/lcr-adapter/internal/s3"
)

var errNoSource = usageError("no source: give --data FILE or --neo4j URI")

// sourceFlags says where the graph comes from.
type sourceFlags struct {
	rdfFlags
	neo4jFlags
	s3Flags
}

func (f *sourceFlags) register(cmd *cobra.Command) {
	f.rdfFlags.register(cmd.Flags())
	f.s3Flags.register(cmd.Flags())
	f.neo4jFlags.register(cmd.Flags())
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
		if err := refuse(cmd, "with --data", neo4jFlagNames...); err != nil {
			return nil, err
		}
		if i := slices.IndexFunc(f.files.Paths, s3.IsURL); i >= 0 {
			return f.objectSource(cmd, f.files.Paths[i])
		}
		return f.dataSource(cmd)
	case hasDatabase:
		if err := refuse(cmd, "with --neo4j", rdfFlagNames...); err != nil {
			return nil, err
		}
		return f.neo4jSource()
	default:
		return nil, errNoSource
	}
}
