package results

import (
	"fmt"
	"strings"
	"unicode"

	"golang.org/x/text/width"
)

const (
	// measuredRows is how many rows are held back to find the widths of the columns.
	measuredRows = 1000
	// widestColumn keeps one long literal from widening all the other rows. A longer term is written whole.
	widestColumn = 80
)

// A tableEncoder writes for people at a terminal.
type tableEncoder struct {
	plainText
	widths []int
	// waiting has the head and the first rows. It is nil once the widths are fixed.
	waiting [][]string
	rows    int
}

func (e *tableEncoder) head(to []byte, variables []string) []byte {
	e.widths = make([]int, len(variables))
	e.hold(variables, func(name string) string { return "?" + name })
	return to
}

func (e *tableEncoder) hold(row []string, show func(string) string) {
	cells := make([]string, len(row))
	for i, text := range row {
		cells[i] = show(text)
		e.widths[i] = min(widestColumn, max(e.widths[i], displayWidth(cells[i])))
	}
	e.waiting = append(e.waiting, cells)
}

func (e *tableEncoder) row(to []byte, terms []string) ([]byte, error) {
	if e.rows++; e.rows <= measuredRows {
		// The terms are valid only during this call.
		e.hold(terms, func(term string) string { return strings.Clone(abbreviate(term)) })
		return to, nil
	}
	return e.line(e.flush(to), terms), nil
}

func (e *tableEncoder) flush(to []byte) []byte {
	for i, cells := range e.waiting {
		to = e.line(to, cells)
		if i == 0 {
			for column := range cells {
				cells[column] = strings.Repeat("-", e.widths[column])
			}
			to = e.line(to, cells)
		}
	}
	e.waiting = nil
	return to
}

func (e *tableEncoder) line(to []byte, cells []string) []byte {
	gap := 0
	for i, cell := range cells {
		cell = abbreviate(cell)
		for ; gap > 0 && cell != ""; gap-- {
			to = append(to, ' ')
		}
		to = append(to, cell...)
		gap += 2 + max(0, e.widths[i]-displayWidth(cell))
	}
	return append(to, '\n')
}

func (e *tableEncoder) end(to []byte) []byte {
	to = e.flush(to)
	if e.rows == 1 {
		return append(to, "1 row\n"...)
	}
	return fmt.Appendf(to, "%d rows\n", e.rows)
}

// displayWidth returns how many columns a text takes on a terminal.
func displayWidth(text string) (count int) {
	for _, c := range text {
		switch kind := width.LookupRune(c).Kind(); {
		case c > unicode.MaxASCII && unicode.In(c, unicode.Mn, unicode.Me, unicode.Cf):
		case kind == width.EastAsianWide || kind == width.EastAsianFullwidth:
			count += 2
		default:
			count++
		}
	}
	return count
}
