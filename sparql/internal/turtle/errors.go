package turtle

import "github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"

// newError returns a syntax error, or the read error if there was one, since that is the real cause.
func (s *scanner) newError(at rdf.Position, remedy rdf.Remedy, format string, arguments ...any) error {
	if s.readErr != nil {
		return s.readErr
	}
	return at.Errorf(remedy, format, arguments...)
}

// errorAt returns an error for which lenient reading skips one statement.
func (s *scanner) errorAt(at rdf.Position, format string, arguments ...any) error {
	return s.newError(at, rdf.Skip, format, arguments...)
}

func (s *scanner) errorf(format string, arguments ...any) error {
	return s.errorAt(s.here(), format, arguments...)
}

// fatalf returns an error that even lenient reading fails on.
func (s *scanner) fatalf(format string, arguments ...any) error {
	return s.newError(s.here(), rdf.Refuse, format, arguments...)
}

// illFormed returns the error for an ill-formed term, or nil if the cause is empty or reading is lenient.
func (s *scanner) illFormed(at rdf.Position, cause string) error {
	if cause == "" {
		return nil
	}
	return s.document.Tolerate(s.newError(at, rdf.Accept, "%s", cause))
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
		return s.errorf("%s", rdf.NotUTF8(byte(next)))
	case s.lookingAt("<<("):
		return s.errorf("expected %s, found a triple term, which can only be an object", what)
	case s.lookingAt("<<"):
		return s.errorf("expected %s, found '<<'; a triple term is written <<( s p o )>>", what)
	}
	return s.errorf("expected %s, found %s", what, rdf.Describe(character))
}

// expect consumes white space and then the punctuation.
func (s *scanner) expect(punctuation, what string) error {
	s.skipSpace()
	if !s.lookingAt(punctuation) {
		return s.expected(what)
	}
	s.position += len(punctuation)
	return nil
}
