package turtle

import (
	"runtime"
	"sync/atomic"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
)

const (
	// chunkBytes fits the second-level cache together with the chunk's batch.
	chunkBytes = 512 << 10
	// This many chunks in flight keep all cores busy while the handler pauses.
	minChunks, maxChunks = 12, 64
)

// decodeInParallel runs the ordinary parser, while other cores parse chunks ahead of it. The parser
// reads a chunk itself unless the speculation is certain to be right. So it alone handles errors,
// overlong lines and a switch to Turtle, exactly as it would without the other cores.
func decodeInParallel(syntax Syntax, document rdf.Document, into rdf.BatchHandler, size int) error {
	c := newChunks(min(minChunks+2*runtime.GOMAXPROCS(0), maxChunks), into.NewBatch)
	c.speculator.document = document
	c.speculator.syntax.Store(int32(syntax))
	go c.split(document.Text, size)
	defer close(c.stopped)

	document.Text = c
	p := newParser(syntax, document, into, windowBytes)
	p.chunks = c
	return p.run()
}

// A speculation is the result of parsing a chunk on the assumption that it starts with a statement.
type speculation struct {
	// valid is false if the chunk has an error, is not N-Triples or N-Quads, or
	// cannot be parsed without the text after it.
	valid bool
	// Any turns into NQuads at the first graph name.
	syntaxBefore, syntaxAfter Syntax

	batch      rdf.Batch
	filled     bool
	report     rdf.Report
	lines      int64
	lineEnding string
	// budget has what skipped statements have spent.
	budget rdf.Budget
}

// A speculator parses chunks. It is safe for many goroutines.
type speculator struct {
	document rdf.Document
	// syntax is the latest that the main parser has reported. Turtle stops all speculation.
	syntax atomic.Int32
}

func (s *speculator) parse(text []byte, into *speculation) {
	if into.filled {
		into.batch.Discard()
	}
	*into = speculation{batch: into.batch, syntaxBefore: Syntax(s.syntax.Load())}
	if into.syntaxBefore == Turtle || !endsLine(int(text[len(text)-1])) {
		return
	}
	document := s.document
	document.Text, document.Report = nil, &into.report
	p := newParser(into.syntaxBefore, document, onlyStatements{into.batch}, 0)
	p.window = text
	into.valid = p.run() == nil && p.onlyLinesSoFar() && p.anonymous == 0 && !p.skippedAtEnd
	into.filled, into.syntaxAfter, into.lines, into.lineEnding = true, p.syntax, p.line-1, p.lineEnding
	into.budget = p.budget
}

// onlyStatements drops directives, since a speculation that meets one is not valid anyway.
type onlyStatements struct{ rdf.Batch }

func (onlyStatements) Prefix(string, string) {}

func (onlyStatements) Base(string) {}

// commitChunks commits the valid speculations that come next, if the parser is between
// two statements and its window has nothing left but a line break.
func (p *parser) commitChunks() {
	c := p.chunks
	if !p.onlyLinesSoFar() {
		c.speculator.syntax.Store(int32(Turtle))
		p.chunks = nil
		return
	}
	if c.read > 0 {
		return
	}
	for _, lineBreak := range [...]string{"\n", "\r\n", "\r"} {
		if string(p.window[p.position:]) == lineBreak {
			p.lineEnding = p.consumeLineBreak(lineBreak)
		}
	}
	for p.position == len(p.window) && p.here().Column == 1 {
		c.speculator.syntax.Store(int32(p.syntax))
		next := c.peek()
		if next == nil || !next.valid || next.syntaxBefore != p.syntax {
			return
		}
		// If the budget might end inside the chunk, only reading it tells where.
		budget := p.budget
		budget.Read = p.consumed()
		budget.Add(&next.budget)
		if !budget.Holds() {
			return
		}
		p.budget, p.bypassed = budget, p.bypassed+int64(len(next.text))
		next.batch.Commit()
		if p.document.Lenient {
			p.document.Report.Append(&next.report, p.line-1)
		}
		next.filled, p.syntax, p.line, p.lineEnding = false, next.syntaxAfter, p.line+next.lines, next.lineEnding
		c.recycle()
	}
}
