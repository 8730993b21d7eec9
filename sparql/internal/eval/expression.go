package eval

import (
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/syntax"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/value"
)

// An evaluator returns an expression's term for the current row, or "" for a type error. A Go error ends the query.
type evaluator func() (string, error)

// An expression is an evaluator with its syntax.
type expression struct {
	*execution
	source   *syntax.Expression
	evaluate evaluator
	// patterns has the plan of each EXISTS.
	patterns []operator
}

func (e expression) term() (id, error) {
	if e.source.Operator == syntax.Variable {
		return e.row[e.source.Var], nil
	}
	text, err := e.evaluate()
	if err != nil {
		return unbound, err
	}
	return e.internComputed(text)
}

func (p *planner) expression(source *syntax.Expression, k planContext) expression {
	e := expression{execution: p.execution, source: source}
	e.evaluate = p.evaluator(source, k, &e.patterns)
	return e
}

func (p *planner) evaluator(e *syntax.Expression, k planContext, patterns *[]operator) evaluator {
	x := p.execution
	switch e.Operator {
	case syntax.Constant:
		return func() (string, error) { return x.operand(e.Term) }
	case syntax.Variable:
		return func() (string, error) { return x.operand(x.text(x.row[e.Var])) }
	case syntax.Bound:
		return func() (string, error) { return value.Boolean(x.row[e.Operands[0].Var] != unbound), nil }
	case syntax.Exists:
		k.repeated, k.inExists, k.demand, k.nonLiterals = true, true, firstSolutions, k.nonLiterals.Among(k.certain)
		pattern := p.plan(e.Pattern, k)
		*patterns = append(*patterns, pattern)
		return x.withPinned(e.Mentioned, exists(pattern))
	}
	operands := make([]evaluator, len(e.Operands))
	for i, operand := range e.Operands {
		operands[i] = p.evaluator(operand, k, patterns)
	}
	switch e.Operator {
	case syntax.Or:
		return x.connective(operands, rdf.True, value.Truth)
	case syntax.And:
		return x.connective(operands, rdf.False, value.Truth)
	case syntax.In:
		return x.membership(e, operands)
	}
	if function := value.Unary[string(e.Operator)]; function != nil {
		return func() (string, error) {
			term, err := operands[0]()
			if term == "" {
				return "", err
			}
			return function(term), nil
		}
	}
	function := value.Binary[string(e.Operator)]
	return func() (string, error) {
		left, err := operands[0]()
		if left == "" {
			return "", err
		}
		right, err := operands[1]()
		if right == "" {
			return "", err
		}
		return function(left, right), nil
	}
}

// longTermBytes is the size from which a term costs more than a unit of work or a held row.
const longTermBytes = 1 << 10

// operand returns a term for a function to read, and counts the reading of a long one as work.
func (x *execution) operand(term string) (string, error) {
	if len(term) < longTermBytes {
		return term, nil
	}
	if err := x.addWork(len(term) / longTermBytes); err != nil {
		return "", err
	}
	return term, nil
}

// connective evaluates || or &&. The result is the decisive truth value if any operand has it, even if others are type errors.
func (x *execution) connective(operands []evaluator, decisive string, truth func(string) string) evaluator {
	otherwise := value.Not(decisive)
	return func() (string, error) {
		result := otherwise
		for _, operand := range operands {
			term, err := operand()
			if err != nil {
				return "", err
			}
			switch truth(term) {
			case decisive:
				return decisive, nil
			case "":
				result = ""
			}
		}
		return result, x.addWork(len(operands))
	}
}

// membership evaluates IN. It looks IRIs up in a set, since they equal only themselves, and compares with the other items.
func (x *execution) membership(e *syntax.Expression, operands []evaluator) evaluator {
	iris := map[string]bool{}
	var others []evaluator
	for i, item := range e.Operands[1:] {
		if rdf.KindOf(item.Term) == rdf.IRI {
			iris[item.Term] = true
		} else {
			others = append(others, operands[1+i])
		}
	}
	var sought string
	compare := x.connective(others, rdf.True, func(item string) string { return value.Equal(sought, item) })
	return func() (_ string, err error) {
		switch sought, err = operands[0](); {
		case err != nil || sought == "" && len(operands) > 1:
			return "", err
		case iris[sought]:
			return rdf.True, nil
		}
		return compare()
	}
}

// withPinned runs the test of an EXISTS with those of its variables pinned that are bound.
func (x *execution) withPinned(variables syntax.Vars, test func() (bool, error)) evaluator {
	before := make([]bool, len(variables))
	return func() (string, error) {
		for i, v := range variables {
			before[i], x.pinned[v] = x.pinned[v], x.row[v] != unbound
		}
		found, err := test()
		for i, v := range variables {
			x.pinned[v] = before[i]
		}
		if err != nil {
			return "", err
		}
		return value.Boolean(found), nil
	}
}
