package adapter

import (
	"slices"

	"github.com/lcr-adapter/lcr-adapter/adapter/internal/names"
	"github.com/lcr-adapter/lcr-adapter/core"
)

// A Dataset is a loaded graph with the names of its nodes and labels. It never
// changes, and is safe for many goroutines.
type Dataset struct {
	graph         *core.Graph
	nodes, labels names.Dictionary
	numbers       names.Numbers
	graphs        names.Dictionary
	quads         quads
	notation      Notation
	edges         int
}

// Graph returns the union of the source's graphs, over ids.
func (d *Dataset) Graph() *core.Graph { return d.graph }

// Edges returns the number of distinct triples or quads. It exceeds the graph's
// own count when an edge stands in several named graphs.
func (d *Dataset) Edges() int { return d.edges }

// Graphs returns the names of the graphs that have the edge, with "" for the default graph.
func (d *Dataset) Graphs(edge core.Edge) []string {
	if !d.graph.Has(edge) {
		return nil
	}
	members := d.quads.of(edge)
	graphs := make([]string, max(1, len(members)))
	for i, m := range members {
		if m.graph != defaultGraph {
			graphs[i] = d.graphs.Name(m.graph - 1)
		}
	}
	return graphs
}

// Name returns the name of a vertex.
func (d *Dataset) Name(v core.Vertex) string { return d.nodes.Name(v) }

// LabelName returns the name of a label.
func (d *Dataset) LabelName(label core.Label) string { return d.labels.Name(label) }

// Notation returns the source's notation.
func (d *Dataset) Notation() Notation { return d.notation }

// Find is the inverse of Name. A vertex keeps its name after its last edge is removed.
func (d *Dataset) Find(name string) (v core.Vertex, known bool) { return d.nodes.Find(name) }

// FindLabel is the inverse of LabelName.
func (d *Dataset) FindLabel(name string) (label core.Label, known bool) { return d.labels.Find(name) }

// Vertex looks up a node as a user wrote it. Text that is well formed but names no
// node of the graph is not an error.
func (d *Dataset) Vertex(text string) (v core.Vertex, known bool, err error) {
	name, err := d.notation.Node(text)
	if err != nil {
		return 0, false, err
	}
	v, known = d.nodes.Find(name)
	return v, known, nil
}

// Path parses a path and turns its labels into ids. A label that the graph lacks
// matches nothing, and is returned by name.
func (d *Dataset) Path(text string) (p core.Path, unknownLabels []string, err error) {
	parsed, err := d.notation.Path(text)
	if err != nil {
		return core.Path{}, nil, err
	}
	p, unknownLabels = d.resolve(parsed)
	return p, unknownLabels, nil
}

func (d *Dataset) resolve(parsed Path) (p core.Path, unknownLabels []string) {
	resolve := func(set LabelSet) core.LabelSet {
		resolved := core.LabelSet{Except: set.Except}
		for _, name := range set.Labels {
			if label, known := d.labels.Find(name); known {
				resolved.Labels = append(resolved.Labels, label)
			} else {
				unknownLabels = append(unknownLabels, name)
			}
		}
		return resolved
	}
	p = core.Path{
		Forward:  resolve(parsed.Forward),
		Backward: resolve(parsed.Backward),
		NonEmpty: parsed.NonEmpty,
		MaxHops:  parsed.MaxHops,
	}
	slices.Sort(unknownLabels)
	return p, slices.Compact(unknownLabels)
}
