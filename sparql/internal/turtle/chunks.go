package turtle

import (
	"bytes"
	"io"
	"sync"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
)

// A chunk is a piece of the text. It ends with a line break, unless it holds none.
type chunk struct {
	text []byte
	// The forecast may be used once ready has no work.
	ready sync.WaitGroup
	forecast
}

// chunks cuts a text on a goroutine of its own, ahead of its one reader. A fixed
// number of chunks go round, which bounds the memory.
type chunks struct {
	// ordered is closed after err is set.
	ordered, free chan *chunk
	err           error
	stopped       chan struct{}

	// current is nil between two chunks, and read is how much of it Read has given.
	current *chunk
	read    int

	forecaster forecaster
}

func newChunks(count int, newBatch func() rdf.Batch) *chunks {
	c := &chunks{ordered: make(chan *chunk, count), free: make(chan *chunk, count), stopped: make(chan struct{})}
	for range count {
		c.free <- &chunk{forecast: forecast{batch: newBatch()}}
	}
	return c
}

// cut runs until the text ends or stopped is closed. A chunk takes size bytes of the
// text, at least 2, so the borders depend on nothing else.
func (c *chunks) cut(text io.Reader, size int) {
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
			end = cutPoint(buffer)
		}
		next.text, carried = buffer[:end], append(carried[:0], buffer[end:filled]...)
		if end > 0 {
			next.ready.Go(func() { c.forecaster.read(next.text, &next.forecast) })
			c.ordered <- next
		}
	}
}

// cutPoint is after the last line break, if there is one, and never inside a CR LF.
func cutPoint(text []byte) int {
	text = bytes.TrimSuffix(text, []byte("\r"))
	if last := bytes.LastIndexAny(text, "\r\n"); last >= 0 {
		return last + 1
	}
	return len(text)
}

// peek waits for the chunk that is being read or comes next. It is nil at the end.
func (c *chunks) peek() *chunk {
	if c.current == nil {
		if c.current = <-c.ordered; c.current != nil {
			c.current.ready.Wait()
		}
	}
	return c.current
}

// pass is done with the chunk that peek gave.
func (c *chunks) pass() {
	c.free <- c.current
	c.current, c.read = nil, 0
}

// Read gives the text of chunks whose forecasts are of no use.
func (c *chunks) Read(into []byte) (int, error) {
	next := c.peek()
	if next == nil {
		return 0, c.err
	}
	n := copy(into, next.text[c.read:])
	if c.read += n; c.read == len(next.text) {
		c.pass()
	}
	return n, nil
}
