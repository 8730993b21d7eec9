package dump

import (
	"bufio"
	"bytes"
	"context"
	"io"
	"sync/atomic"
)

const (
	blockBytes = 256 << 10
	// headBytes is how much of a file is looked at to tell what it is.
	headBytes = 8 << 10
)

// A Reader gives the text of a dump as UTF-8.
type Reader struct {
	pipe *io.PipeReader
	stop func() bool
	// head is the text that Content has read and Read has not yet given.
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

// Content looks at the start of the text. Call it at most once, before any Read.
func (r *Reader) Content() (Content, error) {
	var err error
	r.head, err = io.ReadAll(io.LimitReader(r.pipe, headBytes))
	return recognise(r.head), err
}

func (r *Reader) Read(into []byte) (int, error) {
	if len(r.head) == 0 {
		return r.pipe.Read(into)
	}
	n := copy(into, r.head)
	r.head = r.head[n:]
	return n, nil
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
	if packed := compressionOf(head); packed != nil {
		unpacked, err := packed.open(content)
		if err != nil {
			return packed.explain(err)
		}
		defer func() { _ = unpacked.Close() }() // Any error has come from Read already.
		if content, head, err = peekHead(archive{unpacked, packed}); err != nil {
			return err
		}
	}
	if err := refuseBinary(head); err != nil {
		return err
	}
	text, err := asUTF8(content, head)
	if err != nil {
		return err
	}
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
