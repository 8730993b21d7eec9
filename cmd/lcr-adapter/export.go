package main

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/cmd/lcr-adapter/internal/remote"
	"github.com/lcr-adapter/lcr-adapter/cmd/lcr-adapter/internal/s3"
	"github.com/lcr-adapter/lcr-adapter/core"
	"github.com/lcr-adapter/lcr-adapter/neo4j"
)

type exportFlags struct {
	source                    sourceFlags
	server                    serverFlags
	stateDir, output, atLeast string
}

func newExportCommand() *cobra.Command {
	var f exportFlags
	cmd := &cobra.Command{
		Use:   "export (--data FILE | --neo4j URI | --state DIR | --server ADDR) [-o FILE] [flags]",
		Short: "Write the graph as N-Quads or as an edge table, which --data reads back",
		Long: `Export writes the current graph, with the changes that it has accepted: RDF as
N-Quads, and any other graph as a table with the columns from, label and to.`,
		Example: `  lcr-adapter export --server localhost:7420 -o graph.nq.gz
  lcr-adapter export --state /var/lib/lcr > graph.nq
  lcr-adapter export --neo4j bolt://localhost --neo4j-key name -o edges.csv`,
		// A bare file is short for --data.
		Args: func(cmd *cobra.Command, files []string) (err error) {
			for _, file := range files {
				err = cmp.Or(err, cmd.Flags().Set("data", file))
			}
			return err
		},
		RunE: f.run,
	}
	flags := cmd.Flags()
	flags.StringVarP(&f.output, "output", "o", "", "`file` to write or s3://BUCKET/KEY, named .nq, .nt, .tsv or .csv, and then .gz, .zst or .xz (default: standard output)")
	flags.StringVar(&f.stateDir, "state", "", "state `directory` of a sidecar that is not running, which is only read")
	f.server.register(flags)
	flags.StringVar(&f.atLeast, "at-least", "", "`version` that the sidecar must have reached")
	f.source.register(flags)
	return cmd
}

// opener lets the command line win over the environment. Among variables, the one that leads to the newest graph wins.
func (f *exportFlags) opener(cmd *cobra.Command) (opener, error) {
	byVariable := !anyOnCommandLine(cmd, "server", "state", "data", "neo4j")
	if f.server.address != "" && (byVariable || onCommandLine(cmd, "server")) {
		if err := rejectFlags(cmd, "with --server", append(slices.Clone(sourceFlagNames), "state")...); err != nil {
			return nil, err
		}
		return f.server.dialer(cmd)
	}
	if err := rejectFlags(cmd, "without --server", serverOnlyFlagNames...); err != nil {
		return nil, err
	}
	f.atLeast = "" // Ignore its variable.
	// An export needs no index, so it is no news that a snapshot holds another.
	options := adapter.Options{Engine: core.Options{Index: core.Search, Warn: func(string) {}}}
	var from adapter.Source
	var err error
	if f.stateDir != "" && (byVariable || onCommandLine(cmd, "state")) {
		options.State = &adapter.State{Dir: f.stateDir, Notation: notationRestorer(cmd, nil), ReadOnly: true}
		err = rejectFlags(cmd, "with --state, which holds the whole graph", sourceFlagNames...)
	} else {
		from, err = f.source.parse(cmd)
	}
	if errors.Is(err, errNoSource) {
		err = usageError("%w, or --state DIR, or --server ADDR", err)
	}
	return func(progress *progress) (remote.Service, error) {
		if database, is := from.(*neo4j.Source); is && len(database.Types) > 0 {
			progress.warn("with --neo4j-types, the export lacks the relationships of other types")
		}
		collectOften()
		service, err := startService(cmd.Context(), from, options, progress, false)
		if errors.Is(err, adapter.ErrStateInUse) {
			err = fmt.Errorf("a sidecar is using the state directory %s: export its graph with --server ADDR, or stop it", f.stateDir)
		}
		return service, err
	}, err
}

func (f *exportFlags) run(cmd *cobra.Command, _ []string) error {
	open, err := f.opener(cmd)
	if err != nil {
		return err
	}
	output, err := f.checkOutput(cmd)
	if err != nil {
		return err
	}
	progress := newProgress(cmd)
	defer progress.end()
	service, err := open.ready(cmd.Context(), progress)
	if err != nil {
		return err
	}
	defer service.Close()
	name := splitOutputName(f.output)
	request := adapter.ExportRequest{Format: exportFormats[name.extension], AtLeast: f.atLeast}
	return output.write(cmd, progress, compressed(compressors[name.archive], func(ctx context.Context, to io.Writer) error {
		return remote.FromGRPC(ctx, service.Export(ctx, request, func(header adapter.ExportHeader) (io.Writer, error) {
			for _, warning := range header.Warnings {
				progress.warn(warning)
			}
			return to, nil
		}))
	}))
}

func (f *exportFlags) checkOutput(cmd *cobra.Command) (destination, error) {
	if f.output == "" || f.output == "-" {
		return checkDestination(cmd, "-", &f.source, f.server)
	}
	if f.stateDir != "" && !s3.IsURL(f.output) && isInFolder(f.output, f.stateDir) {
		return destination{}, usageError("-o %s is in the state directory, which only a sidecar writes to; choose another place", f.output)
	}
	if err := splitOutputName(f.output).checkForExport(f.output); err != nil {
		return destination{}, err
	}
	return checkDestination(cmd, f.output, &f.source, f.server)
}

// compressed leaves the content as it is if compress is nil. After a failure the archive gets no end.
func compressed(compress compressor, content writeFunc) writeFunc {
	if compress == nil {
		return content
	}
	return func(ctx context.Context, to io.Writer) error {
		buffer := bufio.NewWriterSize(to, 64<<10)
		archive, err := compress(buffer)
		if err != nil {
			return fmt.Errorf("compress: %w", err)
		}
		if err := content(ctx, archive); err != nil {
			return err
		}
		return cmp.Or(archive.Close(), buffer.Flush())
	}
}
