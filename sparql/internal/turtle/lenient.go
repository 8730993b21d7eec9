package turtle

import (
	"errors"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
)

// heldStatements buffers the triples of a Turtle statement until lenient reading reaches
// its end. If an error comes first, they are dropped, since the last of them may well be wrong.
type heldStatements struct {
	holding bool
	text    []byte
	// ends has the end of each subject, predicate and object in the text.
	ends [][3]int
}

func (p *parser) hold(subject, predicate, object span) {
	if len(p.held.text) > rdf.MaxStatementBytes {
		p.release()
	}
	var ends [3]int
	for i, term := range [...]span{subject, predicate, object} {
		p.held.text = append(p.held.text, p.text(term)...)
		ends[i] = len(p.held.text)
	}
	p.held.ends = append(p.held.ends, ends)
}

func (p *parser) release() {
	start, text := 0, p.held.text
	p.statement.Graph = p.text(p.graph)
	for _, ends := range p.held.ends {
		p.statement.Subject = text[start:ends[0]]
		p.statement.Predicate = text[ends[0]:ends[1]]
		p.statement.Object = text[ends[1]:ends[2]]
		p.handler.Statement(&p.statement)
		start = ends[2]
	}
	p.held.drop()
}

func (h *heldStatements) drop() { h.text, h.ends = h.text[:0], h.ends[:0] }

// readOrSkipLine reads a line of N-Triples or N-Quads, or leniently skips it.
func (p *parser) readOrSkipLine() {
	if !p.document.Lenient {
		rdf.Check(p.lineStatement())
		return
	}
	accepted := p.document.Report.Accepted
	if err := p.lineStatement(); err != nil {
		p.document.Report.Accepted = accepted
		rdf.Check(p.document.Tolerate(err))
		p.skipLine()
	}
}

// rereadCost is how many bytes of expansion take as long as parsing one byte.
const rereadCost = 10

// readOrSkip reads a statement of Turtle or TriG, or leniently skips all of it.
func (p *parser) readOrSkip(read func()) {
	if !p.document.Lenient {
		read()
		return
	}
	start, line, lineStart := p.offset+int64(p.position), p.line, p.lineStart
	syntax, sawTurtle, graph, accepted := p.syntax, p.sawTurtle, p.graph, p.document.Report.Accepted
	p.keepFrom, p.held.holding = start, true
	err := rdf.Try(read)
	p.keepFrom, p.held.holding = keepNothing, false
	if err == nil {
		p.release()
		return
	}
	syntaxErr, ok := errors.AsType[*rdf.SyntaxError](err)
	if !ok || syntaxErr.Remedy == rdf.Refuse {
		rdf.Check(err)
	}
	p.held.drop()
	reached := p.consumed()
	// Skipping must start where the statement does: only from there can it tell what is inside a string.
	p.position, p.line, p.lineStart = int(start-p.offset), line, lineStart
	p.syntax, p.sawTurtle, p.graph, p.document.Report.Accepted = syntax, sawTurtle, graph, accepted
	p.nesting, p.lineBased = 0, false
	at := p.here()
	if !p.skipStatement(syntaxErr.Position) {
		rdf.Check(rdf.Fatal(err))
	}
	// What was parsed and not skipped will be parsed again, and with each line unclosed that could go on and on.
	if again := reached - p.consumed(); again > 0 {
		rdf.Check(p.spend(at, rereadCost*int(again), rdf.OnRereading))
	}
	p.skippedAtEnd = p.sawEnd
	// The error may have been noticed only on a later line, which is valid and will now be read again.
	if resumed := p.here(); resumed.Column == 1 && syntaxErr.Line >= resumed.Line {
		err = at.Errorf(rdf.Skip, "the statement that starts here is incomplete, or lacks its '.'")
	}
	rdf.Check(p.document.Tolerate(err))
}
