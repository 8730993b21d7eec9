package eval

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/syntax"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/value"
)

type distinct struct {
	*machine
	inner   operator
	columns []syntax.Var
}

func (d *distinct) describe() (string, []operator) {
	return "distinct " + d.show(d.columns...), []operator{d.inner}
}

func (d *distinct) link(next sink) sink {
	var seen tupleSet
	var tuple []id
	size, held := rowsFor(len(d.columns)), 0
	run := d.inner.link(func() error {
		if tuple = d.appendRow(tuple[:0], d.columns); !seen.add(tuple) {
			return nil
		}
		held += size
		if err := d.hold(size, "DISTINCT"); err != nil {
			return err
		}
		return next()
	})
	return func() error {
		err := run()
		d.held -= held
		seen, held = tupleSet{}, 0
		return err
	}
}

type slice struct {
	inner         operator
	offset, limit int
}

func (s *slice) describe() (string, []operator) {
	line := fmt.Sprint("offset ", s.offset)
	if s.limit < syntax.NoLimit {
		line = fmt.Sprintf("limit %d, %s", s.limit, line)
	}
	return line, []operator{s.inner}
}

func (s *slice) link(next sink) sink {
	enough, seen := errors.New("enough"), 0
	run := s.inner.link(func() error {
		if seen++; seen <= s.offset {
			return nil
		}
		if err := next(); err != nil || seen < s.offset+s.limit {
			return err
		}
		return enough
	})
	return func() error {
		if seen = 0; s.limit == 0 {
			return nil
		}
		if err := run(); !errors.Is(err, enough) {
			return err
		}
		return nil
	}
}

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
	s.cells, s.ranks = s.appendRow(s.cells, s.columns), append(s.ranks, len(s.ranks))
	full := s.hold(s.size(), "ORDER BY")
	if len(s.ranks) <= s.wanted || full == nil && len(s.ranks)/2 <= max(s.wanted, 32) {
		return full
	}
	err := s.sort()
	s.keep(s.wanted)
	return errors.Join(err, s.hold(0, "ORDER BY"))
}

// sort keeps equal rows in the order of their arrival, so that pages fit together.
func (s *sorter) sort() (err error) {
	width := len(s.keys)
	slices.SortFunc(s.ranks, func(a, b int) int {
		// Once all rows are equal, the sort soon ends.
		if err != nil {
			return 0
		}
		err = s.spend(1)
		for i := range width {
			if order := value.Order(&s.values[a*width+i], &s.values[b*width+i]); order != 0 && s.order[i].Descending {
				return -order
			} else if order != 0 {
				return order
			}
		}
		return a - b
	})
	return err
}

// keep drops all but the first rows.
func (s *sorter) keep(count int) {
	cells, values := s.cells, s.values
	s.cells, s.values = nil, nil
	s.held -= s.size() * (len(s.ranks) - count)
	s.ranks = s.ranks[:count]
	for i, row := range s.ranks {
		s.cells = append(s.cells, cells[row*len(s.columns):][:len(s.columns)]...)
		s.values = append(s.values, values[row*len(s.keys):][:len(s.keys)]...)
		s.ranks[i] = i
	}
}
