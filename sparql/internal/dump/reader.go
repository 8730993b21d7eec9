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
	// text is the pipe, preceded by what Content or Sample has taken from it.
	text     io.Reader
	consumed atomic.Int64
}

// NewReader starts reading what open returns, and closes it at the end. Read fails as
// soon as the context ends, even while the source blocks, as a terminal or a named pipe
// may. The goroutine then ends when the blocked call returns.
func NewReader(ctx context.Context, open func() (io.ReadCloser, error)) *Reader {
	output, input := io.Pipe()
	r := &Reader{pipe: output, text: output}
	r.stop = context.AfterFunc(ctx, func() { input.CloseWithError(ctx.Err()) })
	go func() { input.CloseWithError(r.produce(input, open)) }()
	return r
}

// Content detects the kind of text from its start. Call it at most once, before any Read.
func (r *Reader) Content() (Content, error) {
	head, err := io.ReadAll(io.LimitReader(r.pipe, headBytes))
	r.text = io.MultiReader(bytes.NewReader(head), r.pipe)
	return recognise(head), err
}

// Sample returns up to size bytes from the start of the text, and whether that is all of it. Call it
// at most once, before any Read. The bytes are still to be read, and so is any error among them.
func (r *Reader) Sample(size int64) (sample []byte, whole bool) {
	sample, err := io.ReadAll(io.LimitReader(r.text, size))
	// The pipe repeats its error, or its end.
	r.text = io.MultiReader(bytes.NewReader(sample), r.pipe)
	return sample, err == nil && int64(len(sample)) < size
}

func (r *Reader) Read(into []byte) (int, error) { return r.text.Read(into) }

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

	content, head, err := peekHead(readerFunc(func(into []byte) (int, error) {
		n, err := source.Read(into)
		r.consumed.Add(int64(n))
		return n, err
	}))
	if err != nil {
		return err
	}
	if packed := compressionOf(head); packed != nil {
		unpacked, err := packed.open(content)
		if err != nil {
			return packed.explain(err)
		}
		defer func() { _ = unpacked.Close() }() // Any error has come from Read already.
		if content, head, err = peekHead(packed.bounded(packed.explaining(unpacked), r.Consumed)); err != nil {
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
	// Hiding WriteTo makes the copy use the large buffer, so the goroutines rarely have to synchronise.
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

type readerFunc func([]byte) (int, error)

func (f readerFunc) Read(into []byte) (int, error) { return f(into) }
