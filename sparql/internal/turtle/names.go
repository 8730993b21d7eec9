package turtle

import (
	"strings"
	"unicode/utf8"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
)

// localEscapes are the characters that a backslash may precede in a local name.
const localEscapes = `_~.-!$&'()*+,;=/?#@%`

// blankNode pushes the _:label that comes next.
func (s *scanner) blankNode() error {
	s.position++
	if s.peek(0) != ':' {
		return s.expected("':' after the '_' of a blank node")
	}
	s.position++
	if !rdf.StartsLabel(s.nextRune()) {
		return s.expected("the label of a blank node")
	}
	if s.userTerm {
		s.push("_:")
	} else {
		s.terms = s.document.Scope.AppendLabelStart(s.terms, byte(s.peek(0)))
	}
	s.nameCharacters(false)
	return nil
}

func (s *scanner) pushAnonymous() span {
	start := len(s.terms)
	s.anonymous++
	s.terms = s.document.Scope.AppendAnonymous(s.terms, s.anonymous)
	return s.since(start)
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
		if !rdf.ContinuesName(character) {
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
	if rdf.StartsPrefix(s.nextRune()) {
		s.nameCharacters(false)
	}
	return s.terms[start:]
}

// iriOrKeyword pushes an <IRI> or an expanded prefixed name. If a bare word comes
// instead, it pushes nothing and returns the word, which is valid until the next push.
func (s *scanner) iriOrKeyword(what string) (keyword []byte, err error) {
	if s.lineBased || s.peek(0) == '<' {
		return nil, s.iriReference(what)
	}
	s.sawTurtle = true
	if s.fastName() {
		return nil, nil
	}
	at, start := s.here(), len(s.terms)
	word := s.word()
	s.terms = s.terms[:start]
	if s.peek(0) != ':' {
		if _, size := s.peekRune(0); len(word) == 0 || size == 0 && s.peek(0) != endOfText {
			return nil, s.noTerm(what)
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
	if err := s.spend(at, len(namespace), rdf.OnPrefixes); err != nil {
		return nil, err
	}
	s.terms = append(append(s.terms, '<'), namespace...)
	escapes, err := s.localName()
	// Only an escape can bring in a bare '%' or a '#'.
	if escapes && err == nil {
		err = s.illFormed(at, rdf.IRIProblem(s.terms[start+1:]))
	}
	s.terms = append(s.terms, '>')
	return nil, err
}

// fastName pushes a prefixed name that is all ASCII, free of dots and escapes, and
// wholly inside the window. Most names are. It returns false for any other.
func (s *scanner) fastName() bool {
	rest := s.window[s.position:]
	colon := skipClass(rest, 0, inName)
	if colon == len(rest) || rest[colon] != ':' || colon > 0 && classes[rest[0]]&letters == 0 {
		return false
	}
	end := skipClass(rest, colon+1, inName)
	if end == len(rest) || rest[end] > ' ' && rest[end] != ',' && rest[end] != ';' || rest[colon+1] == '-' {
		return false
	}
	namespace, err := s.namespace(rest[:colon])
	if err != nil || len(s.terms)+len(namespace)+end > rdf.MaxStatementBytes {
		return false
	}
	// This spends at the same point as iriOrKeyword does, which then words the error.
	s.budget.Read = s.consumed() + int64(colon+1)
	if !s.budget.Spend(len(namespace), rdf.OnPrefixes) {
		s.budget.Spend(-len(namespace), rdf.OnPrefixes)
		return false
	}
	s.terms = append(append(append(append(s.terms, '<'), namespace...), rest[colon+1:end]...), '>')
	s.position += end
	return true
}

func (s *scanner) localName() (escapes bool, err error) {
	if rdf.StartsLabel(s.nextRune()) {
		s.nameCharacters(true)
	}
	for {
		switch s.peek(0) {
		case ':':
			s.take(1)
		case '%':
			if hexValue(s.peek(1)) < 0 || hexValue(s.peek(2)) < 0 {
				return false, s.errorf("'%%' in a prefixed name needs two hexadecimal digits")
			}
			s.take(3)
		case '\\':
			if !strings.ContainsRune(localEscapes, rune(s.peek(1))) {
				return false, s.errorf("a backslash in a prefixed name must come before one of %s", localEscapes)
			}
			s.position++
			s.take(1)
			escapes = true
		default:
			return escapes, nil
		}
		s.nameCharacters(true)
	}
}

// iri pushes an <IRI> or a prefixed name.
func (s *scanner) iri(what string) error {
	keyword, err := s.iriOrKeyword(what)
	if keyword != nil {
		return s.unexpectedWord(keyword, what)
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
		return s.unexpectedWord(keyword, what)
	}
	return err
}

// unexpectedWord returns the error for the bare word that has just been consumed.
func (s *scanner) unexpectedWord(word []byte, what string) error {
	at := s.here()
	at.Column -= int64(utf8.RuneCount(word))
	return s.errorAt(at, "expected %s, found the bare word %q", what, rdf.Shorten(word))
}
