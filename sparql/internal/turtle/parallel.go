package turtle

import (
	"runtime"
	"sync/atomic"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
)

const (
	// chunkBytes fits the second-level cache together with the chunk's batch.
	chunkBytes = 512 << 10
	// The chunks that are under way keep all cores busy while the handler pauses.
	fewestChunks, mostChunks = 12, 64
)

// decodeInParallel runs the ordinary parser, with other cores reading chunks ahead of
// it. It reads a chunk itself unless the forecast is sure to be what it would find. So
// every error, overlong line and turn to Turtle is its own, as it would be without them.
func decodeInParallel(syntax Syntax, document rdf.Document, into rdf.BatchHandler, size int) error {
	c := newChunks(min(fewestChunks+2*runtime.GOMAXPROCS(0), mostChunks), into.NewBatch)
	c.forecaster.document = document
	c.forecaster.syntax.Store(int32(syntax))
	go c.cut(document.Text, size)
	defer close(c.stopped)

	document.Text = c
	p := newParser(syntax, document, into, windowBytes)
	p.chunks = c
	return p.run()
}

// A forecast is what a chunk holds, if a statement starts with it.
type forecast struct {
	// valid is false if the chunk has an error, is not N-Triples or N-Quads, or
	// cannot be judged without the text after it.
	valid bool
	// Any turns into NQuads at the first graph name.
	syntaxBefore, syntaxAfter Syntax

	batch      rdf.Batch
	filled     bool
	report     rdf.Report
	lines      int64
	lineEnding string
}

// A forecaster is safe for many goroutines.
type forecaster struct {
	document rdf.Document
	// syntax is the latest that the parser has told of. Turtle ends all forecasts.
	syntax atomic.Int32
}

func (f *forecaster) read(text []byte, into *forecast) {
	if into.filled {
		into.batch.Discard()
	}
	*into = forecast{batch: into.batch, syntaxBefore: Syntax(f.syntax.Load())}
	if into.syntaxBefore == Turtle || !endsLine(int(text[len(text)-1])) {
		return
	}
	document := f.document
	document.Text, document.Report = nil, &into.report
	p := newParser(into.syntaxBefore, document, onlyStatements{into.batch}, 0)
	p.window = text
	into.valid = p.run() == nil && p.byLines() && p.anonymous == 0 && !p.skippedAtEnd
	into.filled, into.syntaxAfter, into.lines, into.lineEnding = true, p.syntax, p.line-1, p.lineEnding
}

// onlyStatements can drop directives, since a forecast that meets one is not valid.
type onlyStatements struct{ rdf.Batch }

func (onlyStatements) Prefix(string, string) {}

func (onlyStatements) Base(string) {}

// adoptChunks takes over the forecasts that come next, if the parser is between two
// statements and has no text left but a line break.
func (p *parser) adoptChunks() {
	c := p.chunks
	if !p.byLines() {
		c.forecaster.syntax.Store(int32(Turtle))
		p.chunks = nil
		return
	}
	if c.read > 0 {
		return
	}
	for _, lineBreak := range [...]string{"\n", "\r\n", "\r"} {
		if string(p.window[p.position:]) == lineBreak {
			p.lineEnding = p.passLineBreak(lineBreak)
		}
	}
	for p.position == len(p.window) && p.here().Column == 1 {
		c.forecaster.syntax.Store(int32(p.syntax))
		next := c.peek()
		if next == nil || !next.valid || next.syntaxBefore != p.syntax {
			return
		}
		next.batch.Commit()
		if p.document.Lenient {
			p.document.Report.Append(&next.report, p.line-1)
		}
		next.filled, p.syntax, p.line, p.lineEnding = false, next.syntaxAfter, p.line+next.lines, next.lineEnding
		c.pass()
	}
}
