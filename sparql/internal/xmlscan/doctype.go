package xmlscan

import "github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"

var declarationStops = stopAt("\"'>[)")

// An attributeList is what the DTD declares about the attributes of one element.
type attributeList struct {
	// tokenised says, for each declared attribute, whether its spaces collapse.
	tokenised map[string]bool
	defaults  []Attribute
}

// doctype reads what follows "<!DOCTYPE". It ignores an external subset.
func (s *Scanner) doctype() {
	s.skipUntil('>', '[')
	if !s.skip("[") {
		s.expect(">")
		return
	}
	for {
		s.skipSpace()
		switch {
		case len(s.open) > 0 && s.peek(0) == exhausted:
			s.leaveEntity()
		case len(s.open) == 0 && s.skip("]"):
			s.expect(">")
			return
		case s.skip("%"):
			s.enterEntity("%", s.entityName(), s.parameters)
		case s.skip("<!--"):
			s.comment()
		case s.skip("<?"):
			s.instruction()
		case s.skip("<!ENTITY"):
			s.entityDeclaration()
		case s.skip("<!ATTLIST"):
			s.attributeDeclarations()
		case s.skip("<!ELEMENT"), s.skip("<!NOTATION"):
			s.skipUntil('>', '>')
			s.expect(">")
		default:
			s.expected("a declaration or ']'")
		}
	}
}

// skipUntil consumes everything before the first of two stops that is outside quotes.
func (s *Scanner) skipUntil(one, other int) {
	for quote := 0; ; s.rest = s.rest[1:] {
		s.value = s.value[:0]
		switch stop := s.copyUntil(&s.value, declarationStops); {
		case stop == exhausted:
			s.expected("the end of the declaration")
		case stop == quote:
			quote = 0
		case quote != 0:
		case stop == one || stop == other:
			return
		case stop == '"' || stop == '\'':
			quote = stop
		}
	}
}

func (s *Scanner) entityDeclaration() {
	table := s.entities
	if s.accept("%") {
		table = s.parameters
		s.skipSpace()
	}
	name := s.name("the name of an entity")
	declared := &entity{external: s.accept("SYSTEM") || s.skip("PUBLIC")}
	if table[name] == nil {
		table[name] = declared
	}
	if declared.external {
		s.skipUntil('>', '>')
	} else {
		declared.text = s.entityValue()
	}
	s.expect(">")
}

func (s *Scanner) attributeDeclarations() {
	s.skipSpace()
	element := s.name("the name of an element")
	if s.attributeLists[element] == nil {
		s.attributeLists[element] = &attributeList{tokenised: map[string]bool{}}
	}
	for !s.accept(">") {
		s.attributeDeclaration(s.attributeLists[element])
	}
}

func (s *Scanner) attributeDeclaration(list *attributeList) {
	name, kind := s.name("the name of an attribute or '>'"), ""
	s.skipSpace()
	if s.peek(0) != '(' {
		kind = s.name("the type of an attribute")
	}
	if s.accept("(") {
		s.skipUntil(')', '>')
		s.skip(")")
	}
	_, known := list.tokenised[name]
	if !known {
		list.tokenised[name] = kind != "CDATA"
	}
	if s.accept("#REQUIRED") || s.skip("#IMPLIED") {
		return
	}
	s.skip("#FIXED")
	value := s.attributeValue()
	if !known {
		list.defaults = append(list.defaults, Attribute{Name{Written: name}, value})
	}
}

// applyDeclarations completes the attributes of a start tag from the DTD.
func (s *Scanner) applyDeclarations(list *attributeList) {
	given := make(map[string]bool, len(s.Attributes))
	for _, attribute := range s.Attributes {
		given[attribute.Written] = true
	}
	for _, attribute := range list.defaults {
		// An attribute costs far more to process than its few bytes suggest.
		const overhead = 64
		s.spend(overhead+len(attribute.Written)+len(attribute.Value), rdf.OnEntities)
		if !given[attribute.Written] {
			s.Attributes = append(s.Attributes, attribute)
		}
	}
	for i, attribute := range s.Attributes {
		if list.tokenised[attribute.Written] {
			s.Attributes[i].Value = collapseSpaces(attribute.Value)
		}
	}
}
