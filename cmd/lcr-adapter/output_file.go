package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/google/renameio/v2"

	"github.com/lcr-adapter/lcr-adapter/cmd/lcr-adapter/internal/source"
)

// An outputFile is the path of a file that is replaced atomically.
type outputFile string

// checkOutputFile tests whether the path can be written, and leaves nothing behind.
func checkOutputFile(path string) (outputFile, error) {
	info, err := os.Stat(path)
	switch {
	case err == nil && info.IsDir() || os.IsPathSeparator(path[len(path)-1]):
		return "", errors.New("it is a folder; name a file in it")
	case err == nil && !info.Mode().IsRegular():
		return "", errors.New("it is not a regular file; use -o - to write to a pipe")
	case err == nil:
		// Keep a symbolic link, and replace its target.
		if path, err = filepath.EvalSymlinks(path); err != nil {
			return "", err
		}
	case !errors.Is(err, fs.ErrNotExist):
		return "", withoutPath(err)
	}
	trial, err := outputFile(path).begin()
	if err != nil {
		return "", err
	}
	return outputFile(path), trial.Cleanup()
}

func (o outputFile) folder() string {
	// Dir would clean away a ".." that follows a link.
	folder, _ := filepath.Split(string(o))
	return folder + "."
}

func (o outputFile) begin() (*renameio.PendingFile, error) {
	folder, err := filepath.EvalSymlinks(o.folder())
	if err != nil {
		return nil, withoutPath(err)
	}
	pending, err := renameio.NewPendingFile(string(o), renameio.WithTempDir(folder), renameio.WithPermissions(0o666), renameio.WithExistingPermissions())
	return pending, withoutPath(err)
}

// replace returns once the new content is durable.
func (o outputFile) replace(ctx context.Context, write writeFunc) error {
	pending, err := o.begin()
	if err != nil {
		return err
	}
	// After the rename this does nothing, and before it there is an error to report already.
	defer func() { _ = pending.Cleanup() }()
	if err := write(ctx, pending); err != nil {
		return withoutPath(err)
	}
	// Syncing takes longest, and an interrupt during it should still keep the old file.
	if err := errors.Join(pending.Sync(), ctx.Err()); err != nil {
		return withoutPath(err)
	}
	if err := pending.CloseAtomicallyReplace(); err != nil {
		return err
	}
	folder, err := os.Open(o.folder())
	if err == nil {
		err = errors.Join(folder.Sync(), folder.Close())
	}
	if err != nil {
		return fmt.Errorf("the file is in place, but its folder could not be synced: %w", err)
	}
	return nil
}

// withoutPath keeps the name of the temporary file out of a message.
func withoutPath(err error) error {
	if failure, ok := errors.AsType[*os.PathError](err); ok {
		return failure.Err
	}
	return err
}

// isInFolder reports whether writing to the path would change the folder, also through a link.
func isInFolder(path, folder string) bool {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	// SameFile is false if either Stat has failed.
	parent, _ := os.Stat(outputFile(path).folder())
	wanted, _ := os.Stat(folder)
	return os.SameFile(parent, wanted)
}

// inputAt returns the name of the input, or of the other file, that is the same file as path, or "".
func (f *sourceFlags) inputAt(path string, stdin io.Reader, others ...string) string {
	if file, isFile := stdin.(*os.File); isFile && slices.Contains(f.files.Paths, "-") {
		// SameFile is false if either Stat has failed.
		input, _ := file.Stat()
		if output, _ := os.Stat(path); os.SameFile(input, output) {
			return "on standard input"
		}
	}
	inputs := slices.Concat(others, []string{f.passwordFile, f.database.CAFile}, f.files.Paths)
	for _, context := range f.contexts {
		inputs = append(inputs, context[strings.LastIndexByte(context, '=')+1:])
	}
	return source.FindInput(path, inputs)
}
