package turtle

import (
	"strings"
	"unicode/utf8"
)

const (
	xsd        = "http://www.w3.org/2001/XMLSchema#"
	stringType = "^^<" + xsd + "string>"
	hexDigits  = "0123456789ABCDEF"

	// Each escape letter stands for the character below it. Canonical form
	// uses all but the last.
	escapeLetters = `btnfr"\'`
	escaped       = "\b\t\n\f\r\"\\'"
)

// value pushes any term that needs no brackets: a literal, IRI or blank node.
func (s *scanner) value(what string) error {
	switch next := s.peek(0); {
	case next == '"':
		return s.literal()
	case next == '_':
		return s.blankNode()
	case next == '<' || s.lineBased:
		return s.iriReference(what)
	case next == '\'':
		return s.literal()
	case isDigit(next) || next == '+' || next == '-' || next == '.' && isDigit(s.peek(1)):
		return s.number()
	}
	keyword, err := s.iriOrKeyword(what)
	switch string(keyword) {
	case "":
	case "true":
		s.push(`"true"^^<` + xsd + "boolean>")
	case "false":
		s.push(`"false"^^<` + xsd + "boolean>")
	default:
		return s.strayWord(keyword, what)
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
		if s.peek(1) != '^' {
			return s.errorf("a datatype follows '^^', not a single '^'")
		}
		start := len(s.terms)
		s.take(2)
		s.skipSpace()
		if err := s.iri("the IRI of a datatype"); err != nil {
			return err
		}
		if string(s.terms[start:]) == stringType {
			s.terms = s.terms[:start]
		}
	}
	return nil
}

func (s *scanner) quoted() error {
	opening, quote, quotes := s.here(), s.peek(0), 1
	if !s.lineBased && s.peek(1) == quote && s.peek(2) == quote {
		quotes = 3
	}
	s.sawTurtle = s.sawTurtle || quotes == 3 || quote != '"'
	s.position += quotes
	s.terms = append(s.terms, '"')
	for {
		switch next := s.takeWhile(inString); {
		case next == quote && (quotes == 1 || s.peek(1) == quote && s.peek(2) == quote):
			s.position += quotes
			s.terms = append(s.terms, '"')
			return nil
		case next == '\\':
			if err := s.stringEscape(); err != nil {
				return err
			}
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

// pushLineBreak reads the file's own line ending as LF, so that saving a file
// on another system does not change its literals. Any other break is content.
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
	i := strings.IndexByte(escapeLetters, byte(letter))
	if i < 0 {
		return s.errorf(`unknown escape in a string; write a backslash as \\`)
	}
	s.position += 2
	s.pushCharacter(rune(escaped[i]))
	return nil
}

// numericEscape passes \uXXXX or \UXXXXXXXX.
func (s *scanner) numericEscape() (rune, error) {
	letter, count := s.peek(1), 4
	if letter == 'U' {
		count = 8
	}
	var code uint32
	for i := range count {
		digit := hexValue(s.peek(2 + i))
		if digit < 0 {
			return 0, s.errorf(`\%c needs %d hexadecimal digits`, letter, count)
		}
		code = code<<4 | uint32(digit)
	}
	if !utf8.ValidRune(rune(code)) {
		return 0, s.errorf(`U+%04X is a surrogate or beyond Unicode; write a character above U+FFFF as one \U escape`, code)
	}
	s.position += 2 + count
	return rune(code), nil
}

// pushCharacter pushes one character of a string in its canonical spelling.
func (s *scanner) pushCharacter(c rune) {
	if i := strings.IndexRune(escaped, c); i >= 0 && c != '\'' {
		s.terms = append(s.terms, '\\', escapeLetters[i])
	} else if needsNumericEscape(c) {
		s.terms = append(s.terms, '\\', 'u', hexDigits[c>>12], hexDigits[c>>8&15], hexDigits[c>>4&15], hexDigits[c&15])
	} else {
		s.terms = utf8.AppendRune(s.terms, c)
	}
}

// language pushes a language tag in lower case.
func (s *scanner) language() error {
	start := len(s.terms)
	for class := letters; ; class = letters | digits {
		s.take(1)
		before := len(s.terms)
		next := s.takeWhile(class)
		if len(s.terms) == before {
			return s.expected("a language tag such as en or en-GB")
		}
		if next != '-' {
			break
		}
	}
	// The bit that makes a letter small is already set in digits and in '-'.
	for i := start + 1; i < len(s.terms); i++ {
		s.terms[i] |= 0x20
	}
	return nil
}

// number keeps the spelling, because 1 and 01 are different terms.
func (s *scanner) number() error {
	s.sawTurtle = true
	s.push(`"`)
	if sign := s.peek(0); sign == '+' || sign == '-' {
		s.take(1)
	}
	if !isDigit(s.peek(0)) && (s.peek(0) != '.' || !isDigit(s.peek(1))) {
		return s.expected("a digit")
	}
	datatype := `"^^<` + xsd + "integer>"
	if s.takeWhile(digits) == '.' && (isDigit(s.peek(1)) || s.exponentMark(1) > 0) {
		datatype = `"^^<` + xsd + "decimal>"
		s.take(1)
		s.takeWhile(digits)
	}
	if size := s.exponentMark(0); size > 0 {
		datatype = `"^^<` + xsd + "double>"
		s.take(size)
		s.takeWhile(digits)
	}
	s.push(datatype)
	return nil
}

// exponentMark is the size of an "e" and its sign, or 0 unless a digit follows.
func (s *scanner) exponentMark(ahead int) int {
	if s.peek(ahead)|0x20 != 'e' {
		return 0
	}
	size := 1
	if sign := s.peek(ahead + 1); sign == '+' || sign == '-' {
		size++
	}
	if !isDigit(s.peek(ahead + size)) {
		return 0
	}
	return size
}
