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
type Omitted struct {
	// OnlyPredicates, unless empty, lists the only predicates that were loaded.
	OnlyPredicates []string
	// Literals says that statements with a literal object were dropped. LiteralsOf, unless nil, lists their predicates.
	Literals   bool
	LiteralsOf []string
}

func (o *Omitted) any() bool { return len(o.OnlyPredicates) > 0 || o.Literals }

func (o *Omitted) refuse(cause string) error {
	if len(o.OnlyPredicates) == 0 {
		return leftOut("Files.NoLiterals", cause)
	}
	return leftOut("Files.Predicates", cause)
}

func leftOut(field, cause string) error {
	return fmt.Errorf("the query needs data that %s left out: %s%.0w", option.Name(field), cause, adapter.ErrNotLoaded)
}

func (o *Omitted) refuseZeroLength(tree *path.Tree) error {
	return o.refuse("at length zero, " + rdf.Shorten(tree.String()) + " matches a variable to any node of the whole data; fix one end, or use '+'")
}

// check refuses a triple pattern that could match a statement which was left out.
func (o *Omitted) check(pattern *syntax.Pattern, nonLiterals syntax.Vars) (err error) {
	if !o.any() {
		return nil
	}
	var dropped [2]string
	cmp.Or(pattern.Path, anyPredicate).EachLink(forward, func(link *path.Tree, d direction) {
		switch {
		case len(o.OnlyPredicates) == 0 || err != nil:
		case link.Kind == path.Negated:
			err = leftOut("Files.Predicates", "a negated set or a variable predicate can match any predicate")
		case !slices.Contains(o.OnlyPredicates, link.Labels[0]):
			err = leftOut("Files.Predicates", "the predicate "+link.Labels[0])
		}
		dropped[d] = cmp.Or(dropped[d], o.droppedLiterals(link))
	})
	// A dropped literal matters if the far end may be one, or if the walk can turn around at one.
	for d, far := range [...]syntax.Node{forward: pattern.Object, backward: pattern.Subject} {
		mayBeLiteral := rdf.KindOf(far.Term) == rdf.Literal || far.Term == "" && !nonLiterals.Has(far.Var)
		if err == nil && dropped[d] != "" && (mayBeLiteral || dropped[1-d] != "") {
			err = leftOut("Files.NoLiterals", "the literals of "+dropped[d]+"; if you want none, say so with FILTER(!isLiteral(?variable))")
		}
	}
	return err
}

// droppedLiterals returns a predicate that the link or negated set allows and whose literals were dropped, or "".
func (o *Omitted) droppedLiterals(link *path.Tree) string {
	if o.Literals && o.LiteralsOf == nil {
		return link.String()
	}
	for _, predicate := range o.LiteralsOf {
		if slices.Contains(link.Labels, predicate) == (link.Kind == path.Link) {
			return predicate
		}
	}
	return ""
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
