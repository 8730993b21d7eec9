package eval

import (
	"slices"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/syntax"
)

// join plans a pattern with conditions on its solutions; the conditions see the whole row. It always takes
// the cheapest part next, and tests each condition as soon as no later part can bind its variables.
func (p *planner) join(pattern *syntax.Pattern, conditions []*syntax.Expression, k planContext) operator {
	p.fail(p.addWork(len(pattern.Mentioned) + len(conditions)))
	if p.err != nil {
		return sequence{}
	}
	parts := []*syntax.Pattern{pattern}
	if pattern.Kind == syntax.Join {
		parts = slices.Clone(pattern.Parts)
	}
	conditions = slices.DeleteFunc(slices.Clone(conditions), func(condition *syntax.Expression) bool {
		values := asValues(condition, pattern.Certain)
		if values != nil {
			parts = append(parts, values)
		}
		return values != nil
	})
	k = p.withNonLiterals(k, pattern, conditions)
	if len(parts) == 1 && isScopeSensitive(parts[0]) {
		return p.scopeSensitive(parts[0], conditions, k)
	}
	var steps sequence
	var placed stepsInARow
	for p.err == nil {
		conditions = slices.DeleteFunc(conditions, func(condition *syntax.Expression) bool {
			ready := len(parts) == 0 || len(condition.Mentioned.Among(pattern.Visible).Without(k.certain)) == 0
			if ready {
				steps = append(steps, filter{p.expression(condition, k)})
			}
			return ready
		})
		p.fail(p.addWork(len(conditions)))
		if len(parts) == 0 {
			break
		}
		if whole := p.byView(parts, k); whole != nil {
			steps = append(steps, whole)
			for _, part := range parts {
				k = k.after(part)
			}
			parts = nil
			continue
		}
		next := p.cheapest(parts, k)
		steps = p.appendPart(steps, parts[next], &placed, k)
		k, parts = k.after(parts[next]), slices.Delete(parts, next, next+1)
	}
	return steps
}

// asValues turns a condition such as ?v = <iri> into a table, from which a plan can start.
func asValues(condition *syntax.Expression, certain syntax.Vars) *syntax.Pattern {
	if condition.Operator != "=" && condition.Operator != "SAMETERM" && condition.Operator != syntax.In {
		return nil
	}
	variable, list := condition.Operands[0], condition.Operands[1:]
	if condition.Operator != syntax.In && variable.Operator != syntax.Variable {
		variable, list = list[0], condition.Operands[:1]
	}
	if variable.Operator != syntax.Variable || !certain.Has(variable.Var) {
		return nil
	}
	var iris []string
	for _, item := range list {
		if rdf.KindOf(item.Term) != rdf.IRI {
			return nil
		}
		iris = append(iris, item.Term)
	}
	slices.Sort(iris)
	return syntax.NewValues([]syntax.Var{variable.Var}, slices.Compact(iris))
}
