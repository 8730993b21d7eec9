package turtle

import (
	"strings"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
)

// skipStatement skips a statement that has an error, using only its punctuation. It
// returns false where continuing would misread or skip the rest of the document.
func (p *parser) skipStatement(errorAt rdf.Position) (ok bool) {
	// Until Turtle syntax appears, the text is assumed to have one statement on each line.
	byLine := !p.sawTurtle
	mayOpenGraph := !p.inGraph && (p.syntax == TriG || p.syntax == Any && !byLine)
	last := 0     // the latest byte that is neither space nor comment
	previous := 0 // the first byte of what has just been skipped
	for {
		next := p.peek(0)
		switch {
		case next == endOfText, next == '}' && p.inGraph && last != '|':
			return true
		case next == '{' && mayOpenGraph && p.peek(1) != '|':
			return false
		case endsLine(next):
			p.lineEnding = p.skipLineBreak()
			if last == '.' || !strings.ContainsRune(";,[(", rune(last)) && (byLine || p.here() == errorAt) {
				return true
			}
		case next == ' ' || next == '\t':
			p.position++
			if last == '.' && p.atSubject() {
				return true
			}
		case next == '#' && (!inWord(previous) || last == '.'):
			p.skipLine()
		case next == '"' || next == '<' || next == '\'' && !inWord(previous):
			last = p.skipQuoted(next)
			if last == endOfText {
				return false
			}
		default:
			p.skipByte(next)
			last = next
		}
		previous = next
	}
}

// inWord reports whether a quote or a '#' after this byte is more likely part of a name.
func inWord(c int) bool { return c > ' ' && !strings.ContainsRune(`;,[("'<`, rune(c)) }

// atSubject guesses whether a statement starts here, and not prose after a full stop.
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

// skipQuoted skips a string or an IRI, or as much of it as is on its line. It returns the last
// byte other than a space, or endOfText for a long string that never ends.
func (s *scanner) skipQuoted(opening int) (last int) {
	// Most IRIs are well-formed, and can be skipped in one step.
	if size, continuationBytes := measureIRI(s.window[s.position:]); size > 0 {
		s.position += size
		s.lineStart += int64(continuationBytes)
		return '>'
	}
	closing := string(rune(opening))
	if opening == '<' {
		closing = ">"
	} else if s.tripled(opening) {
		closing = strings.Repeat(closing, 3)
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
		s.skipByte(next)
		if next > ' ' {
			last = next
		}
	}
	s.position += len(closing)
	return int(closing[0])
}
