package adapter

import (
	"context"
	"fmt"

	"github.com/lcr-adapter/lcr-adapter/adapter/internal/names"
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
	options               LoadOptions
	nodes, labels, graphs names.Dictionary
	statements            statements
	err                   error
}

// Load reads the whole source. It returns a complete dataset or an error.
func Load(ctx context.Context, source Source, options LoadOptions) (*Dataset, error) {
	loader := &Loader{options: options}
	notation, err := source.Load(ctx, loader)
	if loader.err != nil {
		return nil, loader.err
	}
	if err != nil {
		return nil, err
	}
	var builder core.Builder
	count, hasQuads, err := loader.statements.drain(ctx, &builder)
	if err != nil {
		return nil, err
	}
	graph, err := builder.Build(ctx, loader.nodes.Len(), loader.labels.Len())
	if err != nil {
		return nil, fmt.Errorf("build the graph: %w", err)
	}
	if !hasQuads {
		count = graph.Edges()
	}
	return &Dataset{graph: graph, nodes: loader.nodes, labels: loader.labels, notation: notation, edges: count}, nil
}

// Node returns the id of the node with this name, and whether the name is new.
func (l *Loader) Node(name []byte) (id core.Vertex, isNew bool) {
	return l.intern(&l.nodes, name, "nodes")
}

// Label returns the id of the label with this name.
func (l *Loader) Label(name []byte) core.Label {
	id, _ := l.intern(&l.labels, name, "labels")
	return id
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

// Progress reports how far the load has come. A total of zero or less is unknown.
// It is cheap enough to call every few thousand edges.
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

// intern remembers an overflow for Load to report, so that a source's inner loop
// has no error to check.
func (l *Loader) intern(dictionary *names.Dictionary, name []byte, kind string) (uint32, bool) {
	id, isNew, ok := dictionary.Intern(name)
	if !ok && l.err == nil {
		l.err = fmt.Errorf("the source has too many %s: no more fit after %d", kind, dictionary.Len())
	}
	return id, isNew
}
