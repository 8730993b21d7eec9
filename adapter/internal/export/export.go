// Package export writes the edges of one version of a graph as text: N-Quads if its names
// are RDF terms, and otherwise a table. It needs a fixed amount of memory beside the graph,
// and for a table with classes four bytes for each node.
package export

import (
	"context"
	"fmt"
	"io"
	"iter"

	"github.com/lcr-adapter/lcr-adapter/adapter/internal/dataset"
	"github.com/lcr-adapter/lcr-adapter/core"
)

// The formats.
const (
	NQuads   = "nquads"
	NTriples = "ntriples"
	TSV      = "tsv"
	CSV      = "csv"
)

const (
	// edgesPerBatch lets the cache misses of many names overlap.
	edgesPerBatch = 512
	flushBytes    = 64 << 10
)

// A TermNotation is a notation whose names are the terms of N-Quads.
type TermNotation interface {
	// PrepareExport gets each name that an edge uses, with whether an edge starts there, and must keep none.
	// It returns the function that spells a node or a graph, or nil if each is written as it is.
	PrepareExport(names iter.Seq2[string, bool]) (appendTerm func(to []byte, name string) []byte, warnings []string)
}

// A Text is a graph that is ready to be written. The graph's file must stay mapped until then.
type Text struct {
	Format   string
	Warnings []string

	data   *dataset.Data
	header string
	// appendLine takes "" for the default graph.
	appendLine func(text []byte, edge core.Edge, from, to, graph string) []byte
}

// Prepare fails if the format cannot hold the graph. An empty format means NQuads or TSV.
func Prepare(data *dataset.Data, format string) (*Text, error) {
	t := &Text{Format: format, data: data}
	if only := data.Names().Only; only != nil {
		t.Warnings = append(t.Warnings, fmt.Sprintf("the graph was loaded with only the labels %.300s, so the export lacks the source's other edges", fmt.Sprintf("%q", only)))
	}
	if notation, isRDF := data.Names().Notation.(TermNotation); isRDF {
		return t, t.prepareQuads(notation)
	}
	return t, t.prepareTable()
}

// Write stops with the context's error if that ends.
func (t *Text) Write(ctx context.Context, to io.Writer) error {
	text := append(make([]byte, 0, 2*flushBytes), t.header...)
	flush := func() error {
		if err := ctx.Err(); err != nil {
			return err
		}
		_, err := to.Write(text)
		text = text[:0]
		return err
	}
	names := t.data.Names()
	var graphs []string
	heads, headNames := make([]core.Vertex, edgesPerBatch), make([]string, edgesPerBatch)
	for batch := range batches(t.data.Graph()) {
		for i, edge := range batch {
			heads[i] = edge.To
		}
		names.Nodes.NameAll(headNames[:len(batch)], heads[:len(batch)])
		for i, edge := range batch {
			graphs = names.AppendGraphs(graphs[:0], edge)
			for _, graph := range graphs {
				text = t.appendLine(text, edge, names.Nodes.Name(edge.From), headNames[i], graph)
				if len(text) < flushBytes {
					continue
				}
				if err := flush(); err != nil {
					return err
				}
			}
		}
	}
	return flush()
}

// batches yields each edge once, grouped by start. A batch is valid until the next.
func batches(graph *core.Graph) iter.Seq[[]core.Edge] {
	return func(yield func([]core.Edge) bool) {
		batch := make([]core.Edge, 0, edgesPerBatch)
		for from := range core.Vertex(graph.Vertices()) {
			for label, heads := range graph.Out(from) {
				for _, to := range heads {
					if len(batch) == edgesPerBatch {
						if !yield(batch) {
							return
						}
						batch = batch[:0]
					}
					batch = append(batch, core.Edge{From: from, Label: label, To: to})
				}
			}
		}
		yield(batch)
	}
}

// ends reports whether an edge starts at a vertex, and whether one starts or ends there.
// A vertex keeps its name after its last edge is removed.
func ends(graph *core.Graph, v core.Vertex) (isStart, isUsed bool) {
	for _, heads := range graph.Out(v) {
		if len(heads) > 0 {
			return true, true
		}
	}
	for _, tails := range graph.In(v) {
		if len(tails) > 0 {
			return false, true
		}
	}
	return false, false
}

func unsuitable(format string, arguments ...any) error {
	return dataset.Invalid("format", fmt.Errorf(format, arguments...))
}
