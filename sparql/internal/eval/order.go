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
	*execution
	inner   operator
	columns []syntax.Var
	order   []syntax.OrderKey
	keys    []expression
	// wanted is how many of the first rows will be read.
	wanted int

	// cells and values hold the rows and their sort keys. ranks lists the rows' indexes, and is what gets sorted.
	cells  []id
	values []value.Value
	ranks  []int
	// trimmed says that the first wanted rows are in order, so a new row that sorts after the last of them can be dropped.
	trimmed bool
	// long has one copy of each long key, however many rows have it.
	long map[string]value.Value
}

func (s *sorter) describe() (line string, inner []operator) {
	keys := make([]string, len(s.keys))
	inner = []operator{s.inner}
	for i, key := range s.keys {
		keys[i], inner = key.String(), append(inner, key.patterns...)
		if s.order[i].Descending {
			keys[i] += " descending"
		}
	}
	line = "order by " + strings.Join(keys, ", ")
	if s.wanted < syntax.NoLimit {
		line += fmt.Sprint(": keeps the first ", s.wanted)
	}
	return line, inner
}

func (s *sorter) size() int { return rowCost(len(s.columns) + 4*len(s.keys)) }

func (s *sorter) compile(next continuation) continuation {
	fill := s.inner.compile(s.add)
	return func() error {
		err := fill()
		if err == nil {
			err = s.sort()
		}
		for i := 0; err == nil && i < len(s.ranks); i++ {
			err = s.match(s.columns, s.cells[s.ranks[i]*len(s.columns):], next)
		}
		s.truncate(0)
		return err
	}
}

func (s *sorter) add() error {
	for _, key := range s.keys {
		term, err := key.evaluate()
		if err != nil {
			return err
		}
		if len(term) < longTermBytes {
			s.values = append(s.values, value.Of(term))
		} else {
			s.values = append(s.values, s.longValue(term))
		}
	}
	if s.trimmed && s.compare(s.wanted-1, len(s.ranks)) < 0 {
		s.values = s.values[:len(s.values)-len(s.keys)]
		return nil
	}
	s.cells, s.ranks = s.appendRow(s.cells, s.columns), append(s.ranks, len(s.ranks))
	overLimit := s.hold(s.size(), "ORDER BY")
	if len(s.ranks) <= s.wanted || overLimit == nil && len(s.ranks)/2 <= max(s.wanted, 32) {
		return overLimit
	}
	err := s.sort()
	s.truncate(s.wanted)
	return errors.Join(err, s.hold(0, "ORDER BY"))
}

func (s *sorter) longValue(term string) value.Value {
	if _, known := s.long[term]; !known {
		if s.long == nil {
			s.long = map[string]value.Value{}
		}
		s.long[term] = value.Of(term)
	}
	return s.long[term]
}

// compare keeps equal rows in their order of arrival, so that the pages of LIMIT and OFFSET fit together.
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
		// After a cancellation all rows compare as equal, so the sort soon ends.
		if err != nil {
			return 0
		}
		err = s.addWork(1)
		return s.compare(a, b)
	})
	return err
}

// truncate drops all but the first count rows.
func (s *sorter) truncate(count int) {
	cells, values := s.cells, s.values
	s.cells, s.values, s.long, s.trimmed = nil, nil, nil, count > 0
	s.held -= s.size() * (len(s.ranks) - count)
	s.ranks = s.ranks[:count]
	for i, row := range s.ranks {
		s.cells = append(s.cells, cells[row*len(s.columns):][:len(s.columns)]...)
		s.values = append(s.values, values[row*len(s.keys):][:len(s.keys)]...)
		s.ranks[i] = i
	}
}
