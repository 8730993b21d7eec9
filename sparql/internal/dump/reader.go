package dump

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"sync/atomic"

	"github.com/klauspost/compress/gzip"
)

const (
	blockBytes = 256 << 10
	// headBytes is how much of a file is looked at to tell what it is.
	headBytes = 1024
)

// A Reader gives the text of a dump as UTF-8.
type Reader struct {
	pipe     *io.PipeReader
	stop     func() bool
	head     []byte
	consumed atomic.Int64
}

// NewReader starts reading what open returns, and closes it at the end. Read
// fails as soon as the context ends, even while the source blocks, as a
// terminal or a named pipe may; the goroutine then ends when that call returns.
func NewReader(ctx context.Context, open func() (io.ReadCloser, error)) *Reader {
	output, input := io.Pipe()
	r := &Reader{pipe: output}
	r.stop = context.AfterFunc(ctx, func() { input.CloseWithError(ctx.Err()) })
	go func() { input.CloseWithError(r.produce(input, open)) }()
	return r
}

func (r *Reader) Read(into []byte) (int, error) {
	n, err := r.pipe.Read(into)
	r.head = append(r.head, into[:min(n, headBytes-len(r.head))]...)
	return n, err
}

// Consumed is how many bytes have been taken from the source, for progress.
func (r *Reader) Consumed() int64 { return r.consumed.Load() }

// Close abandons the rest of the dump.
func (r *Reader) Close() {
	r.stop()
	r.pipe.CloseWithError(nil)
}

func (r *Reader) produce(to io.Writer, open func() (io.ReadCloser, error)) error {
	source, err := open()
	if err != nil {
		return err
	}
	defer func() { _ = source.Close() }() // Nothing was written, so nothing can be lost.

	content, head, err := peekHead(&countingReader{source, &r.consumed})
	if err != nil {
		return err
	}
	if bytes.HasPrefix(head, []byte("\x1F\x8B")) || string(head) == "\x1F" {
		archive, err := gzip.NewReader(content)
		if err != nil {
			return explainGzip(err)
		}
		if content, head, err = peekHead(gzipReader{archive}); err != nil {
			return err
		}
	}
	if err := refuseBinary(head); err != nil {
		return err
	}
	text := asUTF8(content, head)
	// Hiding WriteTo makes the copy use the large block, and so few hand-overs.
	_, err = io.CopyBuffer(to, struct{ io.Reader }{text}, make([]byte, blockBytes))
	return err
}

func peekHead(source io.Reader) (*bufio.Reader, []byte, error) {
	buffered := bufio.NewReaderSize(source, 64<<10)
	head, err := buffered.Peek(headBytes)
	if err == io.EOF {
		// Peek has used up the end of the input, which a terminal gives only once.
		return bufio.NewReader(bytes.NewReader(head)), head, nil
	}
	return buffered, head, err
}

type countingReader struct {
	source io.Reader
	count  *atomic.Int64
}

func (c *countingReader) Read(into []byte) (int, error) {
	n, err := c.source.Read(into)
	c.count.Add(int64(n))
	return n, err
}

type gzipReader struct{ archive *gzip.Reader }

func (g gzipReader) Read(into []byte) (int, error) {
	n, err := g.archive.Read(into)
	if err != nil && !errors.Is(err, io.EOF) {
		err = explainGzip(err)
	}
	return n, err
}

func explainGzip(err error) error {
	if errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, io.EOF) {
		return errors.New("the gzip archive is truncated; fetch or copy it again")
	}
	return fmt.Errorf("the gzip archive is damaged or unreadable: %w", err)
}
