package turtle

import "github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"

// A nodeKind says how a node was written, which decides what may follow it.
type nodeKind int

const (
	simpleNode    nodeKind = iota // may name a graph
	describedNode                 // [ with properties ] and << a triple >> may stand alone
	listNode
)

// subject pushes a subject, or returns the keyword that is in its place.
func (p *parser) subject() (kind nodeKind, keyword []byte, err error) {
	switch p.peek(0) {
	case '[', '(':
		kind, err = p.nested()
	case '_':
		err = p.blankNode()
	case '<':
		switch {
		case p.fastIRI():
		case p.atReifiedTriple():
			kind, err = p.nested()
		default:
			err = p.slowIRI("a subject")
		}
	default:
		keyword, err = p.iriOrKeyword("a subject")
	}
	return kind, keyword, err
}

func (p *parser) triples(subject span, kind nodeKind) error {
	if next := p.skipSpace(); kind == describedNode && (next == '.' || next == '}') {
		return nil
	}
	return p.predicates(subject)
}

// predicates reads "verb objects ; verb objects ..." and leaves the subject on
// top of the stack.
func (p *parser) predicates(subject span) error {
	for more := true; more; more = p.anotherPredicate() {
		p.terms = p.terms[:subject.end]
		if err := p.verb(); err != nil {
			return err
		}
		if err := p.objects(subject, p.since(subject.end)); err != nil {
			return err
		}
	}
	p.terms = p.terms[:subject.end]
	return nil
}

// anotherPredicate consumes semicolons, and reports whether a verb must follow.
func (p *parser) anotherPredicate() bool {
	next := p.skipSpace()
	if next != ';' {
		return false
	}
	for next == ';' {
		p.position++
		next = p.skipSpace()
	}
	return next != '.' && next != ']' && next != '}' && next != '|'
}

func (p *parser) objects(subject, predicate span) error {
	for {
		p.terms = p.terms[:predicate.end]
		object, err := p.object()
		if err != nil {
			return err
		}
		p.emit(subject, predicate, object)
		next := p.skipSpace()
		if next == '~' || next == '{' {
			if err := p.annotations(subject, predicate, object); err != nil {
				return err
			}
			next = p.skipSpace()
		}
		if next != ',' {
			return nil
		}
		p.position++
	}
}

func (p *parser) object() (object span, err error) {
	start := len(p.terms)
	switch next := p.skipSpace(); {
	case next == '<' && p.fastIRI():
	case next == '<' && p.peek(1) != '<':
		err = p.slowIRI("an object")
	case next == '[' || next == '(' || next == '<' && p.atReifiedTriple():
		_, err = p.nested()
	default:
		err = p.value("an object")
	}
	return p.since(start), err
}

// nested emits what is inside [ ], ( ) or << >>, and pushes the node that stands for it.
func (p *parser) nested() (kind nodeKind, err error) {
	if err := p.enterBrackets(); err != nil {
		return 0, err
	}
	opening := p.peek(0)
	p.position++
	switch opening {
	case '(':
		kind, err = listNode, p.collection()
	case '[':
		kind, err = p.propertyList()
	default:
		p.position++
		kind, err = describedNode, p.reifiedTriple()
	}
	p.nesting--
	return kind, err
}

// enterBrackets bounds the nesting. The caller decrements it after the closing bracket.
func (p *parser) enterBrackets() error {
	if p.nesting == rdf.MaxNesting {
		return p.tooDeep()
	}
	p.sawTurtle = true
	p.nesting++
	return p.checkSize(0)
}

func (s *scanner) tooDeep() error {
	return s.fatalf("brackets are nested deeper than the limit of %d", rdf.MaxNesting)
}

func (p *parser) propertyList() (nodeKind, error) {
	node := p.pushAnonymous()
	if p.skipSpace() == ']' {
		p.position++
		return simpleNode, nil
	}
	if err := p.predicates(node); err != nil {
		return 0, err
	}
	return describedNode, p.expect("]", "']', ';' or ','")
}

// collection keeps only the head and the current cell on the stack, so a list
// may be of any length.
func (p *parser) collection() error {
	if p.skipSpace() == ')' {
		p.position++
		p.push(rdf.Nil)
		return nil
	}
	head := p.pushAnonymous()
	for cell := head; ; {
		item, err := p.object()
		if err != nil {
			return err
		}
		p.emit(cell, p.push(rdf.First), item)
		if p.skipSpace() == ')' {
			p.position++
			p.emit(cell, p.push(rdf.Rest), p.push(rdf.Nil))
			p.terms = p.terms[:head.end]
			return nil
		}
		next := p.pushAnonymous()
		p.emit(cell, p.push(rdf.Rest), next)
		p.terms = append(p.terms[:head.end], p.text(next)...)
		cell = p.since(head.end)
	}
}
