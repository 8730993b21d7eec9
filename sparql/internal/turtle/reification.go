package turtle

import "github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"

// The canonical brackets of a triple term.
const (
	termOpening = "<<( "
	termClosing = " )>>"
)

// tripleTerm pushes <<( s p o )>> as one term. Only the object can be another
// triple term, so a loop handles the nesting.
func (s *scanner) tripleTerm() error {
	depth := 0
	for ; s.lookingAt("<<("); depth++ {
		if depth == rdf.MaxNesting {
			return s.tooDeep()
		}
		s.position += 3
		s.push(termOpening)
		if err := s.plainNode("the subject of a triple term"); err != nil {
			return err
		}
		s.push(" ")
		s.skipSpace()
		if err := s.verb(); err != nil {
			return err
		}
		s.push(" ")
		s.skipSpace()
	}
	if err := s.plainObject("the object of a triple term"); err != nil {
		return err
	}
	for range depth {
		if err := s.expect(")>>", "')>>' to close the triple term"); err != nil {
			return err
		}
		s.push(termClosing)
	}
	return nil
}

// plainNode pushes an IRI, a labelled blank node or an empty [].
func (s *scanner) plainNode(what string) error {
	if s.skipSpace() != '[' || s.lineBased || s.userTerm {
		return s.resource(what)
	}
	s.sawTurtle = true
	s.position++
	s.pushAnonymous()
	return s.expect("]", "']', since "+what+" has no properties")
}

// plainObject pushes a value or an empty [].
func (s *scanner) plainObject(what string) error {
	if s.skipSpace() == '[' {
		return s.plainNode(what)
	}
	return s.value(what)
}

func (s *scanner) atReifiedTriple() bool { return s.lookingAt("<<") && s.peek(2) != '(' }

// reifiedTriple reads what follows '<<', and pushes the reifier.
func (p *parser) reifiedTriple() error {
	start := len(p.terms)
	subject, err := p.reifiedPart(p.plainNode, "the subject of a reified triple")
	if err != nil {
		return err
	}
	p.skipSpace()
	if err := p.verb(); err != nil {
		return err
	}
	predicate := p.since(subject.end)
	object, err := p.reifiedPart(p.plainObject, "the object of a reified triple")
	if err != nil {
		return err
	}
	reifier, err := p.reify(subject, predicate, object)
	if err != nil {
		return err
	}
	p.terms = append(p.terms[:start], p.text(reifier)...)
	return p.expect(">>", "'>>' to close the reified triple")
}

// reifiedPart pushes the reifier of an inner << >>, or else the term that plain reads.
func (p *parser) reifiedPart(plain func(what string) error, what string) (part span, err error) {
	start := len(p.terms)
	p.skipSpace()
	if p.atReifiedTriple() {
		_, err = p.nested()
	} else {
		err = plain(what)
	}
	return p.since(start), err
}

// reify pushes the reifier that a '~' names, or else a new blank node, and
// emits that it reifies the triple.
func (p *parser) reify(subject, predicate, object span) (reifier span, err error) {
	start, named := len(p.terms), false
	if p.skipSpace() == '~' {
		p.position++
		p.skipSpace()
		next := p.nextRune()
		named = next == '<' || next == '[' || next == '_' || next == ':' || rdf.StartsPrefix(next)
	}
	if !named {
		p.pushAnonymous()
	} else if err := p.plainNode("a reifier"); err != nil {
		return span{}, err
	}
	reifier = p.since(start)
	p.push(termOpening)
	p.terms = append(append(p.terms, p.text(subject)...), ' ')
	p.terms = append(append(p.terms, p.text(predicate)...), ' ')
	p.terms = append(append(p.terms, p.text(object)...), termClosing...)
	term := p.since(reifier.end)
	p.emit(reifier, p.push(rdf.Reifies), term)
	p.terms = p.terms[:reifier.end]
	return reifier, nil
}

// annotations reads the reifiers and {| blocks |} after an object. A block
// describes the reifier just before it, or else a new one.
func (p *parser) annotations(subject, predicate, object span) error {
	for p.skipSpace() == '~' || p.lookingAt("{|") {
		p.sawTurtle = true
		p.terms = p.terms[:object.end]
		reifier, err := p.reify(subject, predicate, object)
		if err != nil {
			return err
		}
		p.skipSpace()
		if !p.lookingAt("{|") {
			continue
		}
		if err := p.enterBrackets(); err != nil {
			return err
		}
		p.position += 2
		p.skipSpace()
		if err := p.predicates(reifier); err != nil {
			return err
		}
		p.nesting--
		if err := p.expect("|}", "'|}', ';' or ','"); err != nil {
			return err
		}
	}
	return nil
}
