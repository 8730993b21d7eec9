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
	t.header = strings.Join([]string{"from", "label", "to"}, string(separator)) + "\n"
	labels := &t.data.Names().Labels
	t.appendLine = func(text []byte, from string, label core.Label, to, _ string) []byte {
		text = append(appendCell(text, from, separator), separator)
		text = append(appendCell(text, labels.Name(label), separator), separator)
		return append(appendCell(text, to, separator), '\n')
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

// appendCell quotes as RFC 4180 says. Unlike encoding/csv it also quotes an empty name,
// which the reader would otherwise take for a missing one.
func appendCell(text []byte, name string, separator byte) []byte {
	plain := name != "" && name[0] != ' ' && name[len(name)-1] != ' '
	for i := 0; plain && i < len(name); i++ {
		plain = name[i] >= ' ' && name[i] != '"' && name[i] != separator
	}
	if plain {
		return append(text, name...)
	}
	return append(append(append(text, '"'), strings.ReplaceAll(name, `"`, `""`)...), '"')
}
