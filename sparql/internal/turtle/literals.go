package turtle

import (
	"fmt"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
)

// value pushes any term that implies no statements of its own: a literal, an IRI,
// a labelled blank node or a triple term.
func (s *scanner) value(what string) error {
	switch next := s.peek(0); {
	case next == '"':
		return s.literal()
	case next == '_':
		return s.blankNode()
	case next == '<' && s.fastIRI():
		return nil
	case next == '<' && s.lookingAt("<<("):
		return s.tripleTerm()
	case next == '<' || s.lineBased:
		return s.slowIRI(what)
	case next == '\'':
		return s.literal()
	case rdf.IsDigit(next) || next == '+' || next == '-' || next == '.' && rdf.IsDigit(s.peek(1)):
		return s.number()
	}
	keyword, err := s.iriOrKeyword(what)
	switch string(keyword) {
	case "":
	case "true":
		s.push(rdf.True)
	case "false":
		s.push(rdf.False)
	default:
		return s.unexpectedWord(keyword, what)
	}
	return err
}

// literal pushes a quoted string with its language or datatype.
func (s *scanner) literal() error {
	if err := s.quoted(); err != nil {
		return err
	}
	switch s.skipSpace() {
	case '@':
		return s.language()
	case '^':
		if s.peek(1) != '^' && s.inQuery {
			return nil
		}
		if s.peek(1) != '^' {
			return s.errorf("a datatype follows '^^', not a single '^'")
		}
		start := len(s.terms)
		s.take(2)
		s.skipSpace()
		if err := s.iri("the IRI of a datatype"); err != nil {
			return err
		}
		if datatype := s.terms[start+2:]; string(datatype) == rdf.String {
			s.terms = s.terms[:start]
		} else if cause := rdf.DatatypeProblem(datatype); cause != "" {
			return s.illFormed(s.here(), cause)
		}
	}
	return nil
}

func (s *scanner) quoted() error {
	opening, quote, quotes := s.here(), s.peek(0), 1
	if !s.lineBased && s.tripled(quote) {
		quotes = 3
	}
	s.sawTurtle = s.sawTurtle || quotes == 3 || quote != '"'
	s.position += quotes
	s.terms = append(s.terms, '"')
	for {
		if quote == '"' {
			size, continuationBytes := measureCharacters(s.window[s.position:])
			s.take(size)
			s.lineStart += int64(continuationBytes)
		}
		switch next := s.takeWhile(inString); {
		case next == quote && (quotes == 1 || s.tripled(quote)):
			s.position += quotes
			s.terms = append(s.terms, '"')
			return nil
		case next == '\\':
			if err := s.stringEscape(); err != nil {
				return err
			}
		case next == endOfText && quotes == 3:
			// Skipping this statement would skip the rest of the file.
			return s.newError(opening, rdf.Refuse, "the string that starts here is never closed by three quotes")
		case next == endOfText:
			return s.errorAt(opening, "the string that starts here is never closed")
		case endsLine(next):
			if quotes == 1 {
				return s.errorAt(opening, `the string that starts here is not closed on its line; write a line break as \n`)
			}
			s.pushLineBreak()
		default:
			character, size := s.peekRune(0)
			if size == 0 {
				return s.expected("a character")
			}
			s.skipRune(size)
			s.pushCharacter(character)
		}
	}
}

// tripled reports whether two more of the same follow the quote that comes next.
func (s *scanner) tripled(quote int) bool { return s.peek(1) == quote && s.peek(2) == quote }

// pushLineBreak pushes the file's own line ending as LF, so that saving a file on
// another system does not change its literals. Any other line break is kept as it is.
func (s *scanner) pushLineBreak() {
	lineBreak := s.skipLineBreak()
	if lineBreak == s.lineEnding {
		lineBreak = "\n"
	}
	for _, character := range lineBreak {
		s.pushCharacter(character)
	}
}

func (s *scanner) stringEscape() error {
	letter := s.peek(1)
	if letter|0x20 == 'u' {
		character, err := s.numericEscape()
		s.pushCharacter(character)
		return err
	}
	i := strings.IndexByte(rdf.EscapeLetters, byte(letter))
	if i < 0 {
		return s.errorf(`unknown escape in a string; write a backslash as \\`)
	}
	s.position += 2
	s.pushCharacter(rune(rdf.Escaped[i]))
	return nil
}

// numericEscape consumes \uXXXX or \UXXXXXXXX. Lenient reading also takes the pair
// of surrogates that Java programs write for a character above U+FFFF.
func (s *scanner) numericEscape() (rune, error) {
	letter, count := s.peek(1), 4
	if letter == 'U' {
		count = 8
	}
	code, ok := s.peekHex(2, count)
	if !ok {
		return 0, s.errorf(`\%c needs %d hexadecimal digits`, letter, count)
	}
	size := 2 + count
	if !utf8.ValidRune(code) {
		cause := fmt.Sprintf(`U+%04X is a surrogate or beyond Unicode; write a character above U+FFFF as one \U escape`, uint32(code))
		low, _ := s.peekHex(size+2, 4)
		code = utf16.DecodeRune(code, low)
		if code == utf8.RuneError || s.peek(size) != '\\' || s.peek(size+1) != 'u' {
			return 0, s.errorf("%s", cause)
		}
		if err := s.illFormed(s.here(), cause); err != nil {
			return 0, err
		}
		size += 6
	}
	s.position += size
	return code, nil
}

func (s *scanner) peekHex(ahead, count int) (code rune, ok bool) {
	for i := range count {
		digit := hexValue(s.peek(ahead + i))
		if digit < 0 {
			return 0, false
		}
		code = code<<4 | rune(digit)
	}
	return code, true
}

func (s *scanner) pushCharacter(c rune) { s.terms = rdf.AppendCharacter(s.terms, c) }

// language pushes a language tag, and its direction if it has one, in lower case.
func (s *scanner) language() error {
	s.take(1)
	at, start := s.here(), len(s.terms)
	s.takeWhile(inLanguage)
	tag := s.terms[start:]
	if len(tag) == 0 {
		return s.expected("a language tag such as en or en-GB")
	}
	cause := rdf.LanguageProblem(tag)
	for i, c := range tag {
		if 'A' <= c && c <= 'Z' {
			tag[i] |= 0x20
		}
	}
	return s.illFormed(at, cause)
}

// number pushes a number as a typed literal. It keeps the spelling, because 1 and 01 are different terms.
func (s *scanner) number() error {
	s.sawTurtle = true
	s.push(`"`)
	if sign := s.peek(0); sign == '+' || sign == '-' {
		s.take(1)
	}
	if !rdf.IsDigit(s.peek(0)) && (s.peek(0) != '.' || !rdf.IsDigit(s.peek(1))) {
		return s.expected("a digit")
	}
	datatype := `"^^<` + rdf.XSD + "integer>"
	if s.takeWhile(digits) == '.' && (rdf.IsDigit(s.peek(1)) || s.exponentMark(1) > 0) {
		datatype = `"^^<` + rdf.XSD + "decimal>"
		s.take(1)
		s.takeWhile(digits)
	}
	if size := s.exponentMark(0); size > 0 {
		datatype = `"^^<` + rdf.XSD + "double>"
		s.take(size)
		s.takeWhile(digits)
	}
	s.push(datatype)
	return nil
}

// exponentMark returns the size of an "e" and its sign, or 0 if no digit follows.
func (s *scanner) exponentMark(ahead int) int {
	if s.peek(ahead)|0x20 != 'e' {
		return 0
	}
	size := 1
	if sign := s.peek(ahead + 1); sign == '+' || sign == '-' {
		size++
	}
	if !rdf.IsDigit(s.peek(ahead + size)) {
		return 0
	}
	return size
}
