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
func (p *parser) reifiedTriple() {
	start := len(p.terms)
	subject := p.reifiedPart(p.plainNode, "the subject of a reified triple")
	p.skipSpace()
	rdf.Check(p.verb())
	predicate := p.since(subject.end)
	object := p.reifiedPart(p.plainObject, "the object of a reified triple")
	reifier := p.reify(subject, predicate, object)
	p.terms = append(p.terms[:start], p.text(reifier)...)
	rdf.Check(p.expect(">>", "'>>' to close the reified triple"))
}

// reifiedPart pushes the reifier of an inner << >>, or else the term that plain reads.
func (p *parser) reifiedPart(plain func(what string) error, what string) span {
	start := len(p.terms)
	p.skipSpace()
	if p.atReifiedTriple() {
		p.nested()
	} else {
		rdf.Check(plain(what))
	}
	return p.since(start)
}

// reify pushes the reifier that a '~' names, or else a new blank node, and
// emits that it reifies the triple.
func (p *parser) reify(subject, predicate, object span) span {
	start, named := len(p.terms), false
	if p.skipSpace() == '~' {
		p.position++
		p.skipSpace()
		next := p.nextRune()
		named = next == '<' || next == '[' || next == '_' || next == ':' || rdf.StartsPrefix(next)
	}
	if named {
		rdf.Check(p.plainNode("a reifier"))
	} else {
		p.pushAnonymous()
	}
	reifier := p.since(start)
	p.push(termOpening)
	p.terms = append(append(p.terms, p.text(subject)...), ' ')
	p.terms = append(append(p.terms, p.text(predicate)...), ' ')
	p.terms = append(append(p.terms, p.text(object)...), termClosing...)
	term := p.since(reifier.end)
	p.emit(reifier, p.push(rdf.Reifies), term)
	p.terms = p.terms[:reifier.end]
	return reifier
}

// annotations reads the reifiers and {| blocks |} after an object. A block
// describes the reifier just before it, or else a new one.
func (p *parser) annotations(subject, predicate, object span) {
	for p.skipSpace() == '~' || p.lookingAt("{|") {
		p.sawTurtle = true
		p.terms = p.terms[:object.end]
		reifier := p.reify(subject, predicate, object)
		p.skipSpace()
		if !p.lookingAt("{|") {
			continue
		}
		p.enterBrackets()
		p.position += 2
		p.skipSpace()
		p.predicates(reifier)
		p.nesting--
		rdf.Check(p.expect("|}", "'|}', ';' or ','"))
	}
}
