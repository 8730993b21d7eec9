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

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/cmd/lcr-adapter/internal/s3"
)

// loadGCPercent keeps garbage from doubling the peak of a load. Its large arrays
// hold no pointers, so collecting often costs next to nothing.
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
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return f.run(cmd) },
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVarP(&f.output, "output", "o", "", "snapshot `file` to write, s3://BUCKET/KEY, or - for standard output")
	f.service.register(cmd)
	return cmd
}

func (f *loadFlags) run(cmd *cobra.Command) error {
	source, options, err := f.service.parse(cmd)
	if err != nil {
		return err
	}
	write, err := f.destination(cmd)
	if err != nil {
		return err
	}
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(loadGCPercent)
	}
	progress := newProgress(cmd)
	defer progress.clear()
	options.Load, options.Engine.Progress = progress.loadOptions(), progress.report
	service := adapter.Start(source, options)
	defer service.Close()
	if err := service.WaitIndexed(cmd.Context()); err != nil {
		return err
	}
	snapshot, err := service.Snapshot()
	if err != nil {
		return err
	}
	return write(func(ctx context.Context, to io.Writer) error {
		_, err := snapshot.WriteTo(&watchedWriter{ctx: ctx, to: to, progress: progress})
		return err
	})
}

// A filler writes a whole snapshot, unless the context ends first.
type filler = func(ctx context.Context, to io.Writer) error

// destination checks the output before the load, and returns what writes it.
func (f *loadFlags) destination(cmd *cobra.Command) (func(filler) error, error) {
	switch {
	case f.output == "":
		return nil, usageError("no output: give -o GRAPH.lcr")
	case f.output == "-" && isTerminal(cmd.OutOrStdout()):
		return nil, usageError("-o -: a snapshot is not text; redirect standard output, or name a file")
	case f.output == "-":
		return func(fill filler) error { return fill(cmd.Context(), cmd.OutOrStdout()) }, nil
	}
	replace, err := f.replacer(cmd)
	if err != nil {
		return nil, err
	}
	return func(fill filler) error {
		// Until now, SIGTERM has had nothing to clear away.
		ctx, stop := signal.NotifyContext(cmd.Context(), syscall.SIGTERM)
		defer stop()
		err := replace(ctx, fill)
		if errors.Is(err, context.Canceled) {
			err = errors.New("terminated")
		}
		if err != nil {
			return fmt.Errorf("write %s: %w", f.output, err)
		}
		return nil
	}, nil
}

// replacer returns what puts a snapshot in place whole or not at all.
func (f *loadFlags) replacer(cmd *cobra.Command) (replace func(context.Context, filler) error, err error) {
	if s3.IsURL(f.output) {
		object, err := f.service.source.object(f.output)
		if err != nil {
			return nil, err
		}
		if slices.Contains(f.service.source.files.Paths, f.output) {
			return nil, usageError("-o %s would replace the input; choose another name", object)
		}
		return object.Replace, cannotWrite(f.output, object.CheckWritable(cmd.Context()))
	}
	if input := f.service.source.inputAt(f.output, cmd.InOrStdin()); input != "" {
		return nil, usageError("-o %s would replace the input %s; choose another name", f.output, input)
	}
	file, err := checkOutput(f.output)
	return file.replace, cannotWrite(f.output, err)
}

func cannotWrite(output string, cause error) error {
	if cause == nil {
		return nil
	}
	return fmt.Errorf("cannot write %s: %w", output, cause)
}

// A watchedWriter shows its progress, and fails once its context ends.
type watchedWriter struct {
	ctx      context.Context
	to       io.Writer
	progress *progress
	written  int64
}

func (w *watchedWriter) Write(data []byte) (int, error) {
	if err := w.ctx.Err(); err != nil {
		return 0, err
	}
	n, err := w.to.Write(data)
	w.written += int64(n)
	w.progress.draw("writing", humanize.Bytes(uint64(w.written)), w.written, 0)
	return n, err
}
