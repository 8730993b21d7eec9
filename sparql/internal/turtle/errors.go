package turtle

import (
	"fmt"
	"strings"
	"unicode"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
)

// errorAt yields to a failed read, of which a syntax error is only the symptom.
func (s *scanner) errorAt(at place, format string, arguments ...any) error {
	if s.failure != nil {
		return s.failure
	}
	return &rdf.SyntaxError{Line: at.line, Column: at.column, Cause: fmt.Sprintf(format, arguments...)}
}

func (s *scanner) errorf(format string, arguments ...any) error {
	return s.errorAt(s.here(), format, arguments...)
}

// expected reports that the next character is not what the grammar needs.
func (s *scanner) expected(what string) error {
	next := s.peek(0)
	character, size := s.peekRune(0)
	switch {
	case next == endOfText:
		return s.errorf("expected %s, found the end of the input", what)
	case endsLine(next):
		return s.errorf("expected %s, found the end of the line", what)
	case size == 0:
		return s.errorf("byte 0x%02X is not UTF-8; if the text is Latin-1 or Windows-1252, convert it with iconv -f WINDOWS-1252 -t UTF-8", next)
	case next == '<' && s.peek(1) == '<':
		return s.errorf("expected %s, found '<<': RDF 1.2 triple terms are not supported", what)
	}
	return s.errorf("expected %s, found %s", what, describe(character))
}

// expect passes space and then one byte of punctuation.
func (s *scanner) expect(punctuation int, what string) error {
	if s.skipSpace() != punctuation {
		return s.expected(what)
	}
	s.position++
	return nil
}

func describe(character rune) string {
	switch {
	case character == ' ':
		return "a space"
	case character == '\'':
		return `"'"`
	case character == 0x1B:
		return "a terminal escape code (U+001B)"
	case unicode.IsPrint(character):
		return "'" + string(character) + "'"
	}
	return fmt.Sprintf("%U", character)
}

// shorten keeps a message readable when it quotes the input.
func shorten(text []byte) string {
	const most = 80
	if len(text) <= most {
		return string(text)
	}
	return strings.ToValidUTF8(string(text[:most]), "") + "..."
}
