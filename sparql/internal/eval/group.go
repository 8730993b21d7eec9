package eval

import (
	"strings"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/syntax"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/value"
)

// A group counts solutions by their keys.
type group struct {
	*machine
	inner    operator
	keys     []expression
	counters []counter
	// columns has the variables of the keys, and then those of the counters.
	columns []syntax.Var

	numbers tuples
	groups  int
	cells   []id
	counts  []int
	tuple   []id
	holding int
}

// A counter is one COUNT. It counts every solution, unless it has one of these.
type counter struct {
	// of must not be an error.
	of *expression
	// distinct counts each value once, or else each combination of the variables.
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

func (g *group) link(next sink) sink {
	fill := g.inner.link(g.add)
	return func() error {
		// Without keys there is one group, even of no solution.
		if len(g.keys) == 0 {
			g.open()
		}
		err := fill()
		for n := 0; err == nil && n < g.groups; n++ {
			err = g.emit(n, next)
		}
		g.held -= g.holding
		g.numbers, g.groups, g.cells, g.counts, g.holding = tuples{}, 0, g.cells[:0], g.counts[:0], 0
		for i := range g.counters {
			g.counters[i].seen = tupleSet{}
		}
		return err
	}
}

func (g *group) open() {
	g.groups++
	g.counts = append(g.counts, make([]int, len(g.counters))...)
}

func (g *group) keep(terms int, what string) error {
	g.holding += rowsFor(terms)
	return g.hold(rowsFor(terms), what)
}

func (g *group) add() error {
	weight := g.weight
	g.weight = 1
	n, err := g.find()
	for i := 0; err == nil && i < len(g.counters); i++ {
		var add int
		add, err = g.count(&g.counters[i], n, weight)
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
	n, isNew := g.numbers.number(g.tuple)
	if !isNew {
		return n, nil
	}
	g.open()
	g.cells = append(g.cells, g.tuple...)
	return n, g.keep(len(g.columns), "GROUP BY")
}

// count returns what the current solution adds to a counter of a group.
func (g *group) count(c *counter, n, weight int) (int, error) {
	g.tuple = g.appendRow(g.tuple[:0], c.variables)
	if c.of != nil {
		term, err := c.of.term()
		if err != nil || term == unbound {
			return 0, err
		}
		g.tuple = append(g.tuple, term)
	}
	if !c.distinct {
		return weight, nil
	}
	if len(g.keys) > 0 {
		g.tuple = append(g.tuple, id(n))
	}
	if !c.seen.add(g.tuple) {
		return 0, nil
	}
	return 1, g.keep(len(g.tuple), "COUNT(DISTINCT)")
}

func (g *group) emit(n int, next sink) error {
	g.tuple = append(g.tuple[:0], g.cells[n*len(g.keys):][:len(g.keys)]...)
	for _, count := range g.counts[n*len(g.counters):][:len(g.counters)] {
		term, err := g.computed(value.Integer(count))
		if err != nil {
			return err
		}
		g.tuple = append(g.tuple, term)
	}
	return g.match(g.columns, g.tuple, next)
}
