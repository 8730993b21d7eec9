package eval

import (
	"context"
	"fmt"
	"math"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/adapter/option"
	"github.com/lcr-adapter/lcr-adapter/core"
	"github.com/lcr-adapter/lcr-adapter/core/memory"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/syntax"
)

// An id stands for a term: a vertex, or a higher number for a term that the graph lacks. Equal terms have equal ids.
type id = uint32

const unbound id = math.MaxUint32

// A continuation runs the rest of the plan for the solution that is in the row.
type continuation func() error

// An operator is one step of a plan.
type operator interface {
	// compile returns a function that runs the operator on the current row, and next for each solution. It is called once.
	compile(next continuation) continuation
	// describe returns the operator's line in the plan, and the operators inside it.
	describe() (string, []operator)
}

// An execution is the state of one run of a query.
type execution struct {
	Options
	ctx    context.Context
	moment *adapter.Moment
	data   *adapter.Dataset
	graph  *core.Graph

	// These three are indexed by variable. In row and pinned, the slots of constants follow the query's variables.
	names  []string
	row    []id
	pinned []bool
	// trail lists the variables that match has bound, so that it can unbind them.
	trail []syntax.Var
	// active is the graph that patterns match, if inNamedGraph is set.
	active       adapter.NamedGraph
	inNamedGraph bool
	// lent leads to active until the run ends.
	lent **adapter.NamedGraph
	// multiplicity is how many solutions the current one stands for. It exceeds 1 only on the way into a group.
	multiplicity int

	// The ids from vertices on stand for the terms in extra.
	vertices id
	extra    []string
	extraIDs map[string]id

	// The first busyReaders of the readers are in the middle of a listing.
	readers     []*core.Reader
	busyReaders int
	// waiting counts the results that the last reader has collected.
	work, held, waiting int
	// These say for how many held rows, rows of a table's index and waiting results memory has been set aside.
	charged, indexedRows, chargedWaiting int
}

func newExecution(ctx context.Context, moment *adapter.Moment, names []string, options Options) *execution {
	const constants = 4
	data := moment.Dataset()
	x := &execution{
		Options: options, ctx: ctx, moment: moment, data: data, graph: data.Graph(), vertices: id(data.Graph().Vertices()), multiplicity: 1,
		names: names, row: make([]id, len(names), len(names)+constants), pinned: make([]bool, len(names), len(names)+constants),
	}
	for v := range x.row {
		x.row[v] = unbound
	}
	return x
}

// close keeps the core from holding on to the execution.
func (x *execution) close() {
	if x.lent != nil {
		*x.lent = nil
	}
}

// intern returns the id of a term. The empty text, which stands for a type error, gives unbound.
func (x *execution) intern(text string) id {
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

// internComputed interns the result of an expression. A new term stays until the run ends, so it counts as a held row.
func (x *execution) internComputed(text string) (id, error) {
	before := len(x.extra)
	term := x.intern(text)
	return term, x.hold(len(x.extra)-before, "computed terms")
}

// text returns the term of an id. It may lie in a mapped snapshot, so it must not outlive the request.
func (x *execution) text(term id) string {
	switch {
	case term < x.vertices:
		return x.moment.Name(term)
	case term == unbound:
		return ""
	}
	return x.extra[term-x.vertices]
}

// slot returns the index of a variable in the row, or adds a slot for a constant.
func (x *execution) slot(node syntax.Node) syntax.Var {
	if node.Term == "" {
		return node.Var
	}
	x.row, x.pinned = append(x.row, x.intern(node.Term)), append(x.pinned, true)
	return syntax.Var(len(x.row) - 1)
}

func (x *execution) isConstant(v syntax.Var) bool { return int(v) >= len(x.names) }

func (x *execution) appendRow(to []id, columns []syntax.Var) []id {
	for _, v := range columns {
		to = append(to, x.row[v])
	}
	return to
}

// match binds the variables to the terms and calls next, if the terms are compatible with the row.
func (x *execution) match(columns []syntax.Var, terms []id, next continuation) error {
	start, err := len(x.trail), x.addWork(1)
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
func (x *execution) bind(v syntax.Var, term id, next continuation) error {
	return x.match([]syntax.Var{v}, []id{term}, next)
}

// bindEach binds an unbound variable to each term in turn, and calls next.
func (x *execution) bindEach(v syntax.Var, terms []id, next continuation) (err error) {
	err = x.addWork(len(terms))
	for i := 0; err == nil && i < len(terms); i++ {
		x.row[v] = terms[i]
		err = next()
	}
	x.row[v] = unbound
	return err
}

// emitCount calls next once in place of count solutions that differ only in variables that nothing reads.
func (x *execution) emitCount(count int, next continuation) error {
	if count == 0 {
		return nil
	}
	x.multiplicity = count
	return next()
}

const workPerCheck = 1024

// addWork counts work, and checks for cancellation once in every workPerCheck units.
func (x *execution) addWork(work int) error {
	x.work += work
	if x.work < workPerCheck {
		return nil
	}
	x.work = 0
	return x.ctx.Err()
}

// hold counts rows that an operator keeps in memory, and fails above the limit. The operator subtracts them from held when it drops them.
func (x *execution) hold(rows int, what string) error {
	x.held += rows
	if x.MaxHeld > 0 && x.held > x.MaxHeld {
		return fmt.Errorf("%w: the query would hold more than %d rows in memory for %s (%s)", adapter.ErrTooLarge, x.MaxHeld, what, option.Name("Limits.Results"))
	}
	return x.chargePeak(&x.charged, x.held, heldRowBytes)
}

// These are the memory of a held row, and of a term that the graph lacks, with the growth of their tables.
const heldRowBytes, extraTermBytes = 128, 128

// chargePeak sets memory aside for a count of items, if that is above the most charged so far.
func (x *execution) chargePeak(charged *int, count, itemBytes int) error {
	if count <= *charged {
		return nil
	}
	return x.chargeAhead(charged, count, itemBytes)
}

func (x *execution) chargeAhead(charged *int, count, itemBytes int) error {
	const spareItems = 128
	more := count + spareItems - *charged
	*charged += more
	return memory.Charge(x.ctx, int64(more*itemBytes))
}

// rowCost is how many held rows a row of this many terms counts as, so that wide rows cannot evade the limit.
func rowCost(terms int) int { return 1 + terms/8 }
