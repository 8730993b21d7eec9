package question

import (
	"fmt"
	"slices"

	"github.com/lcr-adapter/lcr-adapter/adapter/internal/dataset"
	"github.com/lcr-adapter/lcr-adapter/adapter/internal/names"
	"github.com/lcr-adapter/lcr-adapter/core"
)

// A Naming translates between a caller's names for nodes and the vertices of one
// dataset. It is safe for many goroutines.
type Naming[Name comparable] struct {
	data *dataset.Data
	find func(Name, *Warnings) (node[Name], error)
	// findAll is faster, and gives [names.Missing] for whatever find must look at.
	findAll func([]Name, []core.Vertex)
	name    func(core.Vertex) Name
	nameAll func([]Name, []core.Vertex)
	// hasLiteral reports whether any of the names is a literal's.
	hasLiteral func([]Name) bool
}

// A node is what a caller names, whether or not the graph has it.
type node[Name comparable] struct {
	name   Name
	vertex core.Vertex
	known  bool
	// literal is false for a number.
	literal bool
}

// byText names nodes in the source's notation.
func byText(data *dataset.Data) Naming[string] {
	all := data.Names()
	find := func(text string, warnings *Warnings) (node[string], error) {
		name, err := all.Notation.Node(text)
		if err != nil {
			return node[string]{}, dataset.Invalid(fmt.Sprintf("node %.200q", text), err)
		}
		vertex, known := all.Nodes.Find(name)
		if !known {
			warnings.addUnknownNode(name)
		}
		return node[string]{name, vertex, known, dataset.IsLiteral(name)}, nil
	}
	hasLiteral := func(list []string) bool { return slices.ContainsFunc(list, dataset.IsLiteral) }
	return Naming[string]{data, find, all.Nodes.FindAll, all.Name, all.NameAll, hasLiteral}
}

// ByNumber names nodes by their source's numbers.
func ByNumber(data *dataset.Data) Naming[uint64] {
	numbers := &data.Names().Numbers
	find := func(number uint64, _ *Warnings) (node[uint64], error) {
		vertex, known := numbers.ID(number)
		return node[uint64]{number, vertex, known, false}, nil
	}
	findAll := func(wanted []uint64, vertices []core.Vertex) {
		for i, number := range wanted {
			vertices[i] = names.Missing
			if vertex, known := numbers.ID(number); known {
				vertices[i] = vertex
			}
		}
	}
	return Naming[uint64]{data, find, findAll, numbers.Number, each(numbers.Number), func([]uint64) bool { return false }}
}

// each returns a function that converts every item of a list.
func each[From, To any](convert func(From) To) func([]To, []From) {
	return func(into []To, items []From) {
		for i, item := range items {
			into[i] = convert(item)
		}
	}
}

// Warnings names what a question mentioned and the graph lacks.
type Warnings struct {
	UnknownNodes     []string
	MoreUnknownNodes bool
	UnknownLabels    []string
}

// listedUnknownNodes keeps a batch of a million misspelt names from producing a million warnings.
const listedUnknownNodes = 20

// Merge adds other's warnings to w, keeping each name once.
func (w *Warnings) Merge(other Warnings) {
	for _, name := range other.UnknownNodes {
		w.addUnknownNode(name)
	}
	w.MoreUnknownNodes = w.MoreUnknownNodes || other.MoreUnknownNodes
	if len(other.UnknownLabels) > 0 {
		w.UnknownLabels = append(w.UnknownLabels, other.UnknownLabels...)
		slices.Sort(w.UnknownLabels)
		w.UnknownLabels = slices.Compact(w.UnknownLabels)
	}
}

func (w *Warnings) addUnknownNode(name string) {
	switch {
	case w.MoreUnknownNodes, slices.Contains(w.UnknownNodes, name):
	case len(w.UnknownNodes) < listedUnknownNodes:
		w.UnknownNodes = append(w.UnknownNodes, name)
	default:
		w.MoreUnknownNodes = true
	}
}
