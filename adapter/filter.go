package adapter

import "github.com/lcr-adapter/lcr-adapter/adapter/internal/dataset"

// Omitted says which RDF statements a load left out. A question whose answer could depend on
// them fails with [ErrNotLoaded]. The one exception is that a set has no literals if the load had none.
type Omitted struct {
	// OnlyPredicates, unless empty, lists the only predicates that were loaded.
	OnlyPredicates []string
	// Literals says that statements were dropped whose object is a literal, which is a name that starts
	// with a double quote. LiteralsOf lists their predicates. If it is nil, any predicate may have had some.
	Literals   bool
	LiteralsOf []string
}

// A FilteredNotation is a [Notation] that remembers what its load left out.
type FilteredNotation interface {
	Notation
	Omitted() Omitted
}

// Check is what a [Service] applies to each question, for callers of [Service.Read]. It fails if a
// walk along the path could use a dropped statement, given whether each of its ends may be a literal.
func (o Omitted) Check(path Path, fromLiteral, toLiteral bool) error {
	gaps := gapsOf(dataset.Filter{Omitted: dataset.Omitted(o)}, path)
	if err := gaps.Check(path.MaxHops == 1); err != nil {
		return err
	}
	return gaps.CheckEnds(fromLiteral, toLiteral)
}

func gapsOf(filter dataset.Filter, path Path) dataset.Gaps {
	gaps := filter.Gaps(dataset.LabelSet(path.Forward), dataset.LabelSet(path.Backward))
	path.Expr.each(func(e *Expr) {
		if gaps = gaps.Join(filter.Gaps(dataset.LabelSet(e.Forward), dataset.LabelSet(e.Backward))); e.Test.Label != "" {
			filter.NeedsLabel(&gaps, e.Test.Label)
		}
	})
	return gaps
}

func (d *Dataset) omitted() dataset.Omitted {
	if notation, remembers := d.Notation().(FilteredNotation); remembers {
		return dataset.Omitted(notation.Omitted())
	}
	return dataset.Omitted{}
}
