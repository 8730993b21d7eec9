package eval

import (
	"slices"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/syntax"
)

// A frame keeps variables out of the row for a while.
type frame struct {
	*machine
	// The first of the variables are shared: they mean the same inside and outside. The
	// rest are the inside's own, whatever their names, and lose even a pin.
	variables []syntax.Var
	shared    int
	terms     []id
	pins      []bool
}

func (x *machine) newFrame(shared, own syntax.Vars) frame {
	all := slices.Concat(shared, own)
	return frame{x, all, len(shared), make([]id, len(all)), make([]bool, len(all))}
}

// within runs a sink with the variables hidden.
func (f *frame) within(run sink) error {
	for i, v := range f.variables {
		if f.terms[i], f.pins[i] = f.row[v], f.pinned[v]; i >= f.shared || !f.pinned[v] {
			f.row[v], f.pinned[v] = unbound, false
		}
	}
	err := run()
	f.swap()
	return err
}

// swap goes from the inside to the outside, or back.
func (f *frame) swap() {
	for i, v := range f.variables {
		f.row[v], f.terms[i] = f.terms[i], f.row[v]
		f.pinned[v], f.pins[i] = f.pins[i], f.pinned[v]
	}
}

// A scope runs its operator without some bindings, and joins each solution with them afterwards.
type scope struct {
	frame
	inner operator
}

func (s *scope) describe() (string, []operator) {
	if s.shared == 0 {
		return "scope", []operator{s.inner}
	}
	return "scope, joined afterwards on " + s.show(s.variables[:s.shared]...), []operator{s.inner}
}

func (s *scope) link(next sink) sink {
	run := s.inner.link(func() error {
		s.swap()
		err := s.match(s.variables[:s.shared], s.terms, next)
		s.swap()
		return err
	})
	return func() error { return s.within(run) }
}

// A memo keeps the solutions of an operator that can use no binding from outside, for all the rows that it is joined with.
type memo struct {
	frame frame
	inner operator
}

func (m *memo) describe() (string, []operator) {
	return "keep, and join as a table", []operator{m.inner}
}

func (m *memo) link(next sink) sink {
	x := m.frame.machine
	kept := &table{machine: x, columns: m.frame.variables[:m.frame.shared]}
	size, join := rowsFor(len(kept.columns)), kept.link(next)
	fill := m.inner.link(func() error {
		kept.cells, kept.rows = x.appendRow(kept.cells, kept.columns), kept.rows+1
		return x.hold(size, "a sub-select")
	})
	valid, graph := false, x.active
	return func() error {
		pinned := slices.ContainsFunc(kept.columns, func(v syntax.Var) bool { return x.pinned[v] })
		if !valid || pinned || graph != x.active {
			x.held -= size * kept.rows
			*kept = table{machine: x, columns: kept.columns, cells: kept.cells[:0]}
			if err := m.frame.within(fill); err != nil {
				return err
			}
			valid, graph = !pinned, x.active
		}
		return join()
	}
}
