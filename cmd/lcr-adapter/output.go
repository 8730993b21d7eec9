package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os/signal"
	"slices"
	"syscall"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"

	"github.com/lcr-adapter/lcr-adapter/cmd/lcr-adapter/internal/s3"
)

// A writeFunc writes a whole snapshot or export, unless the context ends first.
type writeFunc = func(ctx context.Context, to io.Writer) error

// A destination is where -o points.
type destination struct {
	name string
	// replace replaces the file or object atomically. It is nil for standard output.
	replace func(context.Context, writeFunc) error
}

// checkDestination finds problems with the output before the load.
func checkDestination(cmd *cobra.Command, name string, source *sourceFlags, server serverFlags) (destination, error) {
	switch {
	case name == "-":
		return destination{name: name}, nil
	case s3.IsURL(name):
		object, err := s3.New(name, source.storeOptions())
		if err != nil {
			return destination{}, wrongUsage{err}
		}
		if slices.Contains(source.files.Paths, name) {
			return destination{}, usageError("-o %s would replace the input; choose another name", object)
		}
		return destination{name, object.Replace}, cannotWrite(name, object.CheckWritable(cmd.Context()))
	}
	if input := source.inputAt(name, cmd.InOrStdin(), server.tokenFile, server.caFile); input != "" {
		return destination{}, usageError("-o %s would replace the input %s; choose another name", name, input)
	}
	file, err := checkOutputFile(name)
	return destination{name, file.replace}, cannotWrite(name, err)
}

func cannotWrite(output string, cause error) error {
	if cause == nil {
		return nil
	}
	return fmt.Errorf("cannot write %s: %w", output, cause)
}

// write stores all that content writes, or nothing. Only standard output can be left with a part.
func (d destination) write(cmd *cobra.Command, progress *progress, content writeFunc) error {
	if d.replace == nil && isTerminal(cmd.OutOrStdout()) {
		// A bar would be drawn over the text.
		progress.clear()
		return content(cmd.Context(), cmd.OutOrStdout())
	}
	showing := func(ctx context.Context, to io.Writer) error {
		progress.draw("writing", "", 0, 0)
		return content(ctx, &progressWriter{to: to, progress: progress})
	}
	if d.replace == nil {
		return showing(cmd.Context(), cmd.OutOrStdout())
	}
	// From here on, SIGTERM must remove the temporary file or the partial upload.
	ctx, stop := signal.NotifyContext(cmd.Context(), syscall.SIGTERM)
	defer stop()
	err := d.replace(ctx, showing)
	if errors.Is(err, context.Canceled) {
		err = errors.New("terminated")
	}
	if err != nil {
		return fmt.Errorf("write %s: %w", d.name, err)
	}
	return nil
}

// A progressWriter shows how much has been written.
type progressWriter struct {
	to       io.Writer
	progress *progress
	written  int64
}

func (w *progressWriter) Write(data []byte) (int, error) {
	n, err := w.to.Write(data)
	w.written += int64(n)
	w.progress.draw("writing", humanize.Bytes(uint64(w.written)), w.written, 0)
	return n, err
}
