package core

import (
	"context"
	"fmt"
	"iter"
	"runtime"
	"unsafe"

	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
)

// Vertex is a number from 0 to Graph.Vertices()-1.
type Vertex = uint32

// Label is a number from 0 to Graph.Labels()-1.
type Label = uint32

// Edge is a labelled, directed edge.
type Edge struct {
	From  Vertex
	Label Label
	To    Vertex
}

// asEdges converts between slices of the exported and the internal Edge, without a copy.
func asEdges[To, From ~struct{ From, Label, To uint32 }](edges []From) []To {
	return unsafe.Slice((*To)(unsafe.Pointer(unsafe.SliceData(edges))), len(edges))
}

// Class is a number below 2²⁰. A class is a set of vertices that a [Test] can ask about.
type Class = uint32

// A Membership says that a vertex is in a class.
type Membership struct {
	Vertex Vertex
	Class  Class
}

// classified returns the graph's classes with a change.
func classified(g *graph.Graph, add, remove []Membership) (graph.Classes, error) {
	var lists [2][]graph.Membership
	for i, list := range [...][]Membership{add, remove} {
		for _, m := range list {
			if i == 0 && (int(m.Vertex) >= g.Vertices || m.Class >= graph.MaxClasses) {
				return nil, fmt.Errorf("vertex %d in class %d lies outside %d vertices and %d classes", m.Vertex, m.Class, g.Vertices, graph.MaxClasses)
			}
			lists[i] = append(lists[i], graph.Membership(m))
		}
	}
	return g.Classes.With(lists[0], lists[1]), nil
}

// Pair is a source and a target.
type Pair struct{ From, To Vertex }

// Builder collects the edges of a graph. Its zero value is ready for use by
// one goroutine.
type Builder struct {
	edges   graph.Builder
	members []Membership
}

// OnProgress sets a function that Build tells how far it has come.
func (b *Builder) OnProgress(report func(done, total int64)) { b.edges.Progress = report }

// Add records an edge. Adding it again changes nothing.
func (b *Builder) Add(from Vertex, label Label, to Vertex) {
	b.edges.Add(graph.Edge{From: from, Label: label, To: to})
}

// Classify puts a vertex in a class.
func (b *Builder) Classify(m Membership) { b.members = append(b.members, m) }

// Build returns the graph and leaves the builder empty. It fails if an edge
// lies outside the given numbers of vertices and labels, or if there are more
// than 2³¹-1 vertices, labels or edges. If the context ends, the edges may be gone too,
// and so if it has an account of package memory that finds no room.
func (b *Builder) Build(ctx context.Context, vertices, labels int) (*Graph, error) {
	g, err := b.edges.Build(ctx, vertices, labels)
	if err == nil {
		g.Classes, err = classified(g, b.members, nil)
		b.members = nil
	}
	if err != nil {
		return nil, err
	}
	return &Graph{g}, nil
}

// Graph is an edge-labelled directed graph that never changes.
type Graph struct{ arrays *graph.Graph }

// Vertices returns the number of vertices.
func (g *Graph) Vertices() int { return g.arrays.Vertices }

// Edges returns the number of distinct edges.
func (g *Graph) Edges() int { return g.arrays.Edges }

// Has reports whether the graph has the edge.
func (g *Graph) Has(edge Edge) bool {
	defer runtime.KeepAlive(g.arrays)
	return g.arrays.Has(graph.Edge(edge))
}

// InClass reports whether a vertex is in a class.
func (g *Graph) InClass(m Membership) bool { return g.arrays.Classes.Has(graph.Membership(m)) }

// Out yields the heads of a vertex's edges, in runs that each have one label. Labels come
// in ascending order, and one may have several runs. A run must not be changed, and
// is valid only while the Graph is reachable: see [Section.Owner].
func (g *Graph) Out(v Vertex) iter.Seq2[Label, []Vertex] { return g.arrays.Out.Runs(v) }

// In is Out for the tails of the edges that end at a vertex.
func (g *Graph) In(v Vertex) iter.Seq2[Label, []Vertex] { return g.arrays.In.Runs(v) }

// Tails yields once each vertex at which an edge with the label starts. It takes time in
// proportion to their number, or to that of all vertices while the label has changes in an overlay.
func (g *Graph) Tails(label Label) iter.Seq[Vertex] { return g.arrays.CurrentTails(label) }

// Labels returns the number of labels.
func (g *Graph) Labels() int { return g.arrays.Labels() }

// LabelEdges returns the number of edges with the label.
func (g *Graph) LabelEdges(label Label) int {
	if int(label) >= g.Labels() {
		return 0
	}
	return g.arrays.LabelEdges[label]
}

// CheckGrowth returns why a [Live] could not bring the graph to so many vertices and labels while
// it adds so many edges, or nil. Vertices and edges can reach 2³¹-1. Labels can reach 524,288,
// or in a graph that was built with at least as many, the next power of two.
func (g *Graph) CheckGrowth(vertices, labels, addedEdges int) error {
	return g.arrays.CheckGrowth(vertices, labels, addedEdges)
}

// Bytes returns the memory that the graph holds.
func (g *Graph) Bytes() int64 { return g.arrays.Bytes() }
