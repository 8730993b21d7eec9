package turtle

import (
	"errors"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
)

// heldStatements are the triples of a Turtle statement that lenient reading has
// not seen the end of. The last before a fault may well be wrong.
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

// attemptLine reads a line of N-Triples or N-Quads, or leniently skips it.
func (p *parser) attemptLine() error {
	if !p.document.Lenient {
		return p.lineStatement()
	}
	accepted := p.document.Report.Accepted
	err := p.lineStatement()
	if err == nil {
		return nil
	}
	p.document.Report.Accepted = accepted
	if err = p.document.Forgive(err); err == nil {
		p.skipLine()
	}
	return err
}

// attempt reads a statement of Turtle or TriG, or leniently skips all of it.
func (p *parser) attempt(read func(*parser) error) error {
	if !p.document.Lenient {
		return read(p)
	}
	start, line, lineStart := p.offset+int64(p.position), p.line, p.lineStart
	syntax, sawTurtle, graph, accepted := p.syntax, p.sawTurtle, p.graph, p.document.Report.Accepted
	p.kept, p.held.holding = start, true
	err := read(p)
	p.kept, p.held.holding = nothingKept, false
	if err == nil {
		p.release()
		return nil
	}
	fault, ok := errors.AsType[*rdf.SyntaxError](err)
	if !ok || fault.Remedy == rdf.Refuse {
		return err
	}
	p.held.drop()
	// Only from the start of the statement can strings be told from the rest.
	p.position, p.line, p.lineStart = int(start-p.offset), line, lineStart
	p.syntax, p.sawTurtle, p.graph, p.document.Report.Accepted = syntax, sawTurtle, graph, accepted
	p.nesting, p.lineBased = 0, false
	at := p.here()
	if !p.skipStatement(fault.Place) {
		return rdf.Final(err)
	}
	p.skippedAtEnd = p.sawEnd
	// The fault may have shown only on a line that is now read again, and is sound.
	if resumed := p.here(); resumed.Column == 1 && fault.Line >= resumed.Line {
		err = at.Faultf(rdf.Skip, "the statement that starts here is incomplete, or lacks its '.'")
	}
	return p.document.Forgive(err)
}
