package eval

import (
	"strings"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/syntax"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/value"
)

// A group counts solutions by their keys.
type group struct {
	*execution
	inner    operator
	keys     []expression
	counters []counter
	// columns has the variables of the keys, and then those of the counters.
	columns []syntax.Var

	// index numbers the groups by their keys. For each group in turn, cells has its keys and counts its counts.
	index    tupleIndex
	groups   int
	cells    []id
	counts   []int
	tuple    []id
	heldRows int
}

// A counter is one COUNT. With none of its fields set, it counts every solution.
type counter struct {
	// of, unless nil, leaves out the solutions for which it is unbound or a type error.
	of *expression
	// distinct counts each value of the expression once, or for COUNT(DISTINCT *) each combination of the variables.
	distinct  bool
	variables []syntax.Var
	seen      tupleSet
}

func (g *group) describe() (line string, inner []operator) {
	line, inner = "count", []operator{g.inner}
	var keys []string
	for _, key := range g.keys {
		keys, inner = append(keys, key.String()), append(inner, key.patterns...)
	}
	if len(keys) > 0 {
		line = "group by " + strings.Join(keys, ", ")
	}
	return line, inner
}

func (g *group) compile(next continuation) continuation {
	fill := g.inner.compile(g.add)
	return func() error {
		// Without keys there is one group, even if there is no solution.
		if len(g.keys) == 0 {
			g.addGroup()
		}
		err := fill()
		for n := 0; err == nil && n < g.groups; n++ {
			err = g.emit(n, next)
		}
		g.held -= g.heldRows
		g.index, g.groups, g.cells, g.counts, g.heldRows = tupleIndex{}, 0, g.cells[:0], g.counts[:0], 0
		for i := range g.counters {
			g.counters[i].seen = tupleSet{}
		}
		return err
	}
}

func (g *group) addGroup() {
	g.groups++
	g.counts = append(g.counts, make([]int, len(g.counters))...)
}

func (g *group) holdTuple(terms int, what string) error {
	g.heldRows += rowCost(terms)
	return g.hold(rowCost(terms), what)
}

func (g *group) add() error {
	multiplicity := g.multiplicity
	g.multiplicity = 1
	n, err := g.find()
	for i := 0; err == nil && i < len(g.counters); i++ {
		var add int
		add, err = g.count(&g.counters[i], n, multiplicity)
		g.counts[n*len(g.counters)+i] += add
	}
	return err
}

// find returns the number of the current solution's group.
func (g *group) find() (int, error) {
	if len(g.keys) == 0 {
		return 0, nil
	}
	g.tuple = g.tuple[:0]
	for _, key := range g.keys {
		term, err := key.term()
		if err != nil {
			return 0, err
		}
		g.tuple = append(g.tuple, term)
	}
	n, isNew := g.index.number(g.tuple)
	if !isNew {
		return n, nil
	}
	g.addGroup()
	g.cells = append(g.cells, g.tuple...)
	return n, g.holdTuple(len(g.columns), "GROUP BY")
}

// count returns what the current solution adds to a counter of a group.
func (g *group) count(c *counter, n, multiplicity int) (int, error) {
	g.tuple = g.appendRow(g.tuple[:0], c.variables)
	if c.of != nil {
		term, err := c.of.term()
		if err != nil || term == unbound {
			return 0, err
		}
		g.tuple = append(g.tuple, term)
	}
	if !c.distinct {
		return multiplicity, nil
	}
	if len(g.keys) > 0 {
		g.tuple = append(g.tuple, id(n))
	}
	if !c.seen.add(g.tuple) {
		return 0, nil
	}
	return 1, g.holdTuple(len(g.tuple), "COUNT(DISTINCT)")
}

func (g *group) emit(n int, next continuation) error {
	g.tuple = append(g.tuple[:0], g.cells[n*len(g.keys):][:len(g.keys)]...)
	for _, count := range g.counts[n*len(g.counters):][:len(g.counters)] {
		term, err := g.internComputed(value.Integer(count))
		if err != nil {
			return err
		}
		g.tuple = append(g.tuple, term)
	}
	return g.match(g.columns, g.tuple, next)
}
