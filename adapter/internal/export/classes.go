package export

import (
	"slices"
	"strings"
	"unicode"

	"github.com/lcr-adapter/lcr-adapter/adapter/internal/dataset"
	"github.com/lcr-adapter/lcr-adapter/core"
)

// classCells spells the classes of each node as a cell, such as Employee:Person. It looks them
// up once for each node, as that takes time in proportion to the number of all classes.
type classCells struct {
	data   *dataset.Data
	quoted *quotedBytes
	// byVertex holds an index in cells, or 0 before the vertex's first row.
	byVertex []uint32
	cells    []string
	byText   map[string]uint32
}

func newClassCells(data *dataset.Data, quoted *quotedBytes) *classCells {
	return &classCells{data, quoted, make([]uint32, data.Graph().Vertices()), []string{""}, map[string]uint32{}}
}

func (c *classCells) of(v core.Vertex) string {
	if c.byVertex[v] == 0 {
		text := spellClasses(c.data.ClassesOf(v))
		if c.byText[text] == 0 {
			cell := ""
			if text != "" {
				cell = string(c.quoted.appendCell(nil, text))
			}
			c.byText[text], c.cells = uint32(len(c.cells)), append(c.cells, cell)
		}
		c.byVertex[v] = c.byText[text]
	}
	return c.cells[c.byVertex[v]]
}

// spellClasses sorts the names, and writes each as a path would.
func spellClasses(names []string) string {
	special := func(c rune) bool { return c != '_' && !unicode.In(c, unicode.Letter, unicode.Number) }
	slices.Sort(names)
	for i, name := range names {
		if strings.ContainsFunc(name, special) {
			names[i] = "`" + strings.ReplaceAll(name, "`", "``") + "`"
		}
	}
	return strings.Join(names, ":")
}
