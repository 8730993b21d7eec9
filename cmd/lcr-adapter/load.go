package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime/debug"
	"slices"
	"syscall"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"

	"github.com/lcr-adapter/lcr-adapter/cmd/lcr-adapter/internal/s3"
)

// loadGCPercent keeps garbage from doubling a load's peak memory. The large arrays
// hold no pointers, so collecting often costs very little.
const loadGCPercent = 10

type loadFlags struct {
	service serviceFlags
	output  string
}

func newLoadCommand() *cobra.Command {
	var f loadFlags
	cmd := &cobra.Command{
		Use:   "load (--data FILE | --neo4j URI) -o GRAPH.lcr [flags]",
		Short: "Write a snapshot of the graph and its indexes, which --data opens at once",
		Example: `  lcr-adapter load --data dump.nt.gz --precompute 'rdfs:subClassOf*' -o dump.lcr
  lcr-adapter reach --data dump.lcr --from ex:a --path 'rdfs:subClassOf*'`,
		RunE: f.run,
	}
	flags := cmd.Flags()
	flags.StringVarP(&f.output, "output", "o", "", "snapshot `file` to write, s3://BUCKET/KEY, or - for standard output")
	f.service.register(flags)
	return cmd
}

func (f *loadFlags) run(cmd *cobra.Command, _ []string) error {
	from, options, err := f.service.parse(cmd)
	if err != nil {
		return err
	}
	replace, err := f.checkOutput(cmd)
	if err != nil {
		return err
	}
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(loadGCPercent)
	}
	progress := newProgress(cmd)
	defer progress.clear()
	service, err := startService(cmd.Context(), from, options, progress, true)
	if err != nil {
		return err
	}
	defer service.Close()
	snapshot, err := service.Snapshot()
	if err != nil {
		return err
	}
	write := func(ctx context.Context, to io.Writer) error {
		_, err := snapshot.WriteTo(&progressWriter{ctx: ctx, to: to, progress: progress})
		return err
	}
	if f.output == "-" {
		return write(cmd.Context(), cmd.OutOrStdout())
	}
	// From here on, SIGTERM must remove the temporary file or the partial upload.
	ctx, stop := signal.NotifyContext(cmd.Context(), syscall.SIGTERM)
	defer stop()
	err = replace(ctx, write)
	if errors.Is(err, context.Canceled) {
		err = errors.New("terminated")
	}
	if err != nil {
		return fmt.Errorf("write %s: %w", f.output, err)
	}
	return nil
}

// A writeFunc writes a whole snapshot, unless the context ends first.
type writeFunc = func(ctx context.Context, to io.Writer) error

// checkOutput finds problems with the output before the load. It returns the function
// that replaces the file or object atomically, or nil for standard output.
func (f *loadFlags) checkOutput(cmd *cobra.Command) (replace func(context.Context, writeFunc) error, err error) {
	switch {
	case f.output == "":
		return nil, usageError("no output: give -o GRAPH.lcr")
	case f.output == "-" && isTerminal(cmd.OutOrStdout()):
		return nil, usageError("-o -: a snapshot is not text; redirect standard output, or name a file")
	case f.output == "-":
		return nil, nil
	case s3.IsURL(f.output):
		object, err := s3.New(f.output, f.service.source.store)
		if err != nil {
			return nil, wrongUsage{err}
		}
		if slices.Contains(f.service.source.files.Paths, f.output) {
			return nil, usageError("-o %s would replace the input; choose another name", object)
		}
		return object.Replace, cannotWrite(f.output, object.CheckWritable(cmd.Context()))
	}
	if input := f.service.source.inputAt(f.output, cmd.InOrStdin()); input != "" {
		return nil, usageError("-o %s would replace the input %s; choose another name", f.output, input)
	}
	file, err := checkOutputFile(f.output)
	return file.replace, cannotWrite(f.output, err)
}

func cannotWrite(output string, cause error) error {
	if cause == nil {
		return nil
	}
	return fmt.Errorf("cannot write %s: %w", output, cause)
}

// A progressWriter shows its progress, and fails once its context ends.
type progressWriter struct {
	ctx      context.Context
	to       io.Writer
	progress *progress
	written  int64
}

func (w *progressWriter) Write(data []byte) (int, error) {
	if err := w.ctx.Err(); err != nil {
		return 0, err
	}
	n, err := w.to.Write(data)
	w.written += int64(n)
	w.progress.draw("writing", humanize.Bytes(uint64(w.written)), w.written, 0)
	return n, err
}
