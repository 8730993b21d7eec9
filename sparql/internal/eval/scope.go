package eval

import (
	"slices"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/syntax"
)

// A frame hides variables from the row while an inner operator runs.
type frame struct {
	*execution
	// The first shared of the variables mean the same inside and outside. The rest are private to
	// the inside, even if an outer variable has the same name, and are hidden even when pinned.
	variables []syntax.Var
	shared    int
	terms     []id
	pins      []bool
}

func (x *execution) newFrame(shared, private syntax.Vars) frame {
	all := slices.Concat(shared, private)
	return frame{x, all, len(shared), make([]id, len(all)), make([]bool, len(all))}
}

// within calls run with the variables hidden.
func (f *frame) within(run continuation) error {
	for i, v := range f.variables {
		f.terms[i], f.pins[i] = f.row[v], f.pinned[v]
		if i >= f.shared || !f.pinned[v] {
			f.row[v], f.pinned[v] = unbound, false
		}
	}
	err := run()
	f.swap()
	return err
}

// swap exchanges the inner bindings and the outer ones.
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

func (s *scope) compile(next continuation) continuation {
	run := s.inner.compile(func() error {
		s.swap()
		err := s.match(s.variables[:s.shared], s.terms, next)
		s.swap()
		return err
	})
	return func() error { return s.within(run) }
}

// A memo stores the solutions of an operator that uses no outer binding, and joins every input row with them.
type memo struct {
	frame frame
	inner operator
}

func (m *memo) describe() (string, []operator) {
	return "keep, and join as a table", []operator{m.inner}
}

func (m *memo) compile(next continuation) continuation {
	x := m.frame.execution
	kept := &table{execution: x, columns: m.frame.variables[:m.frame.shared]}
	size, join := rowCost(len(kept.columns)), kept.compile(next)
	fill := m.inner.compile(func() error {
		kept.cells, kept.rows = x.appendRow(kept.cells, kept.columns), kept.rows+1
		return x.hold(size, "a sub-select")
	})
	valid, graph := false, x.active
	return func() error {
		pinned := slices.ContainsFunc(kept.columns, func(v syntax.Var) bool { return x.pinned[v] })
		if !valid || pinned || graph != x.active {
			x.held -= size * kept.rows
			*kept = table{execution: x, columns: kept.columns, cells: kept.cells[:0]}
			if err := m.frame.within(fill); err != nil {
				return err
			}
			valid, graph = !pinned, x.active
		}
		return join()
	}
}
