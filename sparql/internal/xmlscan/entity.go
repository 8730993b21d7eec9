package xmlscan

import (
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
)

var predefined = map[string]byte{"lt": '<', "gt": '>', "amp": '&', "apos": '\'', "quot": '"'}

type entity struct {
	text     []byte
	external bool
	reading  bool
}

type openEntity struct {
	*entity
	// after is the text that follows the reference.
	after []byte
	// depth is the number of elements that were open at the reference.
	depth int
}

// reference reads what follows '&'. It appends a character, or opens an entity.
func (s *Scanner) reference(to *[]byte) {
	if s.skip("#") {
		s.characterReference(to)
		return
	}
	name := s.entityName()
	if c, found := predefined[name]; found {
		*to = append(*to, c)
	} else {
		s.enterEntity("&", name, s.entities)
	}
}

func (s *Scanner) entityName() string {
	name := s.name("the name of an entity (write a plain '&' as &amp;)")
	if !s.skip(";") {
		s.expected("';' after the name of an entity (write a plain '&' as &amp;)")
	}
	return name
}

func (s *Scanner) characterReference(to *[]byte) {
	base := 10
	if s.skip("x") {
		base = 16
	}
	const maxDigits = 32
	size := 0
	for size < maxDigits && s.peek(size) != exhausted && rdf.IsHex(s.rest[size]) {
		size++
	}
	code, err := strconv.ParseUint(string(s.rest[:size]), base, 31)
	if err != nil || !utf8.ValidRune(rune(code)) || s.peek(size) != ';' {
		s.fail("expected the number of a Unicode character and ';' after '&#'")
	}
	*to, s.rest = utf8.AppendRune(*to, rune(code)), s.rest[size+1:]
}

func (s *Scanner) enterEntity(sign, name string, declared map[string]*entity) {
	e := declared[name]
	switch {
	case e == nil:
		s.fail("the entity %s%s; is not declared in this file, and an external DTD is never read", sign, rdf.Shorten(name))
	case e.external:
		s.fail("the entity %s%s; is external, and loading never opens another file or the network", sign, rdf.Shorten(name))
	case e.reading:
		s.fail("the entity %s%s; refers to itself", sign, rdf.Shorten(name))
	}
	s.spend(len(e.text), rdf.OnEntities)
	e.reading = true
	s.open = append(s.open, openEntity{e, s.rest, len(s.elements)})
	s.rest = e.text
}

func (s *Scanner) leaveEntity() {
	last := s.open[len(s.open)-1]
	if last.depth != len(s.elements) {
		s.fail("an element starts in an entity and does not end there")
	}
	last.reading = false
	s.open, s.rest = s.open[:len(s.open)-1], last.after
}

// spend fails unless the budget covers the bytes.
func (in *input) spend(bytes int, on rdf.Expense) {
	if in.Budget.Spend(bytes, on) {
		return
	}
	// The budget knows only of the text up to the latest call of here.
	in.here()
	if !in.Budget.Holds() {
		in.fail("%s", in.Budget.Problem())
	}
}

var (
	attributeStops = stopAt("\"'&<\t\n\r")
	entityStops    = stopAt("\"'&")
)

// openingQuote consumes the quote that starts a value.
func (in *input) openingQuote() int {
	in.skipSpace()
	quote := in.peek(0)
	if quote != '"' && quote != '\'' {
		in.expected("a value in quotes")
	}
	in.rest = in.rest[1:]
	return quote
}

// attributeValue reads a quoted value. It expands references, and turns each tab and line break into a space.
func (s *Scanner) attributeValue() string {
	quote, outside := s.openingQuote(), len(s.open)
	for s.value = s.value[:0]; ; {
		switch stop := s.copyUntil(&s.value, attributeStops); {
		case stop == exhausted && len(s.open) > outside:
			s.leaveEntity()
		case stop == exhausted || stop == '<':
			s.expected("a quote to close the value")
		case s.skip("&"):
			s.reference(&s.value)
		case stop == quote && len(s.open) == outside:
			s.rest = s.rest[1:]
			return string(s.value)
		default:
			s.value, s.rest = append(s.value, max(byte(stop), ' ')), s.rest[1:]
		}
	}
}

// entityValue reads a quoted value, and expands only character references. The others are expanded when the entity is used.
func (s *Scanner) entityValue() (text []byte) {
	for quote := s.openingQuote(); ; {
		switch stop := s.copyUntil(&text, entityStops); {
		case stop == exhausted:
			s.expected("a quote to close the value")
		case s.skip("&#"):
			s.characterReference(&text)
		case stop == quote:
			s.rest = s.rest[1:]
			return text
		default:
			s.take(&text, 1)
		}
	}
}

func collapseSpaces(value string) string {
	return strings.Join(strings.FieldsFunc(value, func(c rune) bool { return c == ' ' }), " ")
}
