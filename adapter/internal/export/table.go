package export

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/lcr-adapter/lcr-adapter/core"
)

func (t *Text) prepareTable() error {
	t.Format = cmp.Or(t.Format, TSV)
	separator := map[string]byte{TSV: '\t', CSV: ','}[t.Format]
	switch {
	case separator == 0:
		return unsuitable("the graph is not RDF, so it is exported as an edge table (.tsv or .csv)")
	case t.hasNamedGraph():
		return unsuitable("the data has named graphs, which an edge table cannot hold")
	}
	if count := t.nodesWithoutEdges(); count > 0 {
		t.Warnings = append(t.Warnings, fmt.Sprintf("the table leaves out nodes that have no edge: %d", count))
	}
	labels, quoted := &t.data.Names().Labels, newQuotedBytes(separator)
	header := []string{"from", "label", "to"}
	var classes *classCells
	if t.data.Names().HasClasses {
		header, classes = append(header, "from_classes", "to_classes"), newClassCells(t.data, quoted)
	}
	t.header = strings.Join(header, string(separator)) + "\n"
	t.appendLine = func(text []byte, edge core.Edge, from, to, _ string) []byte {
		text = append(quoted.appendCell(text, from), separator)
		text = append(quoted.appendCell(text, labels.Name(edge.Label)), separator)
		text = quoted.appendCell(text, to)
		if classes != nil {
			text = append(append(text, separator), classes.of(edge.From)...)
			text = append(append(text, separator), classes.of(edge.To)...)
		}
		return append(text, '\n')
	}
	return nil
}

func (t *Text) nodesWithoutEdges() (count int) {
	graph := t.data.Graph()
	for v := range core.Vertex(graph.Vertices()) {
		if _, isUsed := ends(graph, v); !isUsed {
			count++
		}
	}
	return count
}

// quotedBytes has 1 for each byte that needs quotes around its cell, so that a name is checked without a branch.
type quotedBytes [256]byte

func newQuotedBytes(separator byte) *quotedBytes {
	var q quotedBytes
	for control := range ' ' {
		q[control] = 1
	}
	q['"'], q[separator] = 1, 1
	return &q
}

// appendCell quotes as RFC 4180 says. Unlike encoding/csv it also quotes an empty name,
// which the reader would otherwise take for a missing one.
func (q *quotedBytes) appendCell(text []byte, name string) []byte {
	var found byte
	for i := range len(name) {
		found |= q[name[i]]
	}
	if found == 0 && name != "" && name[0] != ' ' && name[len(name)-1] != ' ' {
		return append(text, name...)
	}
	return append(append(append(text, '"'), strings.ReplaceAll(name, `"`, `""`)...), '"')
}
