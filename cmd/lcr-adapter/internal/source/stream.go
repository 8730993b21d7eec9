package source

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"io"
	"os"

	"github.com/lcr-adapter/lcr-adapter/adapter"
)

// A pipe is data on standard input or in a named pipe.
type pipe struct{ Data }

func (p pipe) Load(ctx context.Context, into *adapter.Loader) (notation adapter.Notation, err error) {
	// The shell may have opened a regular file as standard input.
	file, isFile := p.Files.Stdin.(*os.File)
	if !isFile || p.Files.Paths[0] != "-" {
		return p.read(ctx, into)
	}
	err = into.WhileUnchanged(ctx, "standard input", file, func() (err error) {
		notation, err = p.read(ctx, into)
		return err
	})
	return notation, err
}

func (p pipe) read(ctx context.Context, into *adapter.Loader) (adapter.Notation, error) {
	name, stream := "standard input", p.Files.Stdin
	var file *os.File // It stays nil for standard input, which makes Close do nothing.
	var head []byte
	var err error
	// No context interrupts the opening or reading of a pipe, so they get a goroutine.
	peeked := make(chan struct{})
	go func() {
		if path := p.Files.Paths[0]; path != "-" {
			file, err = os.Open(path)
			name, stream = path, file
		}
		if err == nil {
			head, stream, err = peek(stream)
		}
		select {
		case peeked <- struct{}{}:
		case <-ctx.Done():
			_ = file.Close()
		}
	}()
	select {
	case <-peeked:
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	defer func() { _ = file.Close() }()
	if err != nil {
		return nil, err
	}
	if adapter.IsSnapshot(head) {
		return p.loadSnapshot(ctx, adapter.Snapshot{Path: name, Stream: stream}, into)
	}
	return p.loadRDF(ctx, stream, into)
}

// peek returns the first bytes of a stream, and a reader that still has all of it.
func peek(stream io.Reader) (head []byte, whole io.Reader, err error) {
	buffered := bufio.NewReader(stream)
	head, err = buffered.Peek(headBytes)
	if errors.Is(err, io.EOF) {
		// A terminal reports the end of its input only once, so it must not be read again.
		return head, bytes.NewReader(head), nil
	}
	return head, buffered, err
}

func (d Data) loadSnapshot(ctx context.Context, snapshot adapter.Snapshot, into *adapter.Loader) (adapter.Notation, error) {
	if err := d.PrepareSnapshot(&snapshot); err != nil {
		return nil, err
	}
	return snapshot.Load(ctx, into)
}

// loadRDF reads the stream as the content of the data's only path.
func (d Data) loadRDF(ctx context.Context, stream io.Reader, into *adapter.Loader) (adapter.Notation, error) {
	d.Files.Stdin = namedReader{stream, d.Files.Paths[0]}
	return d.Files.Load(ctx, into)
}

// A namedReader tells sparql.Files which of its paths a stream replaces.
type namedReader struct {
	io.Reader
	path string
}

func (r namedReader) Name() string { return r.path }
