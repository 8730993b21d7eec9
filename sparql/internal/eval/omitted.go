package eval

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/adapter/option"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/path"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/syntax"
)

// Omitted says what a load left out. A query whose answer could depend on it fails with [adapter.ErrNotLoaded].
type Omitted adapter.Omitted

func (o *Omitted) any() bool { return len(o.OnlyPredicates) > 0 || o.Literals }

// refuse is for a pattern that ranges over the nodes or graphs of the whole data.
func (o *Omitted) refuse(cause string) error {
	name := option.Name("Files.Predicates")
	if len(o.OnlyPredicates) == 0 {
		name = option.Name("Files.NoLiterals")
	}
	return fmt.Errorf("the query needs data that %s left out: %s%.0w", name, cause, adapter.ErrNotLoaded)
}

func (o *Omitted) refuseZeroLength(tree *path.Tree) error {
	return o.refuse("at length zero, " + rdf.Shorten(tree.String()) + " matches a variable to any node of the whole data; fix one end, or use '+'")
}

// check refuses a triple pattern that could match a statement which was left out.
func (o *Omitted) check(pattern *syntax.Pattern, nonLiterals syntax.Vars) error {
	if !o.any() {
		return nil
	}
	tree := cmp.Or(pattern.Path, anyPredicate)
	steps := tree.Steps(forward)
	walk := adapter.Path{Forward: steps[forward], Backward: steps[backward]}
	if tree.AtMostOneStep() {
		walk.MaxHops = 1
	}
	isLiteral := func(end syntax.Node) bool { return rdf.KindOf(end.Term) == rdf.Literal }
	if err := adapter.Omitted(*o).Check(walk, isLiteral(pattern.Subject), isLiteral(pattern.Object)); err != nil {
		return err
	}
	mayBindLiteral := func(end syntax.Node) bool { return end.Term == "" && !nonLiterals.Has(end.Var) }
	if err := adapter.Omitted(*o).Check(walk, mayBindLiteral(pattern.Subject), mayBindLiteral(pattern.Object)); err != nil {
		return fmt.Errorf("%w; if you want no literals, say so with FILTER(!isLiteral(?variable))", err)
	}
	return nil
}

// withNonLiterals adds the variables that cannot be a literal in any solution that meets the conditions.
func (p *planner) withNonLiterals(k planContext, pattern *syntax.Pattern, conditions []*syntax.Expression) planContext {
	if !p.Omitted.Literals {
		return k
	}
	for _, required := range requiredTriples(pattern) {
		if required.Kind == syntax.Edge && required.Subject.Term == "" {
			k.nonLiterals = k.nonLiterals.With(required.Subject.Var)
		}
	}
	for _, test := range conditions {
		if test.Operator == syntax.Not && test.Operands[0].Operator == "ISLITERAL" {
			test = test.Operands[0]
		} else if test.Operator != "ISIRI" && test.Operator != "ISBLANK" {
			continue
		}
		if tested := test.Operands[0]; tested.Operator == syntax.Variable && pattern.Certain.Has(tested.Var) {
			k.nonLiterals = k.nonLiterals.With(tested.Var)
		}
	}
	return k
}

// needsEdge is false if a pattern may match in a graph from which it takes no triple.
func needsEdge(pattern *syntax.Pattern) bool {
	if pattern.Kind == syntax.Union {
		return !slices.ContainsFunc(pattern.Parts, func(part *syntax.Pattern) bool { return !needsEdge(part) })
	}
	return slices.ContainsFunc(requiredTriples(pattern), func(t *syntax.Pattern) bool { return t.Kind == syntax.Edge || !t.Path.Nullable })
}
