// Package view indexes the edges of one label set.
//
// A view condenses the strongly connected components of the allowed edges
// (ALC+SCC) and annotates the resulting DAG three ways: with its topological
// order, with hub bits (partial 2-hop labels, which are also FERRARI's seeds),
// and with FERRARI's exact and approximate intervals. The annotations decide
// most pairs, and prune the search of the DAG that decides the rest.
// Time and memory are linear in the allowed edges, however many labels the
// graph has.
//
// A View never changes and is safe for any number of goroutines, each with a
// Walker of its own.
package view

import (
	"context"

	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
	"github.com/lcr-adapter/lcr-adapter/core/internal/metering"
	"github.com/lcr-adapter/lcr-adapter/core/internal/stored"
)

// The two directions of the DAG.
const (
	down = 0 // along the step
	up   = 1
)

// isolated is the component of every vertex without an edge in the view.
const isolated = 0

// View is the index of one step.
//
// Components are numbered from 1 in the postorder of a depth-first search. So a
// component reaches only lower numbers, and the search's tree below it is a range.
type View struct {
	numbering // gives each vertex its component
	nodes     []node
	edges     [2]lists
	members   lists      // by component: its vertices
	cyclic    dense.Bits // the components that contain a cycle

	// hubBits holds all hubs' bits when there are more than a node has room for.
	hubBits   [][2]uint64
	intervals []interval
	// hubReach lists the vertices that the first hub reaches in each direction.
	hubReach [2][]uint32

	// Codes has the first hub as its pivot. It is nil in the view of a rare label.
	Codes graph.Codes

	// Hubs is the number of hubs that the reachability ratio chose, and Covered
	// the number of pairs of components with one of them on a path.
	Hubs    int
	Covered float64
}

// node holds what a pair test reads first, four to a cache line.
type node struct {
	hubs      [2]uint16 // the first hubs that lie in each direction
	level     [2]uint16 // the longest path in each direction, up to maxLevel
	low       uint32    // its subtree is the components from low up to its own number
	intervals uint32    // where its intervals start; they end at the next node's
}

const maxLevel = 1<<16 - 1

// Config chooses the annotations of the DAG.
type Config struct {
	// Hubs is the most hubs to consider, up to 64.
	Hubs int
	// Intervals is the global budget, as an average for each component, and
	// LocalIntervals the most that one may have. Equal values give FERRARI-L,
	// a larger local one FERRARI-G, and 0 no intervals.
	Intervals, LocalIntervals int
	// ScaleUp raises both for a small DAG, whose memory does not matter.
	ScaleUp bool
}

// Default is the configuration that the engine uses.
var Default = Config{Hubs: 64, Intervals: 3, LocalIntervals: 12, ScaleUp: true}

// Build makes the view of a step. If the context has an account, it stops where that has no room.
func Build(ctx context.Context, g *graph.Graph, step graph.Step, config Config) (*View, error) {
	meter := metering.New(ctx)
	defer meter.Allocated()
	v := new(View)
	for _, stage := range []func(){
		func() { v.condense(meter, g, step) },
		func() { v.measureLevels(meter) },
		func() { v.chooseHubs(meter, config.Hubs) },
		func() { v.assignIntervals(meter, config) },
		func() { v.buildCodes(meter) },
	} {
		stage()
		if meter.Stopped() {
			return nil, meter.Err()
		}
	}
	return v, nil
}

// Estimate returns about how much work Build takes, in the units that a search
// spends, and a lower bound on the view's size.
func Estimate(g *graph.Graph, step graph.Step) (work, bytes int64) {
	arcs := g.Arcs(step)
	if isSparse(g, arcs) {
		return int64(4096 + 32*arcs), 2 * 16
	}
	return int64(4096 + 6*arcs + 12*g.Vertices), int64(4 * g.Vertices)
}

// Vertices returns the number of vertices with an edge in the view.
func (v *View) Vertices() int { return len(v.members.Items) }

// Components returns the number of their strongly connected components.
func (v *View) Components() int { return len(v.nodes) - 2 }

// Edges returns the number of edges between components.
func (v *View) Edges() int { return len(v.edges[down].Items) }

// Intervals returns the number of intervals, not counting the tree's.
func (v *View) Intervals() int { return len(v.intervals) }

// Bytes returns the memory that the view holds.
func (v *View) Bytes() int64 {
	const structBytes = 512
	return structBytes + stored.Bytes(v.Fields)
}

// topological returns the i-th component, from 1, of an order in which each comes
// after all that lie in the given direction from it.
func (v *View) topological(direction, i int) uint32 {
	if direction == down {
		return uint32(i)
	}
	return uint32(v.Components() + 1 - i)
}

func (v *View) measureLevels(meter *metering.Meter) {
	for direction, edges := range v.edges {
		for i := 1; i <= v.Components(); i++ {
			c := v.topological(direction, i)
			if meter.Spend(1 + len(edges.Of(c))) {
				return
			}
			level := 0
			for _, next := range edges.Of(c) {
				level = max(level, int(v.nodes[next].level[direction])+1)
			}
			v.nodes[c].level[direction] = uint16(min(level, maxLevel))
		}
	}
}
