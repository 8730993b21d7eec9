package main

import (
	"math"
	"strconv"
	"strings"

	"github.com/dustin/go-humanize"
)

// table is a Markdown table whose first columns are text and the rest numbers.
type table struct {
	textColumns int
	rows        [][]string
}

func newTable(textColumns int, heads ...string) *table {
	return &table{textColumns, [][]string{heads}}
}

func (t *table) add(cells ...string) { t.rows = append(t.rows, cells) }

func (t *table) String() string {
	var text strings.Builder
	for i, row := range t.rows {
		text.WriteString("| " + strings.Join(row, " | ") + " |\n")
		if i == 0 {
			text.WriteString(strings.Repeat("|---", t.textColumns) + strings.Repeat("|--:", len(row)-t.textColumns) + "|\n")
		}
	}
	return text.String()
}

// number rounds to whole units, to one decimal below 100 and two below 10. A
// number below 0.1 keeps its first two digits.
func number(x float64) string {
	if x > 0 && x < 0.1 {
		return strconv.FormatFloat(x, 'f', 1-int(math.Floor(math.Log10(x))), 64)
	}
	scale := 1.0
	for limit := 100.0; x < limit && scale < 100; limit /= 10 {
		scale *= 10
	}
	return humanize.Commaf(math.Round(x*scale) / scale)
}

func ratio(a, b float64) string { return number(a/b) + "×" }

func megabytes(bytes float64) string { return number(bytes / 1e6) }
