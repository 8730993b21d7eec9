package view

import (
	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
	"github.com/lcr-adapter/lcr-adapter/core/internal/metering"
	"github.com/lcr-adapter/lcr-adapter/core/internal/scc"
)

// condense finds the components, their members and the edges between them.
func (v *View) condense(meter *metering.Meter, g *graph.Graph, step graph.Step) {
	arcCount := g.Arcs(step)
	// A slot has a number, an offset, a mark of the search, and in a hash table a key.
	if !meter.Afford(4*arcCount + (13+4*dense.One(isSparse(g, arcCount)))*slotsFor(g, arcCount)) {
		return
	}
	v.numbering = newNumbering(g, arcCount)
	arcs := v.gatherArcs(meter, g, step)
	if meter.Err() != nil {
		return
	}
	dag := scc.Condense(meter, arcs, v.numbers, false)
	if !meter.Afford(16 * len(dag.Lows)) {
		return
	}
	v.members, v.edges, v.cyclic = dag.Members, dag.Edges, dag.Cyclic
	v.nodes = dense.Make[node](len(dag.Lows) + 1)
	for c, low := range dag.Lows {
		v.nodes[c].low = low
	}
	for i, slot := range v.members.Items {
		v.members.Items[i] = v.vertexAt(slot)
	}
}
