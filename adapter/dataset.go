package adapter

import (
	"cmp"
	"iter"
	"runtime"

	"github.com/lcr-adapter/lcr-adapter/adapter/internal/dataset"
	"github.com/lcr-adapter/lcr-adapter/adapter/internal/question"
	"github.com/lcr-adapter/lcr-adapter/core"
)

// A Dataset is a loaded graph with the names of its nodes and labels. It never
// changes, is safe for many goroutines, and needs no closing.
type Dataset dataset.Data

// The methods that read names keep d alive until they return, because a snapshot that
// they lie in may be unmapped as soon as d is unreachable.

func (d *Dataset) data() *dataset.Data { return (*dataset.Data)(d) }

// Graph returns the union of the source's graphs, over ids.
func (d *Dataset) Graph() *core.Graph { return d.data().Graph() }

// Edges returns the number of distinct triples or quads. It exceeds the graph's
// own count when an edge stands in several named graphs.
func (d *Dataset) Edges() int { return d.data().Statements() }

// Graphs returns the names of the graphs that have the edge, with "" for the default graph.
func (d *Dataset) Graphs(edge core.Edge) []string {
	defer runtime.KeepAlive(d)
	return d.data().GraphsOf(edge)
}

// Name returns the name of a vertex.
func (d *Dataset) Name(v core.Vertex) string {
	defer runtime.KeepAlive(d)
	return d.data().Names().Name(v)
}

// LabelName returns the name of a label.
func (d *Dataset) LabelName(label core.Label) string {
	defer runtime.KeepAlive(d)
	return d.data().Names().LabelName(label)
}

// Notation returns the source's notation.
func (d *Dataset) Notation() Notation {
	notation, _ := d.data().Names().Notation.(Notation) // It fails only for nil.
	return notation
}

// Find is the inverse of Name. A vertex keeps its name after its last edge is removed.
func (d *Dataset) Find(name string) (v core.Vertex, known bool) {
	defer runtime.KeepAlive(d)
	return d.data().Names().Nodes.Find(name)
}

// FindLabel is the inverse of LabelName.
func (d *Dataset) FindLabel(name string) (label core.Label, known bool) {
	defer runtime.KeepAlive(d)
	return d.data().Names().Labels.Find(name)
}

// Vertex looks up a node as a user wrote it. Text that is well formed but names no
// node of the graph is not an error.
func (d *Dataset) Vertex(text string) (v core.Vertex, known bool, err error) {
	name, err := d.Notation().Node(text)
	if err != nil {
		return 0, false, err
	}
	v, known = d.Find(name)
	return v, known, d.data().Names().File.Err()
}

// Path parses a path and turns its labels into ids. A label that the graph lacks
// matches nothing, and is returned by name. A path that needs what the load left out
// fails with [ErrNotLoaded].
func (d *Dataset) Path(text string) (p core.Path, unknownLabels []string, err error) {
	resolved, err := resolveQuestion(d.data(), text)
	if err != nil {
		return core.Path{}, nil, err
	}
	if err := cmp.Or(resolved.Gaps.Check(resolved.Path.MaxHops == 1), d.data().Names().File.Err()); err != nil {
		return core.Path{}, nil, err
	}
	return resolved.Path, resolved.UnknownLabels, nil
}

func resolveQuestion(data *dataset.Data, text string) (question.Resolved, error) {
	d := (*Dataset)(data)
	parsed, err := d.Notation().Path(text)
	if err != nil {
		return question.Resolved{}, err
	}
	// By name, the labels that [Loader.Only] left out do not exist: one that is named is reported as unknown.
	return d.resolveWith(dataset.Filter{Omitted: d.omitted()}, parsed), nil
}

func (d *Dataset) resolveWith(filter dataset.Filter, parsed Path) question.Resolved {
	resolved := question.Resolved{Gaps: gapsOf(filter, parsed), Empty: question.Never}
	resolved.Path, resolved.UnknownLabels = d.Resolve(parsed)
	surely, maybe := !parsed.NonEmpty, !parsed.NonEmpty
	if parsed.Expr != nil {
		surely, maybe = parsed.Expr.emptyWalk()
	}
	if surely {
		resolved.Empty = question.Always
	} else if maybe {
		resolved.Empty = question.ByClass
	}
	parsed.Expr.each(func(e *Expr) {
		if e.Op == core.Stay && e.Test.Label == "" && !d.data().Names().HasClasses {
			resolved.Gaps.Refuse(d.noClasses())
		}
	})
	return resolved
}

// Classes returns the names of the classes that [Loader.Classes] or [Editor.Classes] has put a vertex in.
func (d *Dataset) Classes(v core.Vertex) []string {
	defer runtime.KeepAlive(d)
	return d.data().ClassesOf(v)
}

// A NamedGraph is one graph of a [Dataset] that has a name and an edge. Two are equal if they are the same graph.
type NamedGraph struct {
	dataset *Dataset
	id      uint32
}

// NamedGraphs yields all that there are. The first call to it or to NamedGraph reads all their edges.
func (d *Dataset) NamedGraphs() iter.Seq[NamedGraph] {
	return func(yield func(NamedGraph) bool) {
		for id := range uint32(d.data().Names().Graphs.Len()) {
			if g := (NamedGraph{d, id}); len(g.Vertices()) > 0 && !yield(g) {
				return
			}
		}
	}
}

// NamedGraph looks one up by the name that was given to [Loader.Quad].
func (d *Dataset) NamedGraph(name string) (g NamedGraph, known bool) {
	defer runtime.KeepAlive(d)
	id, known := d.data().Names().Graphs.Find(name)
	g = NamedGraph{d, id}
	if !known || len(g.Vertices()) == 0 {
		return NamedGraph{}, false
	}
	return g, true
}

// Name returns the graph's name.
func (g NamedGraph) Name() string {
	defer runtime.KeepAlive(g.dataset)
	return g.dataset.data().Names().GraphName(g.id)
}

// Has reports whether the graph has the edge.
func (g NamedGraph) Has(edge core.Edge) bool {
	defer runtime.KeepAlive(g.dataset)
	return g.dataset.data().Names().Quads.Has(g.id, edge)
}

// Edges returns the graph's edges, for [core.Path.Within].
func (g NamedGraph) Edges() *core.EdgeSet {
	// The set may outlive this version of the graph, so it holds only the quads, and the file that they lie in.
	quads, file, id := g.dataset.data().Names().Quads, g.dataset.data().Names().File, g.id
	return &core.EdgeSet{Key: quads.Key(id), Has: func(edge core.Edge) bool {
		defer runtime.KeepAlive(file)
		return quads.Has(id, edge)
	}}
}

// Vertices returns the ends of the graph's edges in ascending order. They must not be changed.
func (g NamedGraph) Vertices() []core.Vertex {
	defer runtime.KeepAlive(g.dataset)
	return g.dataset.data().Names().GraphVertices(g.id)
}
