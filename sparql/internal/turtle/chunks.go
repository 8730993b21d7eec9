package turtle

import (
	"bytes"
	"io"
	"sync"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
)

// A chunk is a piece of the text. It ends with a line break, unless it has none.
type chunk struct {
	text []byte
	// ready is done when the speculation may be used.
	ready sync.WaitGroup
	speculation
}

// chunks splits a text on its own goroutine, ahead of its one reader. A fixed
// number of chunks are reused, which bounds the memory.
type chunks struct {
	// ordered is closed after err is set.
	ordered, free chan *chunk
	err           error
	stopped       chan struct{}

	// current is nil between two chunks, and read is how much of it Read has returned.
	current *chunk
	read    int

	speculator speculator
}

func newChunks(count int, newBatch func() rdf.Batch) *chunks {
	c := &chunks{ordered: make(chan *chunk, count), free: make(chan *chunk, count), stopped: make(chan struct{})}
	for range count {
		c.free <- &chunk{speculation: speculation{batch: newBatch()}}
	}
	return c
}

// split runs until the text ends or stopped is closed. A chunk takes size bytes of the
// text, at least 2, so the boundaries do not depend on the sizes of reads.
func (c *chunks) split(text io.Reader, size int) {
	defer close(c.ordered)
	var carried []byte
	for c.err == nil {
		var next *chunk
		select {
		case next = <-c.free:
		case <-c.stopped:
			return
		}
		if next.text == nil {
			next.text = make([]byte, size)
		}
		buffer := next.text[:size]
		filled := copy(buffer, carried)
		// ReadFull would hide whether an ErrUnexpectedEOF is the text's own.
		for n := 0; filled < size && c.err == nil; filled += n {
			n, c.err = text.Read(buffer[filled:])
		}
		end := filled
		if c.err == nil {
			end = splitPoint(buffer)
		}
		next.text, carried = buffer[:end], append(carried[:0], buffer[end:filled]...)
		if end > 0 {
			next.ready.Go(func() { c.speculator.parse(next.text, &next.speculation) })
			c.ordered <- next
		}
	}
}

// splitPoint is after the last line break, if there is one, and never inside a CR LF.
func splitPoint(text []byte) int {
	text = bytes.TrimSuffix(text, []byte("\r"))
	if last := bytes.LastIndexAny(text, "\r\n"); last >= 0 {
		return last + 1
	}
	return len(text)
}

// peek waits for the chunk that is being read or comes next. It is nil at the end.
func (c *chunks) peek() *chunk {
	if c.current == nil {
		c.current = <-c.ordered
		if c.current != nil {
			c.current.ready.Wait()
		}
	}
	return c.current
}

// recycle frees the chunk that peek returned.
func (c *chunks) recycle() {
	c.free <- c.current
	c.current, c.read = nil, 0
}

// Read returns the text of the chunks whose speculations cannot be used.
func (c *chunks) Read(into []byte) (int, error) {
	next := c.peek()
	if next == nil {
		return 0, c.err
	}
	n := copy(into, next.text[c.read:])
	c.read += n
	if c.read == len(next.text) {
		c.recycle()
	}
	return n, nil
}
