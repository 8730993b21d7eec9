package sparql

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"net/url"
	"os"
	"path/filepath"
	"slices"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/adapter/option"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/dump"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/jsonld"
)

const unknownSize = -1

// An input is one file, checked but not yet opened.
type input struct {
	name     string
	base     string
	size     int64
	isFolder bool
	format   format
	open     func() (io.ReadCloser, error)
	// stdin is the file behind Files.Stdin, if the input is that and there is one.
	stdin *os.File
}

// whileUnchanged calls read, and fails if the input is a regular file that is written to meanwhile.
func (i input) whileUnchanged(ctx context.Context, loader *adapter.Loader, read func(input) error) error {
	file := i.stdin
	// Only a regular file has a size, and opens without blocking.
	if i.size != unknownSize {
		content, err := i.open()
		if err != nil {
			return withFileName(i.name, err)
		}
		defer func() { _ = content.Close() }() // Nothing was written.
		file, _ = content.(*os.File)
		i.open = func() (io.ReadCloser, error) { return io.NopCloser(content), nil }
	}
	if file == nil {
		return read(i)
	}
	return loader.WhileUnchanged(ctx, i.name, file, func() error { return read(i) })
}

// inputs checks every path first, so that a mistake in the last one is found before
// the others have loaded. The total size is 0 when it is not known.
func (f Files) inputs(ctx context.Context, warn func(message string)) (inputs []input, totalBytes int64, err error) {
	if inputs, err = f.list(ctx, warn); err != nil {
		return nil, 0, err
	}
	sized := true
	for i := range inputs {
		file := &inputs[i]
		if file.format, err = chooseFormat(f.Format, file.name); err != nil {
			return nil, 0, err
		}
		if f.Base != "" {
			file.base = f.Base
		}
		totalBytes += file.size
		sized = sized && file.size != unknownSize
	}
	if !sized {
		totalBytes = 0
	}
	return inputs, totalBytes, nil
}

// list gives an input for each path, and for each RDF file in a folder.
func (f Files) list(ctx context.Context, warn func(message string)) (inputs []input, err error) {
	if len(f.Paths) == 0 {
		return nil, errors.New("no RDF file was given")
	}
	openStdin := func() (io.ReadCloser, error) { return io.NopCloser(f.Stdin), nil }
	stdinTaken := false
	for _, path := range f.Paths {
		var file input
		switch {
		case path != "-":
			file, err = fileInput(path)
			if named, ok := f.Stdin.(interface{ Name() string }); ok && named.Name() == path {
				if err != nil {
					// The name need not be that of a file.
					file, err = input{name: path, size: unknownSize}, nil
				}
				file.open = openStdin
			}
		case f.Stdin == nil:
			err = errors.New("standard input (-) is not available here; name a file")
		case stdinTaken:
			err = errors.New("standard input (-) can be read only once")
		default:
			file = input{name: "standard input", size: unknownSize, open: openStdin}
			file.stdin, _ = f.Stdin.(*os.File)
			stdinTaken = true
		}
		found := []input{file}
		if file.isFolder {
			found, err = readFolder(ctx, path, warn)
		}
		if err != nil {
			return nil, err
		}
		inputs = append(inputs, found...)
	}
	return inputs, nil
}

func fileInput(path string) (input, error) {
	info, err := os.Stat(path)
	if err != nil {
		return input{}, fmt.Errorf("%s: %w", path, withoutPath(err))
	}
	absolute, err := filepath.Abs(path)
	if err != nil {
		return input{}, fmt.Errorf("%s: %w", path, err)
	}
	size := info.Size()
	if !info.Mode().IsRegular() {
		size = unknownSize
	} else if _, compression := dump.SplitName(path); size == 0 && compression != "" {
		return input{}, fmt.Errorf("%s: %w", path, dump.Truncated(compression))
	}
	open := func() (io.ReadCloser, error) {
		file, err := os.Open(path)
		return file, withoutPath(err)
	}
	location := url.URL{Scheme: "file", Path: filepath.ToSlash(absolute)}
	return input{name: path, base: location.String(), size: size, isFolder: info.IsDir(), open: open}, nil
}

// withoutPath removes the path from an error, so that a message does not name the file twice.
func withoutPath(err error) error {
	if failure, ok := errors.AsType[*os.PathError](err); ok {
		return failure.Err
	}
	return err
}

// readContexts reads the file that stands for each URL of a JSON-LD context.
func readContexts(ctx context.Context, paths map[string]string) (contexts jsonld.Contexts, err error) {
	for _, url := range slices.Sorted(maps.Keys(paths)) {
		file, err := fileInput(paths[url])
		if err != nil {
			return contexts, fmt.Errorf("%s: %w", option.Name("Files.Contexts"), err)
		}
		text := dump.NewReader(ctx, file.open)
		err = contexts.Add(url, text)
		text.Close()
		if err != nil {
			return contexts, fmt.Errorf("%s: %w", option.Name("Files.Contexts"), withFileName(file.name, err))
		}
	}
	return contexts, nil
}
