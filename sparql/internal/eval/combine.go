package eval

import (
	"slices"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/syntax"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/value"
)

// A sequence joins its operators, each running once for every solution of those before it.
type sequence []operator

func (s sequence) describe() (string, []operator) { return "join", s }

func (s sequence) compile(next continuation) continuation {
	for _, o := range slices.Backward(s) {
		next = o.compile(next)
	}
	return next
}

// inSequence flattens nested sequences, so that the last operator of the result is the last to run.
func inSequence(operators ...operator) (flat sequence) {
	for _, o := range operators {
		if inner, nested := o.(sequence); nested {
			flat = append(flat, inner...)
		} else {
			flat = append(flat, o)
		}
	}
	return flat
}

type union struct {
	*execution
	branches []operator
}

func (u union) describe() (string, []operator) { return "union", u.branches }

func (u union) compile(next continuation) continuation {
	branches := make([]continuation, len(u.branches))
	for i, o := range u.branches {
		branches[i] = o.compile(next)
	}
	return func() error {
		for _, branch := range branches {
			if err := branch(); err != nil {
				return err
			}
		}
		return u.addWork(len(branches))
	}
}

// optional passes a row on unchanged if its operator has no solution for it.
type optional struct{ inner operator }

func (o optional) describe() (string, []operator) { return "optional", []operator{o.inner} }

func (o optional) compile(next continuation) continuation {
	var matched bool
	run := o.inner.compile(func() error {
		matched = true
		return next()
	})
	return func() error {
		matched = false
		if err := run(); err != nil || matched {
			return err
		}
		return next()
	}
}

type filter struct{ expression }

func (f filter) describe() (string, []operator) { return "filter " + f.String(), f.patterns }

func (f filter) compile(next continuation) continuation {
	return func() error {
		term, err := f.evaluate()
		if err != nil || value.Truth(term) != rdf.True {
			return err
		}
		return next()
	}
}

type assignment struct {
	expression
	variable syntax.Var
}

func (a assignment) describe() (string, []operator) {
	return "bind " + a.show(a.variable) + " to " + a.String(), a.patterns
}

func (a assignment) compile(next continuation) continuation {
	return func() error {
		term, err := a.term()
		if err != nil {
			return err
		}
		return a.bind(a.variable, term, next)
	}
}
