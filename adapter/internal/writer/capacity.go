package writer

import (
	"fmt"

	"github.com/lcr-adapter/lcr-adapter/adapter/internal/admission"
	"github.com/lcr-adapter/lcr-adapter/adapter/internal/dataset"
	"github.com/lcr-adapter/lcr-adapter/core"
)

// A size counts names.
type size struct{ nodes, labels int }

// A capacity checks that a series of records can be applied to a graph, before any of them is logged.
type capacity struct {
	graph *core.Graph
	names *dataset.Names
	// beyond counts the names that the graph lacks but that count towards its limits. For nodes it is an upper bound.
	beyond     size
	addedEdges int
	// newLabels are those of the records that have been admitted.
	newLabels map[string]bool
}

// admit counts a record in, unless the graph could not hold it.
func (c *capacity) admit(record []byte) error {
	edges, own := 0, map[string]bool{}
	var last []byte
	err := decodeRecord(record, func(action Action, _, label, _ []byte) {
		if action != Add {
			return
		}
		if edges++; edges > 1 && string(label) == string(last) {
			return
		}
		last = label
		if _, known := c.names.Labels.Find(string(label)); !known && !c.newLabels[string(label)] {
			own[string(label)] = true
		}
	})
	if err != nil || edges == 0 {
		return err
	}
	next := size{c.beyond.nodes + 2*edges, c.beyond.labels + len(own)}
	if err := c.graph.CheckGrowth(c.names.Nodes.Len()+next.nodes, c.names.Labels.Len()+next.labels, c.addedEdges+edges); err != nil {
		return fmt.Errorf("%w: %w", admission.ErrTooLarge, err)
	}
	c.beyond, c.addedEdges = next, c.addedEdges+edges
	if c.newLabels == nil {
		c.newLabels = map[string]bool{}
	}
	for label := range own {
		c.newLabels[label] = true
	}
	return nil
}
