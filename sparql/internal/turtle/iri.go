package turtle

import "github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"

// iriReference pushes the <IRI> that comes next, resolved against the base.
func (s *scanner) iriReference(what string) error {
	if s.fastIRI() {
		return nil
	}
	return s.slowIRI(what)
}

// fastIRI pushes, in one copy, an IRI that is absolute, well-formed, free of escapes
// and wholly inside the window. Most IRIs are. It returns false for any other.
func (s *scanner) fastIRI() bool {
	size, continuationBytes := measureIRI(s.window[s.position:])
	s.take(size)
	s.lineStart += int64(continuationBytes)
	return size > 0
}

func (s *scanner) slowIRI(what string) error {
	if s.peek(0) != '<' || s.peek(1) == '<' {
		return s.expected(what)
	}
	at := s.here()
	s.take(1)
	start := len(s.terms)
	problemAt, problem := at, ""
	for s.takeWhile(inIRI) != '>' {
		here := s.here()
		character, err := s.iriCharacter()
		if err != nil {
			if problem != "" && !s.document.Lenient {
				return s.errorAt(problemAt, "%s, or close the IRI with '>'", problem)
			}
			return err
		}
		if problem == "" && !rdf.AllowedInIRI(character) {
			problemAt, problem = here, rdf.CharacterProblem(character)
		}
		s.terms = rdf.AppendIRICharacter(s.terms, character)
	}
	if problem == "" {
		problem = rdf.IRIProblem(s.terms[start:])
	}
	if err := s.illFormed(problemAt, problem); err != nil {
		return err
	}
	if !rdf.IsAbsolute(s.terms[start:]) {
		if err := s.resolve(at, start); err != nil {
			return err
		}
	}
	s.take(1)
	return nil
}

// resolve replaces the relative IRI on top of the stack.
func (s *scanner) resolve(at rdf.Position, start int) error {
	reference := s.terms[start:]
	switch {
	case s.lineBased:
		return s.errorAt(at, "the IRI <%s> is relative, which N-Triples and N-Quads do not allow; write it in full", rdf.Shorten(reference))
	case s.document.Base == "":
		return s.errorAt(at, "the IRI <%s> is relative and has no single base; write it in full%s", rdf.Shorten(reference), rdf.BaseHint())
	}
	if err := s.spend(at, len(s.document.Base), rdf.OnBase); err != nil {
		return err
	}
	if !s.base.IsSet() {
		s.base = rdf.NewBase(s.document.Base)
	}
	s.sawTurtle = true
	s.scratch = append(s.scratch[:0], reference...)
	s.terms = s.base.AppendResolved(s.terms[:start], s.scratch)
	return s.checkSize(0)
}

// iriCharacter consumes an escape or a character outside the class inIRI. It refuses
// '<', which far more likely starts the next term than belongs to this one.
func (s *scanner) iriCharacter() (rune, error) {
	character, size := s.peekRune(0)
	switch {
	case size == 0 || endsLine(int(character)) || character == '<':
		return 0, s.expected("'>' to close the IRI")
	case character == '\\' && s.peek(1)|0x20 == 'u':
		return s.numericEscape()
	}
	s.skipRune(size)
	return character, nil
}
