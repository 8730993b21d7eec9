package turtle

import (
	"github.com/lcr-adapter/lcr-adapter/adapter/option"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
)

// iriReference pushes the <IRI> that comes next, resolved against the base.
func (s *scanner) iriReference(what string) error {
	if s.plainIRI() {
		return nil
	}
	return s.generalIRI(what)
}

// plainIRI pushes, in one copy, an IRI that is absolute, well-formed, has no
// escape and lies whole in the window. Most do.
func (s *scanner) plainIRI() bool {
	size, continuationBytes := measureIRI(s.window[s.position:])
	s.take(size)
	s.lineStart += int64(continuationBytes)
	return size > 0
}

func (s *scanner) generalIRI(what string) error {
	if s.peek(0) != '<' || s.peek(1) == '<' {
		return s.expected(what)
	}
	at := s.here()
	s.take(1)
	start := len(s.terms)
	oddAt, odd := at, ""
	for s.takeWhile(inIRI) != '>' {
		here := s.here()
		character, err := s.iriCharacter()
		if err != nil {
			if odd != "" && !s.document.Lenient {
				return s.errorAt(oddAt, "%s, or close the IRI with '>'", odd)
			}
			return err
		}
		if odd == "" && !rdf.AllowedInIRI(character) {
			oddAt, odd = here, rdf.CharacterFault(character)
		}
		s.terms = rdf.AppendIRICharacter(s.terms, character)
	}
	if odd == "" {
		odd = rdf.IRIFault(s.terms[start:])
	}
	if err := s.oddity(oddAt, odd); err != nil {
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
func (s *scanner) resolve(at rdf.Place, start int) error {
	reference := s.terms[start:]
	switch {
	case s.lineBased:
		return s.errorAt(at, "the IRI <%s> is relative, which N-Triples and N-Quads do not allow; %s turtle resolves it", rdf.Shorten(reference), option.Name("Files.Format"))
	case !s.base.IsSet():
		return s.errorAt(at, "the IRI <%s> is relative and has no single base; write it in full or give %s", rdf.Shorten(reference), option.Name("Files.Base"))
	}
	s.sawTurtle = true
	s.scratch = append(s.scratch[:0], reference...)
	s.terms = s.base.AppendResolved(s.terms[:start], s.scratch)
	return s.checkSize(0)
}

// iriCharacter passes an escape or a character outside the class inIRI. A '<'
// is never one: it is far more likely to start the next term.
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
