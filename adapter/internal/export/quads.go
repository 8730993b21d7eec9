package export

import (
	"cmp"

	"github.com/lcr-adapter/lcr-adapter/core"
)

func (t *Text) prepareQuads(notation TermNotation) error {
	t.Format = cmp.Or(t.Format, NQuads)
	switch {
	case t.Format != NQuads && t.Format != NTriples:
		return unsuitable("the graph is RDF, which is exported as N-Quads (.nq) and not as a table")
	case t.Format == NTriples && t.hasNamedGraph():
		return unsuitable("the data has named graphs, which N-Triples cannot hold: export it as N-Quads (.nq)")
	}
	appendTerm, warnings := notation.PrepareExport(t.namesInUse)
	if appendTerm == nil {
		appendTerm = func(to []byte, name string) []byte { return append(to, name...) }
	}
	t.Warnings = append(t.Warnings, warnings...)
	names := t.data.Names()
	t.appendLine = func(text []byte, edge core.Edge, from, to, graph string) []byte {
		text = append(appendTerm(text, from), ' ')
		text = append(append(text, names.Labels.Name(edge.Label)...), ' ')
		text = appendTerm(text, to)
		if graph != "" {
			text = appendTerm(append(text, ' '), graph)
		}
		return append(text, " .\n"...)
	}
	return nil
}

// hasNamedGraph is false if changes have removed the last edge of each.
func (t *Text) hasNamedGraph() bool {
	if t.data.Names().Graphs.Len() == 0 {
		return false
	}
	var graphs []string
	for batch := range batches(t.data.Graph()) {
		for _, edge := range batch {
			graphs = t.data.Names().AppendGraphs(graphs[:0], edge)
			if len(graphs) > 1 || graphs[0] != "" {
				return true
			}
		}
	}
	return false
}

func (t *Text) namesInUse(yield func(name string, isStart bool) bool) {
	graph, names := t.data.Graph(), t.data.Names()
	for v := range core.Vertex(graph.Vertices()) {
		isStart, isUsed := ends(graph, v)
		if isUsed && !yield(names.Nodes.Name(v), isStart) {
			return
		}
	}
	for label := range core.Label(graph.Labels()) {
		if graph.LabelEdges(label) > 0 && !yield(names.Labels.Name(label), false) {
			return
		}
	}
	for id := range uint32(names.Graphs.Len()) {
		if !yield(names.Graphs.Name(id), false) {
			return
		}
	}
}
