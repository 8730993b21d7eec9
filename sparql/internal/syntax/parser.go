package syntax

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/turtle"
)

const (
	maxNesting = 1000
	// maxParts bounds the patterns and path steps together, and the variables.
	maxParts     = 5000
	maxOperands  = 500_000
	maxTermBytes = 256 << 20
)

// An Error says where and why a query is refused.
type Error struct {
	Line, Column int
	Cause        string
}

func (e *Error) Error() string {
	return fmt.Sprintf("line %d, column %d: %s", e.Line, e.Column, e.Cause)
}

// Defaults apply where a query declares nothing of its own.
type Defaults struct {
	// Base is an absolute IRI, or empty.
	Base      string
	Namespace func(prefix string) (string, error)
}

type parser struct {
	text  string
	token token
	terms turtle.Terms

	prefixes map[string]string
	names    []string
	vars     map[string]Var
	// blanks has the basic graph pattern in which each label was first used, and block is the current one.
	blanks        map[string]int
	block, blocks int
	// counts collects aggregates. It is nil where none may stand.
	counts *[]Count

	nesting, parts, operands, termBytes int
	// refusal is the first unsupported construct. Reading goes on, since an error would come first.
	refusal *Error
}

// Parse fails only with an [*Error].
func Parse(text string, defaults Defaults) (query *Query, err error) {
	p := &parser{text: strings.TrimPrefix(text, "\uFEFF"), prefixes: map[string]string{}, vars: map[string]Var{}}
	// An ill-formed IRI matches nothing in well-formed data, and must not fail a batch from another engine.
	p.terms = turtle.Terms{Base: defaults.Base, Lenient: true, Namespace: func(prefix []byte) (string, error) {
		if namespace, declared := p.prefixes[string(prefix)]; declared {
			return namespace, nil
		}
		return defaults.Namespace(string(prefix))
	}}
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case *Error:
			query, err = nil, cause
		default:
			panic(cause)
		}
	}()
	p.checkEncoding()
	p.advance()
	p.prologue()
	if query = p.query(); p.refusal != nil {
		return nil, p.refusal
	}
	return query, nil
}

func (p *parser) checkEncoding() {
	if utf8.ValidString(p.text) {
		return
	}
	for i, c := range p.text {
		if c == utf8.RuneError && !strings.HasPrefix(p.text[i:], "\uFFFD") {
			p.fail(i, "the query is not UTF-8")
		}
	}
}

// prologue lets each declaration take effect before it reads the token after it.
func (p *parser) prologue() {
	for ; p.at("BASE") || p.at("PREFIX"); p.advance() {
		if p.at("BASE") {
			p.terms.Base = p.declaredIRI()
			continue
		}
		start := p.skipSpace(p.token.end)
		prefix := p.text[start:][:nameSize(p.text[start:], "")]
		if !turtle.IsPrefix(prefix) || !strings.HasPrefix(p.text[start+len(prefix):], ":") {
			p.fail(start, "expected a prefix such as ex: after PREFIX")
		}
		p.token.end = start + len(prefix) + 1
		p.prefixes[prefix] = p.declaredIRI()
	}
}

func (p *parser) declaredIRI() string {
	if start := p.skipSpace(p.token.end); !strings.HasPrefix(p.text[start:], "<") {
		p.fail(start, "expected an <IRI>")
	}
	if p.advance(); p.token.kind != iri {
		p.expected("an <IRI>")
	}
	return p.token.text[1 : len(p.token.text)-1]
}

func (p *parser) query() *Query {
	query := &Query{Ask: p.at("ASK")}
	switch word := p.source(); strings.ToUpper(word) {
	case "SELECT", "ASK":
		query.Root = p.selection(true)
	case "CONSTRUCT", "DESCRIBE", "VERSION":
		p.stop(p.unsupported(p.token.start, p.token.text))
	case "INSERT", "DELETE", "LOAD", "CLEAR", "CREATE", "DROP", "COPY", "MOVE", "ADD", "WITH":
		p.fail(p.token.start, "SPARQL Update (%s) is not supported: send changes to /v1/changes", p.token.text)
	default:
		p.expected("SELECT or ASK")
	}
	if p.token.kind != endOfQuery {
		p.expected("the end of the query")
	}
	query.Names = p.names
	return query
}

// named returns the variable of a name, which for a blank node starts with "_:".
func (p *parser) named(name string) Var {
	v, known := p.vars[name]
	if !known {
		v = p.fresh()
		if p.vars[name] = v; !strings.HasPrefix(name, "_:") {
			p.names[v] = name
		}
	}
	return v
}

func (p *parser) fresh() Var {
	if len(p.names) == maxParts {
		p.fail(p.token.start, "the query has more variables than the limit of %d", maxParts)
	}
	p.names = append(p.names, "")
	return Var(len(p.names) - 1)
}

func (p *parser) variable() Var { return p.named(p.takeKind(variable, "a variable")) }

func (p *parser) spend() {
	if p.parts++; p.parts > maxParts {
		p.fail(p.token.start, "the query has more patterns and path steps than the limit of %d; put long lists in VALUES", maxParts)
	}
}

// open passes a bracket that starts a recursion.
func (p *parser) open(bracket string) {
	if p.nesting++; p.nesting > maxNesting {
		p.fail(p.token.start, "brackets are nested deeper than the limit of %d", maxNesting)
	}
	p.expect(bracket)
}

func (p *parser) close(bracket string) {
	p.nesting--
	p.expect(bracket)
}

// refuse notes an unsupported construct.
func (p *parser) refuse(position int, construct string) {
	if p.refusal == nil {
		p.refusal = p.unsupported(position, construct)
	}
}

func (p *parser) unsupported(position int, construct string) *Error {
	return p.errorAt(position, construct+" is not supported; run the query in your own engine, and send only its paths with SERVICE")
}

func (p *parser) fail(position int, format string, arguments ...any) {
	p.stop(p.errorAt(position, fmt.Sprintf(format, arguments...)))
}

// stop unwinds to Parse.
func (p *parser) stop(err *Error) { panic(err) }

func (p *parser) errorAt(position int, cause string) *Error {
	before := p.text[:position]
	breaks := strings.Count(before, "\n") + strings.Count(before, "\r") - strings.Count(before, "\r\n")
	return &Error{Line: 1 + breaks, Column: 1 + utf8.RuneCountInString(before[strings.LastIndexAny(before, "\r\n")+1:]), Cause: cause}
}
