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
func (s *Scanner) Next() error {
	s.Attributes, s.Bindings, s.Content = s.Attributes[:0], s.Bindings[:0], s.Content[:0]
	switch {
	case s.empty:
		s.empty = false
		s.closeElement()
		return nil
	case len(s.elements) == 0:
		return s.outsideRoot()
	}
	s.Position = s.here()
	if err := s.text(); err != nil || len(s.Content) > 0 {
		s.Kind = Text
		return err
	}
	switch {
	case s.skip("</"):
		return s.endTag()
	case s.skip("<!--"):
		return s.comment()
	case s.skip("<?"):
		return s.instruction()
	case s.skip("<"):
		return s.startTag()
	}
	return s.expected("</" + rdf.Shorten(s.elements[len(s.elements)-1].name.Written) + ">")
}

func (s *Scanner) outsideRoot() (err error) {
	for err == nil {
		s.skipSpace()
		s.Position = s.here()
		switch {
		case s.skip("<!--"):
			err = s.comment()
		case s.skip("<?"):
			err = s.instruction()
		case s.sawRoot && s.peek(0) == exhausted:
			s.Kind = EndOfDocument
			return s.readErr
		case s.sawRoot:
			return s.expected("nothing after the root element")
		case !s.sawDoctype && s.skip("<!DOCTYPE"):
			s.sawDoctype, err = true, s.doctype()
		case s.skip("<"):
			s.sawRoot = true
			return s.startTag()
		default:
			return s.expected("an XML element")
		}
	}
	return err
}

var (
	textStops        = stopAt("<&")
	sectionStops     = stopAt("]")
	commentStops     = stopAt("-")
	instructionStops = stopAt("?")
)

// text reads up to the next tag, comment or instruction, or the end.
func (s *Scanner) text() error {
	for {
		stop, err := s.copyUntil(&s.Content, textStops)
		switch {
		case err != nil:
		case stop == exhausted && len(s.open) > 0:
			err = s.leaveEntity()
		case stop == '&' && s.skip("&"):
			err = s.reference(&s.Content)
		case s.peek(1) == '!' && s.skip("<![CDATA["):
			err = s.copyThrough(&s.Content, "]]>", sectionStops)
		default:
			return nil
		}
		if err != nil {
			return err
		}
	}
}

func (s *Scanner) comment() error {
	s.Kind, s.Content = Comment, s.Content[:0]
	return s.copyThrough(&s.Content, "-->", commentStops)
}

func (s *Scanner) instruction() error {
	target, err := s.name("the target of a processing instruction")
	if err != nil {
		return err
	}
	s.Kind, s.Name, s.Content = Instruction, Name{Written: target}, s.Content[:0]
	s.skipSpace()
	return s.copyThrough(&s.Content, "?>", instructionStops)
}

func (s *Scanner) startTag() error {
	if len(s.elements) == rdf.MaxNesting {
		return s.errorf("elements are nested deeper than the limit of %d", rdf.MaxNesting)
	}
	written, err := s.name("the name of an element (write a plain '<' as &lt;)")
	if err != nil {
		return err
	}
	s.Kind, s.Name = Start, Name{Written: written}
	opened := element{shadowed: len(s.shadowed), heldBytes: s.heldBytes}
	s.heldBytes += len(written)
	if err := s.attributes(); err != nil {
		return err
	}
	if list := s.attributeLists[written]; list != nil {
		if err := s.applyDeclarations(list); err != nil {
			return err
		}
	}
	if err := s.bind(); err != nil {
		return err
	}
	opened.name = s.Name
	s.elements = append(s.elements, opened)
	return nil
}

// attributes reads the rest of a start tag.
func (s *Scanner) attributes() error {
	for {
		spaced := s.skipSpace()
		if s.empty = s.skip("/>"); s.empty || s.skip(">") {
			return s.checkSize(s.heldBytes)
		}
		if !spaced {
			return s.expected("a space, '>' or '/>'")
		}
		if len(s.Attributes) == maxAttributes {
			return s.errorf("the tag has more attributes than the limit of %d", maxAttributes)
		}
		name, err := s.name("an attribute, '>' or '/>'")
		if err != nil {
			return err
		}
		if err := s.expect("="); err != nil {
			return err
		}
		value, err := s.attributeValue()
		if err != nil {
			return err
		}
		s.Attributes = append(s.Attributes, Attribute{Name{Written: name}, value})
		s.heldBytes += len(name) + len(value)
		if err := s.checkSize(s.heldBytes); err != nil {
			return err
		}
	}
}

func (s *Scanner) endTag() error {
	written, err := s.name("the name of an element")
	if err != nil {
		return err
	}
	if want := s.elements[len(s.elements)-1].name.Written; written != want {
		return s.errorf("expected </%s>, found </%s>", rdf.Shorten(want), rdf.Shorten(written))
	}
	if len(s.open) > 0 && s.open[len(s.open)-1].depth == len(s.elements) {
		return s.errorf("an element ends in an entity and does not start there")
	}
	s.closeElement()
	return s.expect(">")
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
