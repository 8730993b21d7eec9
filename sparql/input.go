package sparql

import (
	"errors"
	"fmt"
	"io"
	"net/url"
	"os"
	"path/filepath"
	"strings"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
)

const unknownSize = -1

// An input is one file, checked but not yet opened.
type input struct {
	name    string
	base    string
	size    int64
	decoder rdf.Decoder
	open    func() (io.ReadCloser, error)
}

// inputs checks every path first, so that a slip in the last is not found only
// after the others have loaded. The total is 0 when it is not known.
func (f Files) inputs() (inputs []input, totalBytes int64, err error) {
	if len(f.Paths) == 0 {
		return nil, 0, errors.New("no RDF file was given")
	}
	sized, stdinTaken := true, false
	for _, path := range f.Paths {
		var file input
		switch {
		case path != "-":
			file, err = fileInput(path)
		case stdinTaken:
			err = errors.New("standard input (-) can be read only once")
		default:
			file, err = streamInput(f.Stdin)
			stdinTaken = true
		}
		if err != nil {
			return nil, 0, err
		}
		if file.decoder, err = chooseDecoder(f.Format, path); err != nil {
			return nil, 0, err
		}
		if f.Base != "" {
			file.base = f.Base
		}
		inputs = append(inputs, file)
		totalBytes += file.size
		sized = sized && file.size != unknownSize
	}
	if !sized {
		totalBytes = 0
	}
	return inputs, totalBytes, nil
}

func streamInput(stream io.Reader) (input, error) {
	if stream == nil {
		return input{}, errors.New("standard input (-) is not available here; name a file")
	}
	open := func() (io.ReadCloser, error) { return io.NopCloser(stream), nil }
	return input{name: "standard input", size: unknownSize, open: open}, nil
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
	switch {
	case info.IsDir():
		return input{}, fmt.Errorf("%s: is a folder; name the files in it", path)
	case !info.Mode().IsRegular():
		size = unknownSize
	case size == 0 && strings.EqualFold(filepath.Ext(path), ".gz"):
		return input{}, fmt.Errorf("%s: the gzip archive is truncated to nothing; fetch or copy it again", path)
	}
	open := func() (io.ReadCloser, error) {
		file, err := os.Open(path)
		return file, withoutPath(err)
	}
	location := url.URL{Scheme: "file", Path: filepath.ToSlash(absolute)}
	return input{name: path, base: location.String(), size: size, open: open}, nil
}

// withoutPath keeps a message from naming the file twice.
func withoutPath(err error) error {
	if failure, ok := errors.AsType[*os.PathError](err); ok {
		return failure.Err
	}
	return err
}
