package turtle

import "bytes"

// fastLines emits lines straight from the window, without copying, and reports whether there were
// any. It takes lines of canonical terms, each followed by one space or tab, and then the dot and
// the line break. Nearly all lines of a dump have that form.
func (p *parser) fastLines() bool {
	first, s := p.position, &p.statement
	s.Subject = nil
	for {
		line := p.window[p.position:]
		size := len(s.Subject)
		if size == 0 || !bytes.HasPrefix(line, s.Subject) || !spaceAt(line, size) {
			size = p.measureResource(line)
		}
		if !spaceAt(line, size) {
			break
		}
		s.Subject, line = line[:size], line[size+1:]
		size, _ = measureIRI(line)
		if !spaceAt(line, size) {
			break
		}
		s.Predicate, line = line[:size], line[size+1:]
		if len(line) > 0 && line[0] == '"' {
			size = measureLiteral(line)
		} else {
			size = p.measureResource(line)
		}
		if !spaceAt(line, size) {
			break
		}
		s.Object, s.Graph, line = line[:size], nil, line[size+1:]
		if p.syntax == NQuads {
			size = p.measureResource(line)
			if spaceAt(line, size) {
				s.Graph, line = line[:size], line[size+1:]
			}
		}
		ending := endingAfterDot(line)
		if ending == "" {
			break
		}
		p.position = len(p.window) - len(line) + 1
		p.lineEnding = p.consumeLineBreak(ending)
		p.handler.Statement(s)
	}
	return p.position > first
}

// spaceAt reports whether a term was found, which means that size is not 0, and a space or tab follows it.
func spaceAt(text []byte, size int) bool {
	return size > 0 && size < len(text) && (text[size] == ' ' || text[size] == '\t')
}

// endingAfterDot returns "" unless the text starts with a dot and a whole line break.
func endingAfterDot(text []byte) string {
	switch {
	case len(text) < 2 || text[0] != '.':
	case text[1] == '\n':
		return "\n"
	case len(text) < 3 || text[1] != '\r':
	case text[2] == '\n':
		return "\r\n"
	default:
		return "\r"
	}
	return ""
}
