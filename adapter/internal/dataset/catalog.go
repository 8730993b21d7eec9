package dataset

import (
	"fmt"

	"github.com/lcr-adapter/lcr-adapter/adapter/internal/names"
	"github.com/lcr-adapter/lcr-adapter/core"
)

// A Catalog gives ids to a source's nodes and labels, during a load and after it.
type Catalog struct {
	Names
	// Err is the first failure. It is checked at the end, so that a source's inner loop need not.
	Err error
}

// Node returns the id of the node with this name, and whether the name is new.
func (c *Catalog) Node(name []byte) (id core.Vertex, isNew bool) {
	return c.intern(&c.Nodes, name, "nodes")
}

// Label returns the id of the label with this name.
func (c *Catalog) Label(name []byte) core.Label {
	id, _ := c.intern(&c.Labels, name, "labels")
	return id
}

// Number gives a node the number by which its source knows it.
func (c *Catalog) Number(node core.Vertex, number uint64) {
	if number <= names.MaxNumber {
		c.Numbers.Bind(node, number)
	} else if c.Err == nil {
		c.Err = fmt.Errorf("the source has a node with the number %d, but the highest allowed is %d", number, uint64(names.MaxNumber))
	}
}

func (c *Catalog) intern(dictionary *names.Dictionary, name []byte, kind string) (uint32, bool) {
	id, isNew, ok := dictionary.Intern(name)
	if !ok {
		c.overflow(dictionary, kind)
	}
	return id, isNew
}

func (c *Catalog) overflow(dictionary *names.Dictionary, kind string) {
	if c.Err == nil {
		c.Err = fmt.Errorf("the source has too many %s: no more fit after %d", kind, dictionary.Len())
	}
}

// Freeze returns a copy of the names that later changes leave alone. It takes constant time.
func (c *Catalog) Freeze() Names {
	frozen := c.Names
	frozen.Numbers = c.Numbers.Freeze()
	return frozen
}
