package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/spf13/cobra"
)

// openInput opens the file that a flag names, or standard input for "-".
func openInput(cmd *cobra.Command, flag, name string) (io.ReadCloser, error) {
	if name == "-" {
		return io.NopCloser(cmd.InOrStdin()), nil
	}
	file, err := os.Open(name)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", flag, err)
	}
	return file, nil
}

// readSecret returns the password or token in a file.
func readSecret(path string) (string, error) {
	content, err := os.ReadFile(path)
	// Editors add a line end, and some a byte-order mark.
	return strings.TrimRight(strings.TrimPrefix(string(content), "\ufeff"), "\r\n"), err
}

// An interruptibleReader abandons a blocked read when the context ends. It calls beforeWait
// before each read, so that a program which writes a question and waits can get its answer.
type interruptibleReader struct {
	ctx        context.Context
	input      io.Reader
	beforeWait func() error
	// An abandoned read may still write, so it must not be given the caller's buffer.
	buffer [64 << 10]byte
}

func (r *interruptibleReader) Read(into []byte) (int, error) {
	if err := errors.Join(r.ctx.Err(), r.beforeWait()); err != nil {
		return 0, err
	}
	var count int
	buffer := r.buffer[:min(len(into), len(r.buffer))]
	done := make(chan error, 1)
	go func() {
		var err error
		count, err = r.input.Read(buffer)
		done <- err
	}()
	select {
	case err := <-done:
		return copy(into, buffer[:count]), err
	case <-r.ctx.Done():
		return 0, r.ctx.Err()
	}
}
