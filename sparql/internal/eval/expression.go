package eval

import (
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/syntax"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/value"
)

// A formula returns a term for the current row, or "" for a type error. Its error ends the query.
type formula func() (string, error)

// An expression is a formula with what it was made from.
type expression struct {
	*machine
	source   *syntax.Expression
	evaluate formula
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
	return e.computed(text)
}

func (p *planner) expression(source *syntax.Expression, k known) expression {
	e := expression{machine: p.machine, source: source}
	e.evaluate = p.formula(source, k, &e.patterns)
	return e
}

func (p *planner) formula(e *syntax.Expression, k known, patterns *[]operator) formula {
	x := p.machine
	switch e.Operator {
	case syntax.Constant:
		return func() (string, error) { return e.Term, nil }
	case syntax.Variable:
		return func() (string, error) { return x.text(x.row[e.Var]), nil }
	case syntax.Bound:
		return func() (string, error) { return value.Boolean(x.row[e.Operands[0].Var] != unbound), nil }
	case syntax.Exists:
		k.repeated, k.substituted, k.resources = true, true, k.resources.Among(k.certain)
		pattern := p.plan(e.Pattern, k)
		*patterns = append(*patterns, pattern)
		return x.substituted(e.Mentioned, exists(pattern))
	}
	operands := make([]formula, len(e.Operands))
	for i, operand := range e.Operands {
		operands[i] = p.formula(operand, k, patterns)
	}
	switch e.Operator {
	case syntax.Or:
		return x.logic(operands, value.True, value.Truth)
	case syntax.And:
		return x.logic(operands, value.False, value.Truth)
	case syntax.In:
		return x.membership(e, operands)
	}
	if function := value.Unary[string(e.Operator)]; function != nil {
		return applied(function, operands[0])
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

func applied(function func(string) string, operand formula) formula {
	return func() (string, error) {
		term, err := operand()
		if term == "" {
			return "", err
		}
		return function(term), nil
	}
}

// logic returns the decisive truth value if any operand has it, whatever errors the others have.
func (x *machine) logic(operands []formula, decisive string, truth func(string) string) formula {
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
		return result, x.spend(len(operands))
	}
}

// membership looks up the IRIs of a list, which equal only themselves, and compares with the rest.
func (x *machine) membership(e *syntax.Expression, operands []formula) formula {
	iris := map[string]bool{}
	var others []formula
	for i, item := range e.Operands[1:] {
		if rdf.KindOf(item.Term) == rdf.IRI {
			iris[item.Term] = true
		} else {
			others = append(others, operands[1+i])
		}
	}
	var sought string
	compare := x.logic(others, value.True, func(item string) string { return value.Equal(sought, item) })
	return func() (_ string, err error) {
		switch sought, err = operands[0](); {
		case err != nil || sought == "" && len(operands) > 1:
			return "", err
		case iris[sought]:
			return value.True, nil
		}
		return compare()
	}
}

// substituted runs a test with the bound ones among its variables pinned.
func (x *machine) substituted(variables syntax.Vars, test func() (bool, error)) formula {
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
