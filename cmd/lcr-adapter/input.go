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
	info, err := file.Stat()
	if err == nil && info.IsDir() {
		return nil, errors.Join(fmt.Errorf("%s: %s is a folder; name a file in it", flag, name), file.Close())
	}
	return file, nil
}

// readAtMost reads all of an input, and fails if that is more than the limit.
func readAtMost(input io.Reader, limit int64) (string, error) {
	content, err := io.ReadAll(io.LimitReader(input, limit+1))
	if int64(len(content)) > limit {
		return "", fmt.Errorf("the file is larger than %d MiB: is it the right one?", limit>>20)
	}
	return string(content), err
}

// maxSecretBytes is far above any chain of certificates.
const maxSecretBytes = 16 << 20

// readSecret returns the password or token in a file.
func readSecret(path string) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer func() { _ = file.Close() }() // Nothing was written.
	content, err := readAtMost(file, maxSecretBytes)
	// Editors add a line end, and some a byte-order mark.
	return strings.TrimRight(strings.TrimPrefix(content, "\ufeff"), "\r\n"), err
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
