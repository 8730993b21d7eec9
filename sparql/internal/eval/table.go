package eval

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/syntax"
)

// A table joins the row with a list of solutions.
type table struct {
	*execution
	columns []syntax.Var
	cells   []id
	rows    int
	// indexes lists the rows by their term, for each column whose variable has been bound on entry.
	indexes map[int]map[id][]int32
}

// maxScannedRows is the largest table that is faster to scan than to index.
const maxScannedRows = 8

func (p *planner) newTable(pattern *syntax.Pattern) *table {
	t := &table{execution: p.execution, columns: pattern.Columns, rows: pattern.Rows, cells: make([]id, len(pattern.Cells))}
	charged := len(p.extra)
	for i := 0; p.err == nil && i < len(t.cells); i++ {
		t.cells[i] = p.intern(pattern.Cells[i])
		p.err = cmp.Or(p.addWork(1), p.chargePeak(&charged, len(p.extra), extraTermBytes))
	}
	return t
}

func (t *table) describe() (string, []operator) {
	return fmt.Sprintf("values %s: %d given", t.show(t.columns...), t.rows), nil
}

func (t *table) compile(next continuation) continuation {
	try := func(row int) error { return t.match(t.columns, t.cells[row*len(t.columns):], next) }
	return func() (err error) {
		column := slices.IndexFunc(t.columns, func(v syntax.Var) bool { return t.row[v] != unbound })
		if column < 0 || t.rows <= maxScannedRows {
			for row := 0; err == nil && row < t.rows; row++ {
				err = try(row)
			}
			return err
		}
		index, err := t.index(column)
		for _, rows := range [...][]int32{index[t.row[t.columns[column]]], index[unbound]} {
			for i := 0; err == nil && i < len(rows); i++ {
				err = try(int(rows[i]))
			}
		}
		return err
	}
}

func (t *table) index(column int) (map[id][]int32, error) {
	if t.indexes == nil {
		t.indexes = map[int]map[id][]int32{}
	}
	if t.indexes[column] == nil {
		const indexRowBytes = 96
		if err := t.chargePeak(&t.indexedRows, t.rows, indexRowBytes); err != nil {
			return nil, err
		}
		index := map[id][]int32{}
		for row := range t.rows {
			if err := t.addWork(1); err != nil {
				return nil, err
			}
			term := t.cells[row*len(t.columns)+column]
			index[term] = append(index[term], int32(row))
		}
		t.indexes[column] = index
	}
	return t.indexes[column], nil
}
