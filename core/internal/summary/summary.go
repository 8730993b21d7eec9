// Package summary describes a graph approximately, in space that is linear
// however many labels there are. It serves the label sets that are too many
// for landmarks to cover and too rare for a view.
//
// Routes prove a pair connected: each vertex keeps a few small label sets that
// lead to or from some of 32 hubs, as the non-landmarks of LI+ do. The graph of
// edge groups proves a pair unconnected, or at least rules out labels: it says which
// kinds of edge ever follow one another.
//
// A Summary never changes and is safe for any number of goroutines.
package summary

import (
	"context"
	"math"
	"slices"

	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
	"github.com/lcr-adapter/lcr-adapter/core/internal/metering"
	"github.com/lcr-adapter/lcr-adapter/core/internal/stored"
)

// Summary is indexed by side throughout: 0 for out-edges, 1 for in-edges.
type Summary struct {
	ports  [2]ports
	routes [2]dense.Lists[route] // by vertex, the shortest first
	hubs   []uint32
	// common holds the label that each byte of a route stands for.
	common []uint32
	// follows holds, for each group, the groups that can come next on that side.
	follows [2][]groupSet
	// labelOf holds each group's label. That of the rare labels' shared group is anyLabel.
	labelOf []uint32
	rare    dense.Bits // the labels of that group
}

// A port is a vertex together with one label on its edges. Ports are numbered by their place in Items.
type ports struct {
	dense.Lists[uint32]          // by vertex: the labels
	groups              []uint16 // by port: the group of its edges
}

// steps is the total of a build's progress: the ports, the rounds of routes on each side, and the groups.
const steps = 2 + 2*routeHops

const portBytes, routeBytes = 4 + 2, 8

// Build returns the summary, or nil if it would take more than memory or the
// graph has no hubs.
func Build(ctx context.Context, g *graph.Graph, memory int64, progress func(done, total int64)) (*Summary, error) {
	runs := len(g.Out.Words) + len(g.In.Words) - 2*g.Edges
	memory -= int64(portBytes*runs+16*g.Vertices+g.Labels()/8) + fixedBytes
	if memory < 0 {
		return nil, nil
	}
	b := builder{Summary: new(Summary), graph: g, progress: progress, meter: metering.New(ctx), adjacency: [2]*graph.Adjacency{&g.Out, &g.In}}
	defer b.meter.Allocated()
	progress(0, steps)
	b.maxRoutes = int(min(memory/2/routeBytes, math.MaxInt32))
	for _, stage := range []func(){b.listPorts, b.chooseHubs, b.findRoutes, b.groupEdges, b.linkGroups} {
		stage()
		if b.meter.Stopped() {
			return nil, b.meter.Err()
		}
		if b.hubs != nil && !b.hasLargeHubs(g) {
			return nil, nil
		}
	}
	return b.Summary, nil
}

// hasLargeHubs reports whether the hubs have so many edges that short routes can find them.
func (s *Summary) hasLargeHubs(g *graph.Graph) bool {
	edges := 0
	for _, hub := range s.hubs {
		edges += g.Out.Degree(hub) + g.In.Degree(hub)
	}
	return 16*edges >= g.Vertices
}

// fixedBytes bounds what does not grow with the graph.
const fixedBytes = maxGroups*(2*maxGroups/8+4) + 2048

// Bytes returns the memory that the summary holds.
func (s *Summary) Bytes() int64 { return stored.Bytes(s.Fields) }

type builder struct {
	*Summary
	graph     *graph.Graph
	adjacency [2]*graph.Adjacency
	meter     *metering.Meter
	progress  func(done, total int64)
	maxRoutes int // for each side
	// starts holds, for each port, where its first run is in the adjacency's words.
	starts [2][]uint32
}

func (b *builder) listPorts() {
	for side, a := range b.adjacency {
		runs := len(a.Words) - b.graph.Edges
		if !b.meter.Afford((portBytes+4)*runs + 4*b.graph.Vertices) {
			return
		}
		p := ports{Lists: dense.Lists[uint32]{Offsets: dense.Make[uint32](b.graph.Vertices + 1), Items: dense.Make[uint32](runs)[:0]}}
		starts := make([]uint32, 0, runs)
		for v := range uint32(b.graph.Vertices) {
			at := a.Offsets[v]
			if b.meter.Spend(1 + len(a.Of(v))) {
				return
			}
			for label, neighbours := range a.Runs(v) {
				if at == a.Offsets[v] || label != p.Items[len(p.Items)-1] {
					p.Items, starts = append(p.Items, label), append(starts, at)
				}
				at += uint32(1 + len(neighbours))
			}
			p.Offsets[v+1] = uint32(len(p.Items))
		}
		p.groups = dense.Make[uint16](len(p.Items))
		b.ports[side], b.starts[side] = p, starts
	}
}

// eachNeighbour calls visit for every edge of a port of v.
func (b *builder) eachNeighbour(side int, v, port uint32, visit func(neighbour uint32)) {
	a := b.adjacency[side]
	for words := a.Words[b.starts[side][port]:a.Offsets[v+1]]; len(words) > 0; {
		label, neighbours, rest := a.Split(words)
		if label != b.ports[side].Items[port] || b.meter.Spend(4*len(neighbours)) {
			return
		}
		for _, w := range neighbours {
			visit(w)
		}
		words = rest
	}
}

// find returns the port of v with a label that it is known to have.
func (p *ports) find(v, label uint32) uint32 {
	at, _ := slices.BinarySearch(p.Of(v), label)
	return p.Offsets[v] + uint32(at)
}
