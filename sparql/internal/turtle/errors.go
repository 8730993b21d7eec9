package turtle

import "github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"

// fault yields to a failed read, of which a syntax error is only the symptom.
func (s *scanner) fault(at rdf.Place, remedy rdf.Remedy, format string, arguments ...any) error {
	if s.failure != nil {
		return s.failure
	}
	return at.Faultf(remedy, format, arguments...)
}

// errorAt reports a fault that spoils one statement.
func (s *scanner) errorAt(at rdf.Place, format string, arguments ...any) error {
	return s.fault(at, rdf.Skip, format, arguments...)
}

func (s *scanner) errorf(format string, arguments ...any) error {
	return s.errorAt(s.here(), format, arguments...)
}

// refusef reports a fault that lenient reading must not get past.
func (s *scanner) refusef(format string, arguments ...any) error {
	return s.fault(s.here(), rdf.Refuse, format, arguments...)
}

// oddity reports an ill-formed term, unless the cause is empty or reading is lenient.
func (s *scanner) oddity(at rdf.Place, cause string) error {
	if cause == "" {
		return nil
	}
	return s.document.Forgive(s.fault(at, rdf.Accept, "%s", cause))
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

// expect passes space and then one byte of punctuation.
func (s *scanner) expect(punctuation int, what string) error {
	if s.skipSpace() != punctuation {
		return s.expected(what)
	}
	s.position++
	return nil
}

// expectToken passes space and then punctuation of several bytes.
func (s *scanner) expectToken(token, what string) error {
	if s.skipSpace(); !s.lookingAt(token) {
		return s.expected(what)
	}
	s.position += len(token)
	return nil
}
