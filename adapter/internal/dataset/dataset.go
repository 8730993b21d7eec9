// Package dataset holds what the core does not know about a graph: the names of its
// nodes and labels, its named graphs, and what a filtered load left out.
//
// A [Builder] collects a load, a [Catalog] goes on giving ids while the graph changes,
// and a [Data] is one version for readers. Only a Data is safe for many goroutines.
package dataset

import (
	"errors"
	"fmt"
	"strings"

	"github.com/lcr-adapter/lcr-adapter/adapter/internal/mapped"
	"github.com/lcr-adapter/lcr-adapter/adapter/internal/names"
	"github.com/lcr-adapter/lcr-adapter/core"
)

// ErrNotLoaded means that an answer could depend on labels or literals that the load left out.
var ErrNotLoaded = errors.New("the sidecar holds only some labels")

// ErrInvalid means that a path, a node, a version or a bound is malformed.
var ErrInvalid = errors.New("invalid")

// Invalid returns an error that matches ErrInvalid.
func Invalid(what string, cause error) error { return fmt.Errorf("%w %s: %w", ErrInvalid, what, cause) }

// A Notation turns a node as a user wrote it into its name.
type Notation interface {
	Node(text string) (string, error)
}

// Names is all of a dataset but its graph.
type Names struct {
	Nodes, Labels, Graphs names.Dictionary
	Numbers               names.Numbers
	Quads                 Quads
	Notation              Notation
	// Classes names the graph's classes of nodes. HasClasses is false if the source has none to give, or was read by a release that took none.
	Classes    names.Dictionary
	HasClasses bool
	// Only lists the labels that were loaded. It is nil if all were.
	Only []string
	// File, unless nil, is the snapshot that the names and the graph lie in. Reading
	// them needs a reference to it, and a name that outlives the reference must be a copy.
	File *mapped.File
}

// Data is a graph with its names. It never changes. Its fields are unexported because
// the public type Dataset is defined from it.
type Data struct {
	graph *core.Graph
	names Names
}

// New joins a graph to its names, which must be frozen.
func New(graph *core.Graph, names Names) *Data { return &Data{graph, names} }

// Graph returns the union of all named graphs and the default graph.
func (d *Data) Graph() *core.Graph { return d.graph }

// Names returns the names, which must not be changed.
func (d *Data) Names() *Names { return &d.names }

// Statements returns the number of distinct triples or quads.
func (d *Data) Statements() int { return d.graph.Edges() + d.names.Quads.surplus }

// HasEdge reports whether an edge starts or ends at a vertex.
func HasEdge(g *core.Graph, v core.Vertex) bool {
	for range g.Out(v) {
		return true
	}
	for range g.In(v) {
		return true
	}
	return false
}

// Name returns the name of a vertex, valid for ever.
func (n *Names) Name(v core.Vertex) string { return n.copyIfMapped(n.Nodes.Name(v)) }

// LabelName returns the name of a label, valid for ever.
func (n *Names) LabelName(label core.Label) string { return n.copyIfMapped(n.Labels.Name(label)) }

// GraphName returns the name of a named graph, valid for ever.
func (n *Names) GraphName(id uint32) string { return n.copyIfMapped(n.Graphs.Name(id)) }

func (n *Names) copyIfMapped(name string) string {
	if n.File == nil {
		return name
	}
	return strings.Clone(name)
}

// NameAll is Name for many vertices. Their cache misses overlap, and their copies share one allocation.
func (n *Names) NameAll(into []string, vertices []core.Vertex) {
	n.Nodes.NameAll(into, vertices)
	if n.File == nil {
		return
	}
	bytes := 0
	for _, name := range into {
		bytes += len(name)
	}
	var block strings.Builder
	block.Grow(bytes)
	for i, name := range into {
		block.WriteString(name)
		into[i] = block.String()[block.Len()-len(name):]
	}
}

// GraphsOf returns the names of the graphs that have the edge, with "" for the default graph.
func (d *Data) GraphsOf(edge core.Edge) []string {
	if !d.graph.Has(edge) {
		return nil
	}
	members := d.names.Quads.of(edge)
	graphs := make([]string, max(1, len(members)))
	for i, m := range members {
		if m.graph != defaultGraph {
			graphs[i] = d.names.GraphName(m.graph - 1)
		}
	}
	return graphs
}
