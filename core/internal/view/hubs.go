package view

import (
	"slices"

	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
	"github.com/lcr-adapter/lcr-adapter/core/internal/metering"
)

const (
	// nodeHubs is how many hubs a node has room for. They are always filled,
	// since a hub that joins few pairs still serves as a seed.
	nodeHubs = 16
	// ratioSlack is how much of the reachability ratio fewer hubs may give up.
	ratioSlack = 0.01
	// ratioSamples is how many sources estimate the size of the closure.
	ratioSamples = 256
)

// chooseHubs marks which hubs each component reaches and is reached by. It keeps the
// fewest hubs whose reachability ratio is within ratioSlack of the best.
func (v *View) chooseHubs(meter *metering.Meter, limit int) {
	hubs := v.rankHubs(meter, limit)
	// A component has two words of marks, a word in the sample of the closure, and a place in a queue that grows.
	if len(hubs) == 0 || !meter.Afford(34*v.Components()) {
		return
	}
	marks := v.markHubs(meter, hubs)
	covered := v.countCovered(meter, hubs, marks, int64(16*(v.Components()+v.Edges()))+1<<16)
	if meter.Err() != nil {
		return
	}
	best := covered[len(covered)-1]
	slack := ratioSlack * best
	if len(covered) > nodeHubs && covered[nodeHubs-1] < best-slack {
		// Only now does the closure's size matter: it may be far larger than what any hubs cover.
		slack = ratioSlack * max(best, v.reachablePairs(meter, ratioSamples))
	}
	v.Hubs = 1 + slices.IndexFunc(covered, func(pairs float64) bool { return pairs >= best-slack })
	v.Covered = covered[v.Hubs-1]
	if v.Hubs > nodeHubs {
		v.hubBits = marks
	}

	for c, both := range marks {
		v.nodes[c].hubs = [2]uint16{uint16(both[down]), uint16(both[up])}
	}
	for direction := range v.hubReach {
		count := 0
		for c, both := range marks {
			count += len(v.members.Of(uint32(c))) * int(both[1-direction]&1)
		}
		if !meter.Afford(4 * count) {
			return
		}
		vertices := dense.Make[uint32](count)[:0]
		for c, both := range marks {
			if both[1-direction]&1 != 0 {
				vertices = append(vertices, v.members.Of(uint32(c))...)
			}
		}
		v.hubReach[direction] = vertices
	}
}

// rankHubs returns the components with the highest (in-degree+1)·(out-degree+1).
func (v *View) rankHubs(meter *metering.Meter, limit int) []uint32 {
	// The low bits break ties evenly, so that the hubs of a chain are spread along it.
	score := func(c uint32) float64 {
		return float64(len(v.edges[down].Of(c))+1)*float64(len(v.edges[up].Of(c))+1) + float64(dense.Mix(c))/(1<<32)
	}
	var hubs []uint32
	for c := uint32(1); int(c) <= v.Components() && !meter.Spend(1); c++ {
		if len(v.edges[down].Of(c))+len(v.edges[up].Of(c)) > 0 {
			hubs = dense.KeepBest(hubs, limit, c, score)
		}
	}
	return hubs
}

// markHubs returns, for each component, the hubs that lie in each direction.
func (v *View) markHubs(meter *metering.Meter, hubs []uint32) [][2]uint64 {
	marks := dense.Make[[2]uint64](v.Components() + 1)
	for i, hub := range hubs {
		marks[hub] = [2]uint64{1 << i, 1 << i}
	}
	for direction, edges := range v.edges {
		for i := 1; i <= v.Components(); i++ {
			c := v.topological(direction, i)
			if meter.Spend(1 + len(edges.Of(c))) {
				return marks
			}
			for _, next := range edges.Of(c) {
				marks[c][direction] |= marks[next][direction]
			}
		}
	}
	return marks
}

// buildCodes fills Codes.
func (v *View) buildCodes(meter *metering.Meter) {
	if v.keys != nil || v.Hubs == 0 || !meter.Afford(len(v.numbers)) {
		return
	}
	v.Codes = dense.Make[uint8](len(v.numbers))
	for vertex, c := range v.numbers {
		n := &v.nodes[c]
		reaches, reached := int(n.hubs[down]&1), int(n.hubs[up]&1)
		v.Codes[vertex] = graph.Code(reaches, 1-reaches, reached, 1-reached, dense.One(n.level[up] == 0 && !v.cyclic.Has(c)))
	}
}
