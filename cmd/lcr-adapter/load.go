package main

import (
	"context"
	"errors"
	"io"
	"os"
	"runtime/debug"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/cmd/lcr-adapter/internal/remote"
)

// loadGCPercent keeps garbage from doubling a load's peak memory. The large arrays
// hold no pointers, so collecting often costs very little.
const loadGCPercent = 10

// indexPatience is how long a backup waits for a sidecar's first index build.
const indexPatience = 10 * time.Second

func collectOften() {
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(loadGCPercent)
	}
}

type loadFlags struct {
	service         serviceFlags
	server          serverFlags
	output, atLeast string
}

func newLoadCommand() *cobra.Command {
	var f loadFlags
	cmd := &cobra.Command{
		Use:   "load (--data FILE | --neo4j URI | --server ADDR) -o GRAPH.lcr [flags]",
		Short: "Write a snapshot of the graph and its indexes, which --data opens at once",
		Example: `  lcr-adapter load --data dump.nt.gz --precompute 'rdfs:subClassOf*' -o dump.lcr
  lcr-adapter reach --data dump.lcr --from ex:a --path 'rdfs:subClassOf*'
  lcr-adapter load --server localhost:7420 -o backup.lcr`,
		RunE: f.run,
	}
	flags := cmd.Flags()
	flags.StringVarP(&f.output, "output", "o", "", "snapshot `file` to write, s3://BUCKET/KEY, or - for standard output")
	f.server.register(flags)
	flags.StringVar(&f.atLeast, "at-least", "", "`version` that the sidecar must have reached")
	f.service.register(flags)
	return cmd
}

// isBackup is false if a variable names the sidecar and there is a source too. That variable may be meant for reach.
func (f *loadFlags) isBackup(cmd *cobra.Command) bool {
	source := &f.service.source
	return f.server.address != "" && (onCommandLine(cmd, "server") || len(source.files.Paths) == 0 && source.database.URI == "")
}

func (f *loadFlags) opener(cmd *cobra.Command) (opener, error) {
	if f.isBackup(cmd) {
		if err := rejectFlags(cmd, "with --server", slices.Concat(sourceFlagNames, indexFlagNames)...); err != nil {
			return nil, err
		}
		return f.server.dialer(cmd)
	}
	if err := rejectFlags(cmd, "without --server", serverOnlyFlagNames...); err != nil {
		return nil, err
	}
	f.atLeast = "" // Ignore its variable.
	from, options, err := f.service.parse(cmd)
	if errors.Is(err, errNoSource) {
		err = usageError("%w, or --server ADDR", err)
	}
	return func(progress *progress) (remote.Service, error) {
		collectOften()
		return startService(cmd.Context(), from, options, progress, true)
	}, err
}

func (f *loadFlags) run(cmd *cobra.Command, _ []string) error {
	open, err := f.opener(cmd)
	if err != nil {
		return err
	}
	progress := newProgress(cmd)
	defer progress.end()
	output, err := f.checkOutput(cmd, progress)
	if err != nil {
		return err
	}
	service, err := open.ready(cmd.Context(), progress)
	if err != nil {
		return err
	}
	defer service.Close()
	awaitIndexes(cmd.Context(), service, progress)
	return output.write(cmd, progress, func(ctx context.Context, to io.Writer) error {
		checker := adapter.NewSnapshotChecker()
		request := adapter.ExportRequest{Format: adapter.ExportSnapshot, AtLeast: f.atLeast}
		err := service.Export(ctx, request, func(adapter.ExportHeader) (io.Writer, error) { return io.MultiWriter(checker, to), nil })
		if err != nil {
			return remote.FromGRPC(ctx, err)
		}
		return checker.Close()
	})
}

// awaitIndexes never fails, since a sidecar whose build is slow or has failed still has a graph to back up.
func awaitIndexes(ctx context.Context, service remote.Service, progress *progress) {
	// A deadline would reach a gRPC server, whose answer could then come just before it.
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	defer time.AfterFunc(indexPatience, func() { cancel(context.DeadlineExceeded) }).Stop()
	if service.WaitIndexed(ctx) != nil && errors.Is(context.Cause(ctx), context.DeadlineExceeded) {
		progress.warn("the sidecar is still building its indexes, so whatever opens this backup will build them")
	}
}

func (f *loadFlags) checkOutput(cmd *cobra.Command, progress *progress) (destination, error) {
	mismatch := splitOutputName(f.output).mismatchWithSnapshot()
	switch {
	case f.output == "":
		return destination{}, usageError("no output: give -o GRAPH.lcr")
	case f.output == "-" && isTerminal(cmd.OutOrStdout()):
		return destination{}, usageError("-o -: a snapshot is not text; redirect standard output, name a file, or use 'lcr-adapter export'")
	case mismatch != "" && f.isBackup(cmd):
		return destination{}, usageError("-o %s: %s", f.output, mismatch)
	}
	output, err := checkDestination(cmd, f.output, &f.service.source, f.server)
	// A snapshot opens under any name, and scripts rely on that.
	if err == nil && mismatch != "" {
		progress.warn("-o " + f.output + ": " + mismatch)
	}
	return output, err
}
