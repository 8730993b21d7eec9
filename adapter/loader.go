package adapter

import (
	"context"
	"fmt"

	"github.com/lcr-adapter/lcr-adapter/core"
)

// LoadOptions lets a caller follow a load. Either function may be nil.
type LoadOptions struct {
	// Progress receives what the source passes to [Loader.Progress].
	Progress func(done, total int64, unit string)
	// Warn receives what the source passes to [Loader.Warn].
	Warn func(message string)
}

// A Loader collects the nodes and edges of a [Source]. It is for one goroutine at
// a time, and copies the bytes that it is given.
type Loader struct {
	catalog
	options    LoadOptions
	statements statements
	version    Version
	only       []string
	// restored is the whole graph, if the source was a snapshot.
	restored *core.Graph
	saved    savedState
}

// Load reads the whole source. It returns a complete dataset or an error.
func Load(ctx context.Context, source Source, options LoadOptions) (*Dataset, error) {
	return (&Loader{options: options}).load(ctx, source)
}

func (l *Loader) load(ctx context.Context, source Source) (*Dataset, error) {
	notation, err := source.Load(ctx, l)
	if l.err != nil {
		return nil, l.err
	}
	if err != nil {
		return nil, err
	}
	if graph := l.restored; graph != nil {
		if len(l.statements.current) > 0 || l.nodes.Len() > graph.Vertices() || l.labels.Len() > graph.Labels() {
			return nil, errMixed
		}
		return l.dataset(graph, notation, graph.Edges()), nil
	}
	var builder core.Builder
	if l.quads, err = l.statements.drain(ctx, &builder, l.nodes.Len()); err != nil {
		return nil, err
	}
	graph, err := builder.Build(ctx, l.nodes.Len(), l.labels.Len())
	if err != nil {
		return nil, fmt.Errorf("build the graph: %w", err)
	}
	return l.dataset(graph, notation, graph.Edges()), nil
}

// Edge adds an edge. Duplicates collapse.
func (l *Loader) Edge(from core.Vertex, label core.Label, to core.Vertex) {
	l.statements.add(defaultGraph, core.Edge{From: from, Label: label, To: to})
}

// Quad adds an edge to a named graph. Queries see the union of all graphs, and
// the name of a graph is not a node.
func (l *Loader) Quad(from core.Vertex, label core.Label, to core.Vertex, graph []byte) {
	id, _ := l.intern(&l.graphs, graph, "named graphs")
	l.statements.add(id+1, core.Edge{From: from, Label: label, To: to})
}

// At says which version of the source the load ends at.
func (l *Loader) At(version Version) { l.version = version }

// Only says that edges with other labels than these are left out. No labels means none is.
func (l *Loader) Only(labels []string) { l.only = append([]string(nil), labels...) }

// Progress reports how far the load has come. A total of zero or less is unknown.
// A source may count in several units at once, with a call for each. It is cheap
// enough to call every few thousand edges.
func (l *Loader) Progress(done, total int64, unit string) {
	if l.options.Progress != nil {
		l.options.Progress(done, total, unit)
	}
}

// Warn reports something that the user should know but that does not fail the load.
func (l *Loader) Warn(message string) {
	if l.options.Warn != nil {
		l.options.Warn(message)
	}
}
