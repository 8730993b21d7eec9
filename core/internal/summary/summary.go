// Package summary sketches a graph label by label, in space that is linear
// however many labels there are. It serves the label sets that are too many
// for landmarks to cover and too rare for a view.
//
// Routes prove a pair connected: each vertex keeps a few small label sets that
// lead to or from some of 32 hubs, as the non-landmarks of LI+ do. The graph of
// edge groups proves a pair apart, or at least rules out labels: it says which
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
	"github.com/lcr-adapter/lcr-adapter/core/internal/pace"
)

// Summary is indexed by side throughout: 0 for out-edges, 1 for in-edges.
type Summary struct {
	ports  [2]ports
	routes [2]routes
	hubs   []uint32
	// common holds the label that each byte of a route stands for.
	common []uint32
	// follows holds, for each group, the groups that can come next on that side.
	follows [2][]groupSet
	// labelOf holds each group's label. That of the rare labels' shared group is anyLabel.
	labelOf []uint32
	rare    dense.Bits
}

// ports has one element for each vertex and each label on its edges.
type ports struct {
	offsets []uint32
	labels  []uint32
	groups  []uint16
}

const portBytes, routeBytes = 4 + 2, 8

// Build returns the summary, or nil if it would take more than memory or the
// graph has no hubs.
func Build(ctx context.Context, g *graph.Graph, memory int64) (*Summary, error) {
	runs := len(g.Out.Words) + len(g.In.Words) - 2*g.Edges
	memory -= int64(portBytes*runs+16*g.Vertices+g.Labels()/8) + fixedBytes
	if memory < 0 {
		return nil, nil
	}
	b := builder{Summary: new(Summary), graph: g, meter: pace.New(ctx), adjacency: [2]*graph.Adjacency{&g.Out, &g.In}}
	b.routeRoom = int(min(memory/2/routeBytes, math.MaxInt32))
	for _, stage := range []func(){b.listPorts, b.chooseHubs, b.findRoutes, b.groupEdges, b.linkGroups} {
		if stage(); b.meter.Stopped() {
			return nil, b.meter.Err()
		}
		if b.hubs != nil && !b.central(g) {
			return nil, nil
		}
	}
	return b.Summary, nil
}

// central reports whether the hubs have edges enough for short routes to find them.
func (s *Summary) central(g *graph.Graph) bool {
	beside := 0
	for _, hub := range s.hubs {
		beside += g.Out.Degree(hub) + g.In.Degree(hub)
	}
	return 16*beside >= g.Vertices
}

// fixedBytes bounds what does not grow with the graph.
const fixedBytes = maxGroups*(2*maxGroups/8+4) + 2048

// Bytes returns the memory that the summary holds.
func (s *Summary) Bytes() int64 {
	total := dense.Bytes(s.hubs) + dense.Bytes(s.common) + dense.Bytes(s.labelOf) + dense.Bytes(s.rare)
	for side, p := range s.ports {
		total += dense.Bytes(p.offsets) + dense.Bytes(p.labels) + dense.Bytes(s.routes[side].offsets) + dense.Bytes(s.routes[side].all) +
			dense.Bytes(p.groups) + dense.Bytes(s.follows[side])
	}
	return total
}

type builder struct {
	*Summary
	graph     *graph.Graph
	adjacency [2]*graph.Adjacency
	meter     *pace.Meter
	routeRoom int // for each side
	// starts holds, for each port, where its first run is in the adjacency's words.
	starts [2][]uint32
}

func (b *builder) listPorts() {
	for side, a := range b.adjacency {
		runs := len(a.Words) - b.graph.Edges
		p := ports{offsets: dense.Make[uint32](b.graph.Vertices + 1), labels: dense.Make[uint32](runs)[:0]}
		starts := make([]uint32, 0, runs)
		for v := range uint32(b.graph.Vertices) {
			at := a.Offsets[v]
			if b.meter.Spend(1 + len(a.Of(v))) {
				return
			}
			for label, neighbours := range a.Runs(v) {
				if at == a.Offsets[v] || label != p.labels[len(p.labels)-1] {
					p.labels, starts = append(p.labels, label), append(starts, at)
				}
				at += uint32(1 + len(neighbours))
			}
			p.offsets[v+1] = uint32(len(p.labels))
		}
		p.groups = dense.Make[uint16](len(p.labels))
		b.ports[side], b.starts[side] = p, starts
	}
}

// eachNeighbour calls visit for every edge of a port of v.
func (b *builder) eachNeighbour(side int, v, port uint32, visit func(neighbour uint32)) {
	a := b.adjacency[side]
	for words := a.Words[b.starts[side][port]:a.Offsets[v+1]]; len(words) > 0; {
		label, neighbours, rest := a.Split(words)
		if label != b.ports[side].labels[port] || b.meter.Spend(4*len(neighbours)) {
			return
		}
		for _, w := range neighbours {
			visit(w)
		}
		words = rest
	}
}

func (p *ports) of(v uint32) []uint32 { return p.labels[p.offsets[v]:p.offsets[v+1]] }

// find returns the port of v with a label that it is known to have.
func (p *ports) find(v, label uint32) uint32 {
	at, _ := slices.BinarySearch(p.of(v), label)
	return p.offsets[v] + uint32(at)
}
