package eval

import (
	"fmt"
	"strings"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/syntax"
)

// explain returns the plan as an indented outline. A join has no line of its own where its steps are clear without one.
func explain(root operator) string {
	var text strings.Builder
	var write func(o operator, depth int, inJoin bool)
	write = func(o operator, depth int, inJoin bool) {
		line, inner := o.describe()
		_, isJoin := o.(sequence)
		if !isJoin || !inJoin && len(inner) != 1 {
			text.WriteString(strings.Repeat("  ", depth) + line + "\n")
			depth++
		}
		_, isUnion := o.(union)
		for _, each := range inner {
			write(each, depth, !isUnion)
		}
	}
	write(root, 0, true)
	return text.String()
}

// show writes variables and constants as a query does.
func (x *execution) show(variables ...syntax.Var) string {
	shown := make([]string, len(variables))
	for i, v := range variables {
		switch {
		case x.isConstant(v):
			shown[i] = x.text(x.row[v])
		case x.names[v] == "":
			shown[i] = fmt.Sprint("_:", v)
		default:
			shown[i] = "?" + x.names[v]
		}
	}
	return strings.Join(shown, " ")
}

func (e expression) String() string { return e.showExpression(e.source) }

func (x *execution) showExpression(e *syntax.Expression) string {
	operands := make([]string, len(e.Operands))
	for i, operand := range e.Operands {
		operands[i] = x.showExpression(operand)
	}
	switch name := string(e.Operator); {
	case e.Operator == syntax.Constant:
		return e.Term
	case e.Operator == syntax.Variable:
		return x.show(e.Var)
	case e.Operator == syntax.Exists:
		return name
	case e.Operator == syntax.In:
		return "(" + operands[0] + " IN (" + strings.Join(operands[1:], ", ") + "))"
	case e.Operator == syntax.Not:
		return name + operands[0]
	case 'A' <= name[0] && name[0] <= 'Z':
		return name + "(" + strings.Join(operands, ", ") + ")"
	default:
		return "(" + strings.Join(operands, " "+name+" ") + ")"
	}
}
