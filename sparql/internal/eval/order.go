package eval

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/syntax"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/value"
)

// A sorter holds solutions, and passes on their columns in order.
type sorter struct {
	*machine
	inner   operator
	columns []syntax.Var
	order   []syntax.OrderKey
	keys    []expression
	// wanted is how many of the first rows anyone will read.
	wanted int

	// cells and values hold the rows and their keys, and ranks their places in those.
	cells  []id
	values []value.Value
	ranks  []int
	// trimmed says that the first wanted rows are in order, so that a row which comes after them all can be dropped.
	trimmed bool
}

func (s *sorter) describe() (line string, inner []operator) {
	keys := make([]string, len(s.keys))
	inner = []operator{s.inner}
	for i, key := range s.keys {
		if keys[i], inner = key.String(), append(inner, key.patterns...); s.order[i].Descending {
			keys[i] += " descending"
		}
	}
	if line = "order by " + strings.Join(keys, ", "); s.wanted < syntax.NoLimit {
		line += fmt.Sprint(": keeps the first ", s.wanted)
	}
	return line, inner
}

func (s *sorter) size() int { return rowsFor(len(s.columns) + 4*len(s.keys)) }

func (s *sorter) link(next sink) sink {
	fill := s.inner.link(s.add)
	return func() error {
		err := fill()
		if err == nil {
			err = s.sort()
		}
		for i := 0; err == nil && i < len(s.ranks); i++ {
			err = s.match(s.columns, s.cells[s.ranks[i]*len(s.columns):], next)
		}
		s.keep(0)
		return err
	}
}

func (s *sorter) add() error {
	for _, key := range s.keys {
		term, err := key.evaluate()
		if err != nil {
			return err
		}
		s.values = append(s.values, value.Of(term))
	}
	if s.trimmed && s.compare(s.wanted-1, len(s.ranks)) < 0 {
		s.values = s.values[:len(s.values)-len(s.keys)]
		return nil
	}
	s.cells, s.ranks = s.appendRow(s.cells, s.columns), append(s.ranks, len(s.ranks))
	full := s.hold(s.size(), "ORDER BY")
	if len(s.ranks) <= s.wanted || full == nil && len(s.ranks)/2 <= max(s.wanted, 32) {
		return full
	}
	err := s.sort()
	s.keep(s.wanted)
	return errors.Join(err, s.hold(0, "ORDER BY"))
}

// compare keeps equal rows in the order of their arrival, so that pages fit together.
func (s *sorter) compare(a, b int) int {
	width := len(s.keys)
	for i := range width {
		if order := value.Order(&s.values[a*width+i], &s.values[b*width+i]); order != 0 && s.order[i].Descending {
			return -order
		} else if order != 0 {
			return order
		}
	}
	return a - b
}

func (s *sorter) sort() (err error) {
	slices.SortFunc(s.ranks, func(a, b int) int {
		// Once all rows are equal, the sort soon ends.
		if err != nil {
			return 0
		}
		err = s.spend(1)
		return s.compare(a, b)
	})
	return err
}

// keep drops all but the first rows.
func (s *sorter) keep(count int) {
	cells, values := s.cells, s.values
	s.cells, s.values, s.trimmed = nil, nil, count > 0
	s.held -= s.size() * (len(s.ranks) - count)
	s.ranks = s.ranks[:count]
	for i, row := range s.ranks {
		s.cells = append(s.cells, cells[row*len(s.columns):][:len(s.columns)]...)
		s.values = append(s.values, values[row*len(s.keys):][:len(s.keys)]...)
		s.ranks[i] = i
	}
}
