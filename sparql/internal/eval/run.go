package eval

import (
	"context"
	"errors"
	"slices"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/syntax"
)

// An Output takes either a Boolean, or a Head and then rows. A row has canonical
// N-Triples terms, with "" for an unbound variable, and is valid during the call.
type Output interface {
	Boolean(truth bool)
	Head(variables []string)
	Row(terms []string) error
}

// Options configure one run.
type Options struct {
	// MaxHeld bounds the rows in memory at once. Zero is no bound.
	MaxHeld int
	// Omitted says what the graph lacks.
	Omitted Omitted
}

// A Report describes a run that has ended.
type Report struct {
	// Warnings names the query's constants that the graph lacks.
	Warnings adapter.Warnings
	// Rows is the number of solutions that were given, or 1 for a true ASK.
	Rows int
	// Plan returns the operators, one a line and in the order in which they run.
	Plan func() string
}

// Run answers a query. After an error, what the output has had is not the whole result.
func Run(ctx context.Context, moment *adapter.Moment, query *syntax.Query, options Options, to Output) (Report, error) {
	x := newMachine(ctx, moment, query.Names, options)
	p := &planner{machine: x}
	root := p.selection(query.Root, known{})
	if p.err != nil {
		return Report{}, p.err
	}
	report := Report{Warnings: p.warnings, Plan: func() string { return x.outline(root) }}
	var err error
	if query.Ask {
		var found bool
		if found, err = exists(root)(); found {
			report.Rows = 1
		}
		to.Boolean(found)
	} else {
		report.Rows, err = x.list(root, query.Root.Columns, to)
	}
	return report, err
}

// exists returns a test that runs an operator up to its first solution.
func exists(o operator) func() (bool, error) {
	found := errors.New("found")
	run := o.link(func() error { return found })
	return func() (bool, error) {
		if err := run(); !errors.Is(err, found) {
			return false, err
		}
		return true, nil
	}
}

// termsPerBlock is how many terms are looked up in one loop, where their cache misses overlap.
const termsPerBlock = 256

func (x *machine) list(root operator, columns []syntax.Var, to Output) (rows int, err error) {
	head := make([]string, len(columns))
	for i, v := range columns {
		head[i] = x.names[v]
	}
	to.Head(head)

	var block []id
	var texts []string
	written := 0
	flush := func() error {
		texts = slices.Grow(texts[:0], len(block))[:len(block)]
		for i, term := range block {
			texts[i] = x.text(term)
		}
		block = block[:0]
		for rest := texts; written < rows; written, rest = written+1, rest[len(columns):] {
			if err := to.Row(rest[:len(columns)]); err != nil {
				return err
			}
		}
		return nil
	}
	err = root.link(func() error {
		block = x.appendRow(block, columns)
		if rows++; len(block) < termsPerBlock && len(columns) > 0 {
			return nil
		}
		return flush()
	})()
	if err == nil {
		err = flush()
	}
	return rows, err
}
