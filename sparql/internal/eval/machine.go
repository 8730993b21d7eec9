package eval

import (
	"context"
	"fmt"
	"math"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/adapter/option"
	"github.com/lcr-adapter/lcr-adapter/core"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/syntax"
)

// An id is a term: a vertex, or beyond those one that the graph lacks. Equal terms have equal ids.
type id = uint32

const unbound id = math.MaxUint32

// A sink is called for each solution, which it finds in the row.
type sink func() error

// An operator is one step of a plan.
type operator interface {
	// link returns what runs the operator on the current row. It is called once.
	link(next sink) sink
	// describe returns the operator's line in the plan, and the operators inside it.
	describe() (string, []operator)
}

// A machine is the state of one run.
type machine struct {
	Options
	ctx    context.Context
	moment *adapter.Moment
	data   *adapter.Dataset
	graph  *core.Graph

	// These three go by variable. The constants follow the query's own.
	names  []string
	row    []id
	pinned []bool
	// trail lists the variables that match has bound.
	trail []syntax.Var
	// active is the graph that patterns match, if inNamed is set.
	active  adapter.NamedGraph
	inNamed bool
	// weight is how many solutions the current one stands for. Only a group ever sees more than 1.
	weight int

	vertices id
	extra    []string
	extraIDs map[string]id

	readers     []*core.Reader
	busyReaders int
	work, held  int
}

func newMachine(ctx context.Context, moment *adapter.Moment, names []string, options Options) *machine {
	const constants = 4
	data := moment.Dataset()
	x := &machine{
		Options: options, ctx: ctx, moment: moment, data: data, graph: data.Graph(), vertices: id(data.Graph().Vertices()), weight: 1,
		names: names, row: make([]id, len(names), len(names)+constants), pinned: make([]bool, len(names), len(names)+constants),
	}
	for v := range x.row {
		x.row[v] = unbound
	}
	return x
}

// intern returns the id of a term, or unbound for an error.
func (x *machine) intern(text string) id {
	if text == "" {
		return unbound
	}
	if v, known := x.data.Find(text); known && v < x.vertices {
		return v
	}
	term, known := x.extraIDs[text]
	if !known {
		if x.extraIDs == nil {
			x.extraIDs = map[string]id{}
		}
		term = x.vertices + id(len(x.extra))
		x.extra, x.extraIDs[text] = append(x.extra, text), term
	}
	return term
}

// computed is intern for a term that a row has given rise to, and that stays until the run ends.
func (x *machine) computed(text string) (id, error) {
	before := len(x.extra)
	term := x.intern(text)
	return term, x.hold(len(x.extra)-before, "computed terms")
}

func (x *machine) text(term id) string {
	switch {
	case term < x.vertices:
		return x.data.Name(term)
	case term == unbound:
		return ""
	}
	return x.extra[term-x.vertices]
}

// slot returns the place of a variable in the row, or gives a constant one.
func (x *machine) slot(node syntax.Node) syntax.Var {
	if node.Term == "" {
		return node.Var
	}
	x.row, x.pinned = append(x.row, x.intern(node.Term)), append(x.pinned, true)
	return syntax.Var(len(x.row) - 1)
}

func (x *machine) isConstant(v syntax.Var) bool { return int(v) >= len(x.names) }

func (x *machine) appendRow(to []id, columns []syntax.Var) []id {
	for _, v := range columns {
		to = append(to, x.row[v])
	}
	return to
}

// match goes on if the terms fit the row, with the variables bound to them.
func (x *machine) match(columns []syntax.Var, terms []id, next sink) error {
	start, err := len(x.trail), x.spend(1)
	fits := err == nil
	for i := 0; fits && i < len(columns); i++ {
		switch v := columns[i]; {
		case terms[i] == unbound:
		case x.row[v] == unbound:
			x.row[v], x.trail = terms[i], append(x.trail, v)
		default:
			fits = x.row[v] == terms[i]
		}
	}
	if fits {
		err = next()
	}
	for _, v := range x.trail[start:] {
		x.row[v] = unbound
	}
	x.trail = x.trail[:start]
	return err
}

// bind is match for one variable.
func (x *machine) bind(v syntax.Var, term id, next sink) error {
	return x.match([]syntax.Var{v}, []id{term}, next)
}

// bindEach goes on once for each term, with a variable that was unbound.
func (x *machine) bindEach(v syntax.Var, terms []id, next sink) (err error) {
	err = x.spend(len(terms))
	for i := 0; err == nil && i < len(terms); i++ {
		x.row[v] = terms[i]
		err = next()
	}
	x.row[v] = unbound
	return err
}

// weigh goes on once for a number of solutions that differ only in what no one reads.
func (x *machine) weigh(count int, next sink) error {
	if count == 0 {
		return nil
	}
	x.weight = count
	return next()
}

const workPerLook = 1024

// spend looks at the context now and then.
func (x *machine) spend(work int) error {
	if x.work += work; x.work < workPerLook {
		return nil
	}
	x.work = 0
	return x.ctx.Err()
}

// hold counts rows that come into memory. Whoever drops them subtracts them from held.
func (x *machine) hold(rows int, what string) error {
	if x.held += rows; x.MaxHeld > 0 && x.held > x.MaxHeld {
		return fmt.Errorf("%w: the query would hold more than %d rows in memory for %s (%s)", adapter.ErrTooLarge, x.MaxHeld, what, option.Name("Limits.Results"))
	}
	return nil
}

// rowsFor is how many rows one of this many terms counts as, so that width cannot get around the bound.
func rowsFor(terms int) int { return 1 + terms/8 }
