package syntax

import (
	"slices"
	"strings"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
)

// arities gives the number of arguments of each function that the evaluator supports.
var arities = map[string]int{
	"STR": 1, "LANG": 1, "DATATYPE": 1, "LANGMATCHES": 2, "SAMETERM": 2,
	"ISIRI": 1, "ISURI": 1, "ISBLANK": 1, "ISLITERAL": 1, "ISNUMERIC": 1,
}

var (
	aggregates           = strings.Fields("COUNT SUM MIN MAX AVG SAMPLE GROUP_CONCAT")
	unsupportedFunctions = strings.Fields(`IRI URI BNODE RAND ABS CEIL FLOOR ROUND CONCAT SUBSTR STRLEN REPLACE UCASE LCASE
		ENCODE_FOR_URI CONTAINS STRSTARTS STRENDS STRBEFORE STRAFTER YEAR MONTH DAY HOURS MINUTES SECONDS TIMEZONE TZ
		NOW UUID STRUUID MD5 SHA1 SHA256 SHA384 SHA512 COALESCE IF STRLANG STRDT REGEX
		LANGDIR HASLANG HASLANGDIR STRLANGDIR ISTRIPLE TRIPLE SUBJECT PREDICATE OBJECT`)
)

func (p *parser) atCall() bool {
	name := p.token.text
	return p.token.kind == symbol && (arities[name] > 0 || slices.Contains(aggregates, name) || slices.Contains(unsupportedFunctions, name) ||
		name == "BOUND" || name == "EXISTS" || name == "NOT")
}

func (p *parser) call() *Expression {
	name := p.take()
	switch {
	case name.text == "NOT":
		p.expect("EXISTS")
		return apply(Not, p.exists())
	case name.text == "EXISTS":
		return p.exists()
	case name.text == "BOUND":
		p.expect("(")
		tested := reference(p.variable())
		p.expect(")")
		return apply(Bound, tested)
	case slices.Contains(aggregates, name.text):
		return p.aggregate(name)
	case slices.Contains(unsupportedFunctions, name.text):
		p.refuse(name.start, "the function "+name.text)
		return apply(Constant, p.arguments(false)...)
	}
	operands := p.arguments(false)
	if len(operands) != arities[name.text] {
		p.fail(name.start, "%s takes %s", name.text, [...]string{1: "one argument", 2: "two arguments"}[arities[name.text]])
	}
	if name.text == "ISURI" {
		name.text = "ISIRI"
	}
	return apply(Operator(name.text), operands...)
}

func (p *parser) exists() *Expression {
	p.countPart()
	pattern := p.group()
	return &Expression{Operator: Exists, Pattern: pattern, Mentioned: pattern.Mentioned}
}

func (p *parser) extensionCall(name token) *Expression {
	p.refuse(name.start, "the function "+rdf.Shorten(name.text))
	// The function may be an aggregate, so its arguments are dropped and not checked against GROUP BY.
	p.arguments(true)
	return apply(Constant)
}

func (p *parser) arguments(mayBeDistinct bool) (list []*Expression) {
	p.open("(")
	if mayBeDistinct {
		p.accept("DISTINCT")
	}
	for more := !p.at(")"); more; more = p.accept(",") {
		list = append(list, p.expression())
	}
	p.close(")")
	return list
}

// aggregate reads a call of an aggregate, and returns the variable that will hold its result.
func (p *parser) aggregate(name token) *Expression {
	counts := p.counts
	if counts == nil {
		p.fail(name.start, "%s can stand only in SELECT, HAVING or ORDER BY, and not inside another aggregate", name.text)
	}
	if name.text != "COUNT" {
		p.refuse(name.start, "the aggregate "+name.text)
	}
	p.counts = nil
	p.open("(")
	count := Count{Var: p.newVar(), Distinct: p.accept("DISTINCT")}
	if name.text != "COUNT" || !p.accept("*") {
		count.Of = p.expression()
	}
	if name.text == "GROUP_CONCAT" && p.accept(";") {
		p.expect("SEPARATOR")
		p.expect("=")
		p.takeKind(literal, "a string")
	}
	p.close(")")
	p.counts, *counts = counts, append(*counts, count)
	return reference(count.Var)
}
