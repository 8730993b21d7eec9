// Package graph stores an edge-labelled directed graph in flat arrays. A Graph
// never changes, so any number of goroutines may read it.
package graph

import (
	"cmp"
	"iter"
	"runtime"
	"slices"

	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
)

// Edge is one labelled edge.
type Edge struct{ From, Label, To uint32 }

// Adjacency lists the neighbours of every vertex in one direction. The words
// of a vertex are runs, sorted by label:
//
//	+------------------------+-----------+-----+-----------+
//	| label<<Shift | count-1 | neighbour | ... | neighbour |
//	+------------------------+-----------+-----+-----------+
//
// A search skips a whole run with one test, and finds labels and
// neighbours in the same cache line. A label with more neighbours than a header
// can count has several runs, which also bounds the work between two checks for
// cancellation.
//
// Words has at least Slack spare capacity, so that a short run can be copied
// as a block of fixed size.
type Adjacency struct {
	Offsets []uint32 // the words of v are Words[Offsets[v]:Offsets[v+1]]
	Words   []uint32
	Shift   uint8
	// Patch is nil in a flat graph. Current and Runs apply it, and Of does not.
	Patch *Patch
}

// Slack is the spare capacity of Adjacency.Words.
const Slack = 4

// Of returns the words of v in a flat graph.
func (a *Adjacency) Of(v uint32) []uint32 { return a.Words[a.Offsets[v]:a.Offsets[v+1]] }

// Split takes the first run off words.
func (a *Adjacency) Split(words []uint32) (label uint32, neighbours, rest []uint32) {
	shift := a.Shift & 31
	end := 2 + int(words[0]&(1<<shift-1))
	return words[0] >> shift, words[1:end], words[end:]
}

// Runs yields the label and neighbours of each run of v.
func (a *Adjacency) Runs(v uint32) iter.Seq2[uint32, []uint32] {
	return func(yield func(uint32, []uint32) bool) {
		for words := a.Current(v); len(words) > 0; {
			label, neighbours, rest := a.Split(words)
			if !yield(label, neighbours) {
				break
			}
			words = rest
		}
		runtime.KeepAlive(a) // and with it the Graph that it is part of
	}
}

// Degree returns the number of edges of v.
func (a *Adjacency) Degree(v uint32) int {
	degree := 0
	for _, neighbours := range a.Runs(v) {
		degree += len(neighbours)
	}
	return degree
}

func (a *Adjacency) hasLabel(v, label uint32) bool {
	for found := range a.Runs(v) {
		if found >= label {
			return found == label
		}
	}
	return false
}

// Graph is a set of edges over the vertices 0 to Vertices-1.
type Graph struct {
	Out, In  Adjacency
	Vertices int
	Edges    int
	// LabelEdges counts the edges of each label.
	LabelEdges []int
	// Tails lists, for each label of a flat graph, the vertices at which its edges start.
	Tails dense.Lists[uint32]
	// Classes sorts vertices into classes. No edge stands for that, so no label set or count sees it.
	Classes Classes
	// Overlay is nil in a flat graph: one that has not been patched.
	Overlay *Overlay
	// Saved is what the engine has restored beside the graph, or nil.
	Saved any
	// Owner keeps restored arrays valid while it is reachable. A patched graph holds it through
	// its overlay. A slice of an array does not, so whoever reads one must keep the Graph alive.
	Owner any
}

// Labels returns the number of labels.
func (g *Graph) Labels() int { return len(g.LabelEdges) }

// CurrentTails yields the Tails of a label in a graph that may be patched.
func (g *Graph) CurrentTails(label uint32) iter.Seq[uint32] {
	return func(yield func(uint32) bool) {
		defer runtime.KeepAlive(g)
		switch {
		case int(label) >= g.Labels() || g.LabelEdges[label] == 0:
		case g.Overlay == nil || g.Overlay.ByLabel[label] == Difference{}:
			slices.Values(g.base().Tails.Of(label))(yield)
		default:
			for v := range uint32(g.Vertices) {
				if g.Out.hasLabel(v, label) && !yield(v) {
					return
				}
			}
		}
	}
}

// base returns the flat graph that g began as.
func (g *Graph) base() *Graph {
	if g.Overlay == nil {
		return g
	}
	return g.Overlay.base
}

// CommonLabels returns the labels that have edges, those with most edges first.
func (g *Graph) CommonLabels() []uint32 {
	var labels []uint32
	for label, edges := range g.LabelEdges {
		if edges > 0 {
			labels = append(labels, uint32(label))
		}
	}
	slices.SortStableFunc(labels, func(a, b uint32) int { return cmp.Compare(g.LabelEdges[b], g.LabelEdges[a]) })
	return labels
}

// Bytes returns the memory that the graph holds, not counting its patches.
func (g *Graph) Bytes() int64 {
	classes := g.Classes.Bytes()
	g = g.base()
	return classes + dense.Bytes(g.Out.Offsets) + dense.Bytes(g.Out.Words) +
		dense.Bytes(g.In.Offsets) + dense.Bytes(g.In.Words) +
		dense.Bytes(g.LabelEdges) + dense.Bytes(g.Tails.Items) + dense.Bytes(g.Tails.Offsets)
}

// Step says which edges one hop may use. A set with no member is nil.
type Step struct {
	Forward  dense.Bits // labels followed along their edges
	Backward dense.Bits // labels followed against them
}

// Reverse returns the step that undoes s.
func (s Step) Reverse() Step { return Step{Forward: s.Backward, Backward: s.Forward} }

// Uses reports whether the step follows a label of its graph in either direction.
func (s Step) Uses(label uint32) bool {
	return s.Forward != nil && s.Forward.Has(label) || s.Backward != nil && s.Backward.Has(label)
}

// Key returns a string that only equal steps of the same graph share.
func (s Step) Key() string {
	words := append(make(dense.Bits, 0, 1+len(s.Forward)+len(s.Backward)), uint64(len(s.Forward)))
	words = append(words, s.Forward...)
	words = append(words, s.Backward...)
	return string(dense.Memory(words))
}

// Arcs returns how many ways there are to take the step in g.
func (g *Graph) Arcs(s Step) int {
	arcs := 0
	for _, set := range []dense.Bits{s.Forward, s.Backward} {
		for label := range set.All() {
			arcs += g.LabelEdges[label]
		}
	}
	return arcs
}
