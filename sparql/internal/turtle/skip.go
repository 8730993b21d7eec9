package turtle

import (
	"strings"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
)

// skipStatement passes a statement that has a fault, by its punctuation alone.
// It gives up where going on would misread or swallow the rest of the document.
func (p *parser) skipStatement(fault rdf.Place) (ok bool) {
	// Until Turtle shows, the text is taken to have one statement a line.
	byLine := !p.sawTurtle
	mayOpenGraph := !p.inGraph && (p.syntax == TriG || p.syntax == Any && !byLine)
	last := 0       // the latest byte that is neither space nor comment
	inWord := false // where a quote or a '#' is more likely part of a name
	for {
		next := p.peek(0)
		switch {
		case next == endOfText, next == '}' && p.inGraph && last != '|':
			return true
		case next == '{' && mayOpenGraph && p.peek(1) != '|':
			return false
		case endsLine(next):
			p.lineEnding = p.skipLineBreak()
			if last == '.' || !strings.ContainsRune(";,[(", rune(last)) && (byLine || p.here() == fault) {
				return true
			}
		case next == ' ' || next == '\t':
			if p.position++; last == '.' && p.atSubject() {
				return true
			}
		case next == '#' && (!inWord || last == '.'):
			p.skipLine()
		case next == '"' || next == '<' || next == '\'' && !inWord:
			if last = p.skipQuoted(next); last == endOfText {
				return false
			}
		default:
			p.skipByte(next)
			last = next
		}
		inWord = next > ' ' && !strings.ContainsRune(`;,[("'<`, rune(next))
	}
}

// atSubject tells the start of a statement from prose after a full stop.
func (s *scanner) atSubject() bool {
	const longestPrefix = 64
	if strings.ContainsRune("<[(@{", rune(s.peek(0))) {
		return true
	}
	for i := 0; i < longestPrefix && s.peek(i) > ' '; i++ {
		if s.peek(i) == ':' {
			return true
		}
	}
	return s.lookingAt("PREFIX ") || s.lookingAt("BASE ") || s.lookingAt("GRAPH ")
}

// skipQuoted passes a string or an IRI, or as much as its line holds, and returns
// its last byte other than a space: endOfText for a long string that never ends.
func (s *scanner) skipQuoted(opening int) (last int) {
	closing := string(rune(opening))
	if opening == '<' {
		closing = ">"
	} else if long := strings.Repeat(closing, 3); s.lookingAt(long) {
		closing = long
	}
	s.position += len(closing)
	for last = opening; !s.lookingAt(closing); {
		next := s.peek(0)
		switch {
		case len(closing) == 1 && (endsLine(next) || next == '<' && opening == '<'):
			return last
		case next == endOfText:
			return endOfText
		case endsLine(next):
			s.skipLineBreak()
			continue
		case next == '\\' && opening != '<' && (s.peek(1) == opening || s.peek(1) == '\\'):
			s.position++
		}
		if s.skipByte(next); next > ' ' {
			last = next
		}
	}
	s.position += len(closing)
	return int(closing[0])
}
