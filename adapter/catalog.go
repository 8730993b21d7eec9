package adapter

import (
	"fmt"

	"github.com/lcr-adapter/lcr-adapter/adapter/internal/names"
	"github.com/lcr-adapter/lcr-adapter/core"
)

// A catalog gives ids to a source's nodes and labels, during a load and after it.
type catalog struct {
	nodes, labels names.Dictionary
	numbers       names.Numbers
	// These are the named graphs and their edges, to which only a load adds.
	graphs names.Dictionary
	quads  quads
	// err is kept for the end, so that a source's inner loop has no error to check.
	err error
}

// Node returns the id of the node with this name, and whether the name is new.
func (c *catalog) Node(name []byte) (id core.Vertex, isNew bool) {
	return c.intern(&c.nodes, name, "nodes")
}

// Label returns the id of the label with this name.
func (c *catalog) Label(name []byte) core.Label {
	id, _ := c.intern(&c.labels, name, "labels")
	return id
}

// Number gives a node the number by which its source knows it, for [Service.ByNumber].
// A node that had this number before loses it.
func (c *catalog) Number(node core.Vertex, number uint64) {
	if number <= names.MaxNumber {
		c.numbers.Bind(node, number)
	} else if c.err == nil {
		c.err = fmt.Errorf("the source has a node with the number %d, but the highest allowed is %d", number, uint64(names.MaxNumber))
	}
}

func (c *catalog) intern(dictionary *names.Dictionary, name []byte, kind string) (uint32, bool) {
	id, isNew, ok := dictionary.Intern(name)
	if !ok {
		c.overflow(dictionary, kind)
	}
	return id, isNew
}

func (c *catalog) overflow(dictionary *names.Dictionary, kind string) {
	if c.err == nil {
		c.err = fmt.Errorf("the source has too many %s: no more fit after %d", kind, dictionary.Len())
	}
}

// dataset joins the names as they are now to a graph.
func (c *catalog) dataset(graph *core.Graph, notation Notation, edges int) *Dataset {
	return &Dataset{
		graph: graph, nodes: c.nodes, labels: c.labels, numbers: c.numbers.Freeze(), graphs: c.graphs, quads: c.quads,
		notation: notation, edges: edges + c.quads.surplus,
	}
}
