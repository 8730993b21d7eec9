package dataset

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/lcr-adapter/lcr-adapter/adapter/option"
)

// Omitted says which RDF statements a load left out. Package adapter documents its fields.
type Omitted struct {
	OnlyPredicates []string
	Literals       bool
	LiteralsOf     []string
}

// A Filter is all that a load left out.
type Filter struct {
	Omitted
	// Only is as in Names.
	Only []string
}

// A LabelSet is the labels that are listed, or with Except all others.
type LabelSet struct {
	Labels []string
	Except bool
}

func (s LabelSet) has(label string) bool { return slices.Contains(s.Labels, label) != s.Except }

// IsLiteral tells a literal by its name, or by the text that names it.
func IsLiteral(name string) bool { return strings.HasPrefix(name, `"`) }

// Gaps are the edges that a path could follow in the whole data, and that the load left out.
// The zero value has none.
type Gaps struct {
	// label, unless nil, refuses a label that is missing altogether, and tested what a node test needs.
	label, tested error
	// toLiteral and fromLiteral, unless empty, name a predicate whose dropped edges
	// the path follows forwards and backwards.
	toLiteral, fromLiteral string
}

// Gaps returns those of a path whose steps follow these labels along and against their edges.
func (f Filter) Gaps(forward, backward LabelSet) Gaps {
	gaps := Gaps{toLiteral: f.withLiterals(forward), fromLiteral: f.withLiterals(backward)}
	for _, set := range [...]LabelSet{forward, backward} {
		if gaps.label == nil {
			gaps.label = f.checkLabels(set)
		}
	}
	return gaps
}

func (f Filter) checkLabels(set LabelSet) error {
	if label, missing := firstMissing(set, f.OnlyPredicates); missing {
		name := option.Name("Files.Predicates")
		if set.Except {
			return leftOut(name, "a negated set or a variable predicate can match any predicate; name the ones you mean, or load without "+name)
		}
		return leftOut(name, fmt.Sprintf("the predicate %.200s; add it to %s, and load again", label, name))
	}
	label, missing := firstMissing(set, f.Only)
	switch {
	case !missing:
		return nil
	case set.Except:
		return fmt.Errorf("%w: %q; a negated set can match the others, so name the labels you mean, or load all", ErrNotLoaded, f.Only)
	}
	return fmt.Errorf("%w: %q; load %.200q too", ErrNotLoaded, f.Only, label)
}

// firstMissing finds a label of the set that is not among those kept. An empty list keeps all.
func firstMissing(set LabelSet, kept []string) (label string, missing bool) {
	if len(kept) == 0 || set.Except {
		return "", len(kept) > 0
	}
	for _, label := range set.Labels {
		if !slices.Contains(kept, label) {
			return label, true
		}
	}
	return "", false
}

// NeedsLabel refuses a path that looks at the edges of a label without following them, if those were left out.
func (f Filter) NeedsLabel(gaps *Gaps, label string) {
	gaps.Refuse(f.checkLabels(LabelSet{Labels: []string{label}}))
}

// Refuse makes Check fail whatever the hop bound, unless the cause is nil.
func (g *Gaps) Refuse(cause error) {
	if g.tested == nil {
		g.tested = cause
	}
}

// WithoutHops returns the gaps that remain when no edge may be followed.
func (g Gaps) WithoutHops() Gaps { return Gaps{tested: g.tested} }

// Join returns the gaps of a path that has the steps of both.
func (g Gaps) Join(other Gaps) Gaps {
	return Gaps{cmp.Or(g.label, other.label), cmp.Or(g.tested, other.tested), cmp.Or(g.toLiteral, other.toLiteral), cmp.Or(g.fromLiteral, other.fromLiteral)}
}

// withLiterals returns a predicate of the set whose literals were dropped, or "".
func (f Filter) withLiterals(set LabelSet) string {
	switch {
	case !f.Literals:
	case f.LiteralsOf != nil:
		if i := slices.IndexFunc(f.LiteralsOf, set.has); i >= 0 {
			return f.LiteralsOf[i]
		}
	case set.Except:
		return "any predicate"
	case len(set.Labels) > 0:
		return set.Labels[0]
	}
	return ""
}

// Reverse returns the gaps of the reversed path.
func (g Gaps) Reverse() Gaps { return Gaps{g.label, g.tested, g.fromLiteral, g.toLiteral} }

// Check refuses a path whose walks between two nodes that are no literals could have a gap.
// No edge starts at a literal, so such a walk can only enter one forwards and leave it backwards.
func (g Gaps) Check(oneHop bool) error {
	if g.label == nil && !oneHop && g.toLiteral != "" && g.fromLiteral != "" {
		return literalsLeftOut(g.toLiteral, "through which the path can lead; follow the predicates that have literals in one direction only")
	}
	return cmp.Or(g.label, g.tested)
}

// CheckEnds refuses a walk that starts or ends at a literal, if the edge there could be a gap.
func (g Gaps) CheckEnds(fromLiteral, toLiteral bool) error {
	switch {
	case fromLiteral && g.fromLiteral != "":
		return literalsLeftOut(g.fromLiteral, endRemedy)
	case toLiteral && g.toLiteral != "":
		return literalsLeftOut(g.toLiteral, endRemedy)
	}
	return nil
}

const endRemedy = "at which the path can end; ask about other nodes"

// AtEnds reports whether CheckEnds can fail.
func (g Gaps) AtEnds() bool { return g.toLiteral != "" || g.fromLiteral != "" }

func literalsLeftOut(predicate, remedy string) error {
	name := option.Name("Files.NoLiterals")
	return leftOut(name, fmt.Sprintf("the literals of %.200s, %s, or load without %s", predicate, remedy, name))
}

func leftOut(optionName, cause string) error {
	return fmt.Errorf("the query needs data that %s left out: %s%.0w", optionName, cause, ErrNotLoaded)
}
