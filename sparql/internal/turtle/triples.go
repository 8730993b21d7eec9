package turtle

const (
	rdfFirst = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#first>"
	rdfRest  = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#rest>"
	rdfNil   = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#nil>"
)

// A nodeKind says how a node was written, which decides what may follow it.
type nodeKind int

const (
	simpleNode    nodeKind = iota // may name a graph
	describedNode                 // [ with properties ] may stand alone
	listNode
)

// subject pushes a subject, or returns the keyword that is in its place.
func (p *parser) subject() (kind nodeKind, keyword []byte, err error) {
	switch p.peek(0) {
	case '[', '(':
		kind, err = p.nested()
	case '_':
		err = p.blankNode()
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

// anotherPredicate passes semicolons, and reports whether a verb must follow.
func (p *parser) anotherPredicate() bool {
	next := p.skipSpace()
	if next != ';' {
		return false
	}
	for next == ';' {
		p.position++
		next = p.skipSpace()
	}
	return next != '.' && next != ']' && next != '}'
}

func (p *parser) objects(subject, predicate span) error {
	for {
		p.terms = p.terms[:predicate.end]
		object, err := p.object()
		if err != nil {
			return err
		}
		p.emit(subject, predicate, object)
		if p.skipSpace() != ',' {
			return nil
		}
		p.position++
	}
}

func (p *parser) object() (object span, err error) {
	start := len(p.terms)
	if next := p.skipSpace(); next == '[' || next == '(' {
		_, err = p.nested()
	} else {
		err = p.value("an object")
	}
	return p.since(start), err
}

// nested emits what is inside [ ] or ( ), and pushes the node that stands for it.
func (p *parser) nested() (kind nodeKind, err error) {
	if p.nesting == maxNesting {
		return 0, p.errorf("'[' and '(' are nested deeper than the limit of %d", maxNesting)
	}
	p.sawTurtle = true
	opening := p.peek(0)
	p.position++
	p.nesting++
	if opening == '(' {
		kind, err = listNode, p.collection()
	} else {
		kind, err = p.propertyList()
	}
	p.nesting--
	return kind, err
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
	return describedNode, p.expect(']', "']', ';' or ','")
}

// collection keeps only the head and the current cell on the stack, so a list
// may be of any length.
func (p *parser) collection() error {
	if p.skipSpace() == ')' {
		p.position++
		p.push(rdfNil)
		return nil
	}
	head := p.pushAnonymous()
	for cell := head; ; {
		item, err := p.object()
		if err != nil {
			return err
		}
		p.emit(cell, p.push(rdfFirst), item)
		if p.skipSpace() == ')' {
			p.position++
			p.emit(cell, p.push(rdfRest), p.push(rdfNil))
			p.terms = p.terms[:head.end]
			return nil
		}
		next := p.pushAnonymous()
		p.emit(cell, p.push(rdfRest), next)
		p.terms = append(p.terms[:head.end], p.text(next)...)
		cell = p.since(head.end)
	}
}

func (p *parser) pushAnonymous() span {
	start := len(p.terms)
	p.anonymous++
	p.terms = p.scope.AppendAnonymous(p.terms, p.anonymous)
	return p.since(start)
}
