package syntax

import (
	"context"
	"strings"
	"unicode/utf8"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/turtle"
)

// Defaults apply where a query declares nothing of its own.
type Defaults struct {
	// Base is an absolute IRI, or empty.
	Base      string
	Namespace func(prefix string) (string, error)
}

type parser struct {
	ctx   context.Context
	text  string
	token token
	// wordsUntil ends the latest run of name characters that was found not to be a prefix.
	wordsUntil int
	terms      turtle.Terms

	prefixes map[string]string
	names    []string
	vars     map[string]Var
	// blanks maps each blank node label to the number of the basic graph pattern that uses it.
	// block is the number of the current one, and blocks how many there have been.
	blanks        map[string]int
	block, blocks int
	// counts collects the aggregates. It is nil where none is allowed.
	counts *[]Count

	usage
	// refusal is the first unsupported construct. Parsing goes on, because a later syntax error takes precedence.
	refusal error
}

// Parse returns the algebra of a query. Any error is a [*rdf.SyntaxError], that of the context, or for a lack of memory.
func Parse(ctx context.Context, text string, defaults Defaults) (query *Query, err error) {
	p := &parser{ctx: ctx, text: strings.TrimPrefix(text, "\uFEFF"), prefixes: map[string]string{}, vars: map[string]Var{}}
	p.budget.Read = int64(len(text))
	// An ill-formed IRI is accepted: it matches nothing in well-formed data, and must not fail a whole batch from another engine.
	p.terms = turtle.Terms{Base: defaults.Base, Lenient: true, Namespace: func(prefix []byte) (string, error) {
		if namespace, declared := p.prefixes[string(prefix)]; declared {
			return namespace, nil
		}
		return defaults.Namespace(string(prefix))
	}}
	err = rdf.Try(func() {
		p.checkEncoding()
		p.advance()
		p.prologue()
		query = p.query()
		rdf.Check(p.refusal)
	})
	if err != nil {
		return nil, err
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

// prologue reads BASE and PREFIX. Each declaration takes effect before the token after it is scanned.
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
	p.advance()
	if p.token.kind != iri {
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
		rdf.Check(p.unsupported(p.token.start, p.token.text))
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

// namedVar returns the variable of a name, which for a blank node starts with "_:".
func (p *parser) namedVar(name string) Var {
	v, known := p.vars[name]
	if !known {
		v = p.newVar()
		p.vars[name] = v
		if !strings.HasPrefix(name, "_:") {
			p.names[v] = name
		}
	}
	return v
}

// shortName returns the name of a variable for a message.
func (p *parser) shortName(v Var) string { return rdf.Shorten(p.names[v]) }

func (p *parser) newVar() Var {
	if len(p.names) == maxParts {
		p.fail(p.token.start, "the query has more variables than the limit of %d", maxParts)
	}
	p.names = append(p.names, "")
	return Var(len(p.names) - 1)
}

func (p *parser) variable() Var { return p.namedVar(p.takeKind(variable, "a variable")) }

// refuse records an unsupported construct.
func (p *parser) refuse(offset int, construct string) {
	if p.refusal == nil {
		p.refusal = p.unsupported(offset, construct)
	}
}

func (p *parser) unsupported(offset int, construct string) error {
	return p.position(offset).Errorf(rdf.Refuse, "%s is not supported; run the query in your own engine, and send only its paths with SERVICE", construct)
}

// fail ends Parse with a syntax error.
func (p *parser) fail(offset int, format string, arguments ...any) {
	rdf.Check(p.position(offset).Errorf(rdf.Refuse, format, arguments...))
}

func (p *parser) position(offset int) rdf.Position {
	at := rdf.Position{Line: 1, Column: 1}
	at.Advance([]byte(strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(p.text[:offset])))
	return at
}
