package eval

import (
	"errors"
	"fmt"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/syntax"
)

type distinct struct {
	*execution
	inner   operator
	columns []syntax.Var
}

func (d *distinct) describe() (string, []operator) {
	return "distinct " + d.show(d.columns...), []operator{d.inner}
}

func (d *distinct) compile(next continuation) continuation {
	var seen tupleSet
	var tuple []id
	size, held := rowCost(len(d.columns)), 0
	run := d.inner.compile(func() error {
		tuple = d.appendRow(tuple[:0], d.columns)
		if !seen.add(tuple) {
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

func (s *slice) compile(next continuation) continuation {
	enough, seen := errors.New("enough"), 0
	run := s.inner.compile(func() error {
		if seen++; seen <= s.offset {
			return nil
		}
		if err := next(); err != nil || seen < s.offset+s.limit {
			return err
		}
		return enough
	})
	return func() error {
		seen = 0
		if s.limit == 0 {
			return nil
		}
		if err := run(); !errors.Is(err, enough) {
			return err
		}
		return nil
	}
}
