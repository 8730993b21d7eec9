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
func (p *parser) subject() (kind nodeKind, keyword []byte) {
	switch next := p.peek(0); {
	case next == '<' && p.fastIRI():
	case p.atTermSubject():
		rdf.Check(p.termSubject())
		kind = listNode // It can neither name a graph nor stand alone.
	case p.opensNested(next):
		kind = p.nested()
	case next == '_':
		rdf.Check(p.blankNode())
	default:
		keyword = rdf.Must(p.iriOrKeyword("a subject"))
	}
	return kind, keyword
}

func (p *parser) triples(subject span, kind nodeKind) {
	if next := p.skipSpace(); kind == describedNode && (next == '.' || next == '}') {
		return
	}
	p.predicates(subject)
}

// predicates reads "verb objects ; verb objects ..." and leaves the subject on
// top of the stack.
func (p *parser) predicates(subject span) {
	for more := true; more; more = p.anotherPredicate() {
		p.terms = p.terms[:subject.end]
		rdf.Check(p.verb())
		p.objects(subject, p.since(subject.end))
	}
	p.terms = p.terms[:subject.end]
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

func (p *parser) objects(subject, predicate span) {
	for {
		p.terms = p.terms[:predicate.end]
		object := p.object()
		p.emit(subject, predicate, object)
		next := p.skipSpace()
		if next == '~' || next == '{' {
			p.annotations(subject, predicate, object)
			next = p.skipSpace()
		}
		if next != ',' {
			return
		}
		p.position++
	}
}

func (p *parser) object() span {
	start := len(p.terms)
	switch next := p.skipSpace(); {
	case next == '<' && p.fastIRI():
	case p.opensNested(next):
		p.nested()
	default:
		rdf.Check(p.value("an object"))
	}
	return p.since(start)
}

// opensNested reports whether [ ], ( ) or << >> starts at the next byte.
func (p *parser) opensNested(next int) bool {
	return next == '[' || next == '(' || next == '<' && p.atReifiedTriple()
}

// nested emits what is inside [ ], ( ) or << >>, and pushes the node that stands for it.
func (p *parser) nested() (kind nodeKind) {
	p.enterBrackets()
	opening := p.peek(0)
	p.position++
	switch opening {
	case '(':
		kind = listNode
		p.collection()
	case '[':
		kind = p.propertyList()
	default:
		p.position++
		kind = describedNode
		p.reifiedTriple()
	}
	p.nesting--
	return kind
}

// enterBrackets bounds the nesting. The caller decrements it after the closing bracket.
func (p *parser) enterBrackets() {
	if p.nesting == rdf.MaxNesting {
		rdf.Check(p.tooDeep())
	}
	p.sawTurtle = true
	p.nesting++
	rdf.Check(p.checkSize(0))
}

func (s *scanner) tooDeep() error {
	return s.fatalf("brackets are nested deeper than the limit of %d", rdf.MaxNesting)
}

func (p *parser) propertyList() nodeKind {
	node := p.pushAnonymous()
	if p.skipSpace() == ']' {
		p.position++
		return simpleNode
	}
	p.predicates(node)
	rdf.Check(p.expect("]", "']', ';' or ','"))
	return describedNode
}

// collection keeps only the head and the current cell on the stack, so a list
// may be of any length.
func (p *parser) collection() {
	if p.skipSpace() == ')' {
		p.position++
		p.push(rdf.Nil)
		return
	}
	head := p.pushAnonymous()
	for cell := head; ; {
		item := p.object()
		p.emit(cell, p.push(rdf.First), item)
		if p.skipSpace() == ')' {
			p.position++
			p.emit(cell, p.push(rdf.Rest), p.push(rdf.Nil))
			p.terms = p.terms[:head.end]
			return
		}
		next := p.pushAnonymous()
		p.emit(cell, p.push(rdf.Rest), next)
		p.terms = append(p.terms[:head.end], p.text(next)...)
		cell = p.since(head.end)
	}
}
