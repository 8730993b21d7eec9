package xmlscan

var declarationStops = stopAt("\"'>[)")

// An attributeList is what the DTD declares about the attributes of one element.
type attributeList struct {
	// tokenised says, for each declared attribute, whether its spaces collapse.
	tokenised map[string]bool
	defaults  []Attribute
}

// doctype reads what follows "<!DOCTYPE". It ignores an external subset.
func (s *Scanner) doctype() error {
	if err := s.skipUntil('>', '['); err != nil || s.skip(">") {
		return err
	}
	s.skip("[")
	for {
		var err error
		s.skipSpace()
		switch {
		case len(s.open) > 0 && s.peek(0) == exhausted:
			err = s.leaveEntity()
		case len(s.open) == 0 && s.skip("]"):
			return s.expect(">")
		case s.skip("%"):
			var name string
			if name, err = s.entityName(); err == nil {
				err = s.enterEntity("%", name, s.parameters[name])
			}
		case s.skip("<!--"):
			err = s.comment()
		case s.skip("<?"):
			err = s.instruction()
		case s.skip("<!ENTITY"):
			err = s.entityDeclaration()
		case s.skip("<!ATTLIST"):
			err = s.attributeDeclarations()
		case s.skip("<!ELEMENT"), s.skip("<!NOTATION"):
			err = s.endDeclaration()
		default:
			err = s.expected("a declaration or ']'")
		}
		if err != nil {
			return err
		}
	}
}

// skipUntil consumes everything before the first of two stops that is outside quotes.
func (s *Scanner) skipUntil(one, other int) error {
	for quote := 0; ; s.rest = s.rest[1:] {
		s.value = s.value[:0]
		switch stop, err := s.copyUntil(&s.value, declarationStops); {
		case err != nil:
			return err
		case stop == exhausted:
			return s.expected("the end of the declaration")
		case stop == quote:
			quote = 0
		case quote != 0:
		case stop == one || stop == other:
			return nil
		case stop == '"' || stop == '\'':
			quote = stop
		}
	}
}

func (s *Scanner) endDeclaration() error {
	if err := s.skipUntil('>', '>'); err != nil {
		return err
	}
	return s.expect(">")
}

func (s *Scanner) entityDeclaration() error {
	table := s.entities
	if s.accept("%") {
		table = s.parameters
		s.skipSpace()
	}
	name, err := s.name("the name of an entity")
	if err != nil {
		return err
	}
	declared := &entity{external: s.accept("SYSTEM") || s.skip("PUBLIC")}
	if table[name] == nil {
		table[name] = declared
	}
	if declared.external {
		return s.endDeclaration()
	}
	if declared.text, err = s.entityValue(); err != nil {
		return err
	}
	return s.expect(">")
}

func (s *Scanner) attributeDeclarations() error {
	s.skipSpace()
	element, err := s.name("the name of an element")
	if err != nil {
		return err
	}
	if s.attributeLists[element] == nil {
		s.attributeLists[element] = &attributeList{tokenised: map[string]bool{}}
	}
	for !s.accept(">") {
		if err := s.attributeDeclaration(s.attributeLists[element]); err != nil {
			return err
		}
	}
	return nil
}

func (s *Scanner) attributeDeclaration(list *attributeList) error {
	name, err := s.name("the name of an attribute or '>'")
	if err != nil {
		return err
	}
	kind := ""
	s.skipSpace()
	if s.peek(0) != '(' {
		if kind, err = s.name("the type of an attribute"); err != nil {
			return err
		}
	}
	if s.accept("(") {
		if err := s.skipUntil(')', '>'); err != nil {
			return err
		}
		s.skip(")")
	}
	_, known := list.tokenised[name]
	if !known {
		list.tokenised[name] = kind != "CDATA"
	}
	if s.accept("#REQUIRED") || s.skip("#IMPLIED") {
		return nil
	}
	s.skip("#FIXED")
	value, err := s.attributeValue()
	if !known {
		list.defaults = append(list.defaults, Attribute{Name{Written: name}, value})
	}
	return err
}

// applyDeclarations completes the attributes of a start tag from the DTD.
func (s *Scanner) applyDeclarations(list *attributeList) error {
	given := make(map[string]bool, len(s.Attributes))
	for _, attribute := range s.Attributes {
		given[attribute.Written] = true
	}
	for _, attribute := range list.defaults {
		// An attribute costs far more to process than its few bytes suggest.
		const overhead = 64
		if err := s.countExpansion(overhead + len(attribute.Written) + len(attribute.Value)); err != nil {
			return err
		}
		if !given[attribute.Written] {
			s.Attributes = append(s.Attributes, attribute)
		}
	}
	for i, attribute := range s.Attributes {
		if list.tokenised[attribute.Written] {
			s.Attributes[i].Value = collapseSpaces(attribute.Value)
		}
	}
	return nil
}
