package eval

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/syntax"
)

// An Output receives either a Boolean, or a Head and then rows. A row has canonical N-Triples terms, with ""
// for an unbound variable. The row and its strings are valid only during the call: they may lie in a mapped snapshot.
type Output interface {
	Boolean(truth bool)
	Head(variables []string)
	Row(terms []string) error
}

// Options configure one run.
type Options struct {
	// MaxHeld bounds the rows in memory at once. Zero means no bound.
	MaxHeld int
	Omitted Omitted
	// Explain asks for [Report.Plan].
	Explain bool
}

// A Report describes a finished run. It refers to none of the graph's memory, so it may outlive the request.
type Report struct {
	// Warnings names the query's constants that the graph lacks.
	Warnings adapter.Warnings
	// Rows is the number of solutions that were written, or 1 for a true ASK.
	Rows int
	// Plan lists the operators, one on each line, in the order in which they run.
	Plan string
}

// Run answers a query. After an error, the output has received only part of the result.
func Run(ctx context.Context, moment *adapter.Moment, query *syntax.Query, options Options, to Output) (Report, error) {
	x := newExecution(ctx, moment, query.Names, options)
	defer x.close()
	p := &planner{execution: x, edgesOf: map[*syntax.Pattern]*edges{}, closureOf: map[*syntax.Pattern]*closure{}}
	var k planContext
	if query.Ask {
		k.demand = firstSolutions
	}
	root := p.selection(query.Root, k)
	if p.err != nil {
		return Report{}, p.err
	}
	p.warnings.Merge(adapter.Warnings{UnknownLabels: p.unknownLabels})
	report := Report{Warnings: p.warnings}
	if options.Explain {
		report.Plan = explain(root)
	}
	var err error
	if query.Ask {
		var found bool
		found, err = exists(root)()
		if found {
			report.Rows = 1
		}
		to.Boolean(found)
	} else {
		report.Rows, err = x.writeRows(root, query.Root.Columns, to)
	}
	return report, err
}

// exists returns a test that runs an operator up to its first solution.
func exists(o operator) func() (bool, error) {
	found := errors.New("found")
	run := o.compile(func() error { return found })
	return func() (bool, error) {
		if err := run(); !errors.Is(err, found) {
			return false, err
		}
		return true, nil
	}
}

// termsPerBlock is how many names are looked up in one loop, so that their cache misses overlap.
const termsPerBlock = 256

// A row of up to fewColumns is not measured: like a statement, it is at most a few times its longest term.
const fewColumns = 4

// isTooLong bounds a row, which the output holds whole, and in which one long term may stand many times.
func isTooLong(row []string) bool {
	bytes := 0
	for _, term := range row {
		bytes += len(term)
	}
	return bytes > rdf.MaxStatementBytes
}

func (x *execution) writeRows(root operator, columns []syntax.Var, to Output) (rows int, err error) {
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
		if len(block) > 0 && slices.Max(block) < x.vertices {
			x.moment.Names(texts, block)
		} else {
			for i, term := range block {
				texts[i] = x.text(term)
			}
		}
		block = block[:0]
		for rest := texts; written < rows; written, rest = written+1, rest[len(columns):] {
			if len(columns) > fewColumns && isTooLong(rest[:len(columns)]) {
				return fmt.Errorf("%w: a row of the result is longer than the limit of %d MiB", adapter.ErrTooLarge, rdf.MaxStatementBytes>>20)
			}
			if err := to.Row(rest[:len(columns)]); err != nil {
				return err
			}
		}
		return x.addWork(len(texts))
	}
	err = root.compile(func() error {
		block = x.appendRow(block, columns)
		rows++
		if len(block) < termsPerBlock && len(columns) > 0 {
			return nil
		}
		return flush()
	})()
	if err == nil {
		err = flush()
	}
	return rows, err
}
