package turtle

import (
	"strings"
	"unicode/utf8"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
)

// localEscapes are the characters that a backslash may precede in a local name.
const localEscapes = `_~.-!$&'()*+,;=/?#@%`

// iriReference pushes the <IRI> that comes next, resolved against the base.
func (s *scanner) iriReference(what string) error {
	if s.plainIRI() {
		return nil
	}
	if s.peek(0) != '<' || s.peek(1) == '<' {
		return s.expected(what)
	}
	at := s.here()
	s.take(1)
	start := len(s.terms)
	for s.takeWhile(inIRI) != '>' {
		if err := s.iriCharacter(); err != nil {
			return err
		}
	}
	if reference := s.terms[start:]; !rdf.IsAbsolute(reference) {
		switch {
		case s.lineBased:
			return s.errorAt(at, "the IRI <%s> is relative, which N-Triples and N-Quads do not allow; --format turtle resolves it", shorten(reference))
		case !s.base.IsSet():
			return s.errorAt(at, "the IRI <%s> is relative and has no single base; write it in full or give --base", shorten(reference))
		}
		s.sawTurtle = true
		s.scratch = append(s.scratch[:0], reference...)
		s.terms = s.base.AppendResolved(s.terms[:start], s.scratch)
		if err := s.checkSize(0); err != nil {
			return err
		}
	}
	s.take(1)
	return nil
}

// plainIRI pushes, in one copy, an IRI that is absolute, has only plain ASCII
// and lies whole in the window. Most do.
func (s *scanner) plainIRI() bool {
	rest := s.window[s.position:]
	if len(rest) == 0 || rest[0] != '<' {
		return false
	}
	end := 1
	for end < len(rest) && classes[rest[end]]&inIRI != 0 {
		end++
	}
	if end == len(rest) || rest[end] != '>' || !rdf.IsAbsolute(rest[1:end]) {
		return false
	}
	s.take(end + 1)
	return true
}

// iriCharacter pushes an escape or a character beyond ASCII.
func (s *scanner) iriCharacter() error {
	at := s.here()
	character, size := s.peekRune(0)
	switch {
	case size == 0 || endsLine(int(character)):
		return s.expected("'>' to close the IRI")
	case character == '\\' && s.peek(1)|0x20 == 'u':
		var err error
		if character, err = s.numericEscape(); err != nil {
			return err
		}
	default:
		s.skipRune(size)
	}
	if !rdf.AllowedInIRI(character) {
		return s.errorAt(at, "an IRI cannot hold %s; write it as %%%02X, or close the IRI with '>'", describe(character), character)
	}
	s.terms = utf8.AppendRune(s.terms, character)
	return nil
}

// blankNode pushes the _:label that comes next.
func (s *scanner) blankNode() error {
	s.position++
	if s.peek(0) != ':' {
		return s.expected("':' after the '_' of a blank node")
	}
	s.position++
	if first, _ := s.peekRune(0); !startsLabel(first) {
		return s.expected("the label of a blank node")
	}
	s.terms = s.scope.AppendLabelStart(s.terms, byte(s.peek(0)))
	s.nameCharacters(false)
	return nil
}

// nameCharacters pushes the characters of a name, and any dots between them.
// In a local name the dots may also come before ':' or an escape.
func (s *scanner) nameCharacters(local bool) {
	for {
		if next := s.takeWhile(inName); next < utf8.RuneSelf && next != '.' {
			return
		}
		dots := 0
		for s.peek(dots) == '.' {
			dots++
		}
		character, size := s.peekRune(dots)
		if local && (character == ':' || character == '%' || character == '\\') {
			s.take(dots)
			return
		}
		if !continuesName(character) {
			return
		}
		s.take(dots)
		s.terms = utf8.AppendRune(s.terms, character)
		s.skipRune(size)
	}
}

// word pushes a prefix or a keyword, if one comes next.
func (s *scanner) word() []byte {
	start := len(s.terms)
	first := rune(s.peek(0))
	if first >= utf8.RuneSelf {
		first, _ = s.peekRune(0)
	}
	if startsPrefix(first) {
		s.nameCharacters(false)
	}
	return s.terms[start:]
}

// iriOrKeyword pushes an <IRI> or an expanded prefixed name. If a bare word
// comes instead, it pushes nothing and returns the word, valid until a push.
func (s *scanner) iriOrKeyword(what string) (keyword []byte, err error) {
	if s.lineBased || s.peek(0) == '<' {
		return nil, s.iriReference(what)
	}
	s.sawTurtle = true
	at, start := s.here(), len(s.terms)
	word := s.word()
	s.terms = s.terms[:start]
	if s.peek(0) != ':' {
		if _, size := s.peekRune(0); len(word) == 0 || size == 0 && s.peek(0) != endOfText {
			return nil, s.expected(what)
		}
		return word, nil
	}
	s.position++
	namespace, err := s.namespace(word)
	if err != nil {
		return nil, s.errorAt(at, "%v", err)
	}
	if err := s.checkSize(len(namespace)); err != nil {
		return nil, err
	}
	s.terms = append(append(s.terms, '<'), namespace...)
	err = s.localName()
	s.terms = append(s.terms, '>')
	return nil, err
}

func (s *scanner) localName() error {
	if first, _ := s.peekRune(0); startsLabel(first) {
		s.nameCharacters(true)
	}
	for {
		switch s.peek(0) {
		case ':':
			s.take(1)
		case '%':
			if hexValue(s.peek(1)) < 0 || hexValue(s.peek(2)) < 0 {
				return s.errorf("'%%' in a prefixed name needs two hexadecimal digits")
			}
			s.take(3)
		case '\\':
			if !strings.ContainsRune(localEscapes, rune(s.peek(1))) {
				return s.errorf("a backslash in a prefixed name must come before one of %s", localEscapes)
			}
			s.position++
			s.take(1)
		default:
			return nil
		}
		s.nameCharacters(true)
	}
}

// iri pushes an <IRI> or a prefixed name.
func (s *scanner) iri(what string) error {
	keyword, err := s.iriOrKeyword(what)
	if keyword != nil {
		return s.strayWord(keyword, what)
	}
	return err
}

// verb pushes a predicate, which may be "a".
func (s *scanner) verb() error {
	const what = "a predicate"
	keyword, err := s.iriOrKeyword(what)
	if string(keyword) == "a" {
		s.push(rdf.Type)
	} else if keyword != nil {
		return s.strayWord(keyword, what)
	}
	return err
}

// strayWord reports the word that has just been passed.
func (s *scanner) strayWord(word []byte, what string) error {
	at := s.here()
	at.column -= int64(utf8.RuneCount(word))
	return s.errorAt(at, "expected %s, found the bare word %q", what, shorten(word))
}
