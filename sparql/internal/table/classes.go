package table

import (
	"errors"
	"io"
	"regexp"
	"strings"
	"sync"
)

// A ClassHandler takes the rows of a table that has the columns of classes, in place of statements.
type ClassHandler interface {
	// ExpectClasses comes before the rows, even if there are none.
	ExpectClasses()
	ClassifiedEdge(from Node, label string, to Node)
}

// A Node is one end of an edge.
type Node struct {
	Name string
	// Classes is nil for an empty cell. Equal cells mostly share one.
	Classes *[]string
}

// maxKnownCells bounds the cells that are remembered so as not to parse them again.
const maxKnownCells = 1 << 16

func decodeClassified(rows *rows, into ClassHandler) error {
	into.ExpectClasses()
	known := map[string]*[]string{}
	for {
		cells, err := rows.next()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		ends := [...]Node{{Name: cells[0]}, {Name: cells[2]}}
		for i, cell := range cells[edgeCells:] {
			if cell != "" && known[cell] == nil {
				cell = strings.Clone(cell)
				classes, ok := parseClasses(cell)
				if !ok {
					return rows.errorf("the cell under %q is not a list of classes, such as Person:Employee or Person:`Team lead`", header[edgeCells+i])
				}
				if len(known) == maxKnownCells {
					clear(known)
				}
				known[cell] = &classes
			}
			ends[i].Classes = known[cell]
		}
		into.ClassifiedEdge(ends[0], cells[1], ends[1])
	}
}

// nextClass matches a colon and a name as a path has it: bare, or in backquotes, where two stand for one.
var nextClass = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile("^: *(?:([\\pL\\pN\\pM_$]+)|`((?:[^`]|``)+)`) *")
})

// parseClasses reads names with colons between them, and perhaps one before.
func parseClasses(cell string) (classes []string, ok bool) {
	rest := strings.TrimLeft(cell, " ")
	if rest != "" && rest[0] != ':' {
		rest = ":" + rest
	}
	for rest != "" {
		match := nextClass().FindStringSubmatch(rest)
		if match == nil {
			return nil, false
		}
		classes, rest = append(classes, match[1]+strings.ReplaceAll(match[2], "``", "`")), rest[len(match[0]):]
	}
	return classes, true
}
