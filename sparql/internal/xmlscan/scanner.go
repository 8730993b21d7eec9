package xmlscan

import (
	"io"
	"slices"
	"strings"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
)

// maxAttributes bounds one tag, as each attribute takes far more memory than text.
const maxAttributes = 100_000

// A Kind is the kind of a token.
type Kind int

// The kinds of token. An empty element gives a Start and an End.
const (
	EndOfDocument Kind = iota
	Start
	End
	Text
	Comment
	Instruction
)

// A Token is a piece of a document. Its slices are valid until the next token is read.
type Token struct {
	Kind     Kind
	Position rdf.Position
	// Name is the name of an element. For an instruction, Name.Written is the target.
	Name       Name
	Attributes []Attribute
	Bindings   []Binding
	// Content is the content of a text, a comment or an instruction. In a text,
	// references are expanded and CDATA sections included.
	Content []byte
}

// A Scanner holds the current token of a document.
type Scanner struct {
	Token
	input

	elements  []element
	heldBytes int
	// empty is set between the two tokens of <name/>.
	empty               bool
	sawRoot, sawDoctype bool

	spaces   map[string]string
	shadowed []Binding

	entities, parameters map[string]*entity
	attributeLists       map[string]*attributeList

	interned    map[string]string
	word, value []byte
}

// An element is an open element, with the state to restore at its end.
type element struct {
	name                Name
	shadowed, heldBytes int
}

// New returns a scanner that is before the first token.
func New(text io.Reader) *Scanner {
	return &Scanner{
		input:          input{source: text, window: make([]byte, windowBytes), position: rdf.Position{Line: 1, Column: 1}},
		spaces:         map[string]string{"xml": Namespace},
		entities:       map[string]*entity{},
		parameters:     map[string]*entity{},
		attributeLists: map[string]*attributeList{},
		interned:       map[string]string{},
	}
}

// Depth returns the number of open elements. After a Start, it includes that element.
func (s *Scanner) Depth() int { return len(s.elements) }

// Next reads a token. Outside the root element, the only token is EndOfDocument.
func (s *Scanner) Next() error { return rdf.Try(s.next) }

func (s *Scanner) next() {
	s.Attributes, s.Bindings, s.Content = s.Attributes[:0], s.Bindings[:0], s.Content[:0]
	switch {
	case s.empty:
		s.empty = false
		s.closeElement()
	case len(s.elements) == 0:
		s.outsideRoot()
	default:
		s.insideRoot()
	}
	// This brings the budget to the end of the token, wherever the reads have ended.
	s.here()
}

func (s *Scanner) insideRoot() {
	s.Position = s.position
	s.text()
	switch {
	case len(s.Content) > 0:
		s.Kind = Text
	case s.skip("</"):
		s.endTag()
	case s.skip("<!--"):
		s.comment()
	case s.skip("<?"):
		s.instruction()
	case s.skip("<"):
		s.startTag()
	default:
		s.expected("</" + rdf.Shorten(s.elements[len(s.elements)-1].name.Written) + ">")
	}
}

func (s *Scanner) outsideRoot() {
	for {
		s.skipSpace()
		s.Position = s.here()
		switch {
		case s.skip("<!--"):
			s.comment()
		case s.skip("<?"):
			s.instruction()
		case s.sawRoot && s.peek(0) == exhausted:
			rdf.Check(s.readErr)
			s.Kind = EndOfDocument
			return
		case s.sawRoot:
			s.expected("nothing after the root element")
		case !s.sawDoctype && s.skip("<!DOCTYPE"):
			s.sawDoctype = true
			s.doctype()
		case s.skip("<"):
			s.sawRoot = true
			s.startTag()
			return
		default:
			s.expected("an XML element")
		}
	}
}

var (
	textStops        = stopAt("<&")
	sectionStops     = stopAt("]")
	commentStops     = stopAt("-")
	instructionStops = stopAt("?")
)

// text reads up to the next tag, comment or instruction, or the end.
func (s *Scanner) text() {
	for {
		switch stop := s.copyUntil(&s.Content, textStops); {
		case stop == exhausted && len(s.open) > 0:
			s.leaveEntity()
		case stop == '&' && s.skip("&"):
			s.reference(&s.Content)
		case s.peek(1) == '!' && s.skip("<![CDATA["):
			s.copyThrough(&s.Content, "]]>", sectionStops)
		default:
			return
		}
	}
}

func (s *Scanner) comment() {
	s.Kind, s.Content = Comment, s.Content[:0]
	s.copyThrough(&s.Content, "-->", commentStops)
}

func (s *Scanner) instruction() {
	target := s.name("the target of a processing instruction")
	s.Kind, s.Name, s.Content = Instruction, Name{Written: target}, s.Content[:0]
	s.skipSpace()
	s.copyThrough(&s.Content, "?>", instructionStops)
}

func (s *Scanner) startTag() {
	if len(s.elements) == rdf.MaxNesting {
		s.fail("elements are nested deeper than the limit of %d", rdf.MaxNesting)
	}
	written := s.name("the name of an element (write a plain '<' as &lt;)")
	s.Kind, s.Name = Start, Name{Written: written}
	opened := element{shadowed: len(s.shadowed), heldBytes: s.heldBytes}
	s.heldBytes += len(written)
	s.attributes()
	if list := s.attributeLists[written]; list != nil {
		s.applyDeclarations(list)
	}
	s.bind()
	opened.name = s.Name
	s.elements = append(s.elements, opened)
}

// attributes reads the rest of a start tag.
func (s *Scanner) attributes() {
	for {
		spaced := s.skipSpace()
		s.empty = s.skip("/>")
		if s.empty || s.skip(">") {
			s.checkSize(s.heldBytes)
			return
		}
		if !spaced {
			s.expected("a space, '>' or '/>'")
		}
		if len(s.Attributes) == maxAttributes {
			s.fail("the tag has more attributes than the limit of %d", maxAttributes)
		}
		name := s.name("an attribute, '>' or '/>'")
		s.expect("=")
		value := s.attributeValue()
		s.Attributes = append(s.Attributes, Attribute{Name{Written: name}, value})
		s.heldBytes += len(name) + len(value)
		s.checkSize(s.heldBytes)
	}
}

func (s *Scanner) endTag() {
	written := s.name("the name of an element")
	if want := s.elements[len(s.elements)-1].name.Written; written != want {
		s.fail("expected </%s>, found </%s>", rdf.Shorten(want), rdf.Shorten(written))
	}
	if len(s.open) > 0 && s.open[len(s.open)-1].depth == len(s.elements) {
		s.fail("an element ends in an entity and does not start there")
	}
	s.closeElement()
	s.expect(">")
}

func (s *Scanner) closeElement() {
	closed := s.elements[len(s.elements)-1]
	for _, binding := range slices.Backward(s.shadowed[closed.shadowed:]) {
		s.spaces[binding.Prefix] = binding.Space
		if binding.Space == "" {
			delete(s.spaces, binding.Prefix)
		}
	}
	s.elements, s.shadowed, s.heldBytes = s.elements[:len(s.elements)-1], s.shadowed[:closed.shadowed], closed.heldBytes
	s.Kind, s.Name = End, closed.name
}

// IsSpace reports whether a text is only what XML calls white space.
func IsSpace(text []byte) bool {
	return !slices.ContainsFunc(text, func(c byte) bool { return c != ' ' && strings.IndexByte("\n\t\r", c) < 0 })
}
