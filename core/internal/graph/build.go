package graph

import (
	"context"
	"fmt"
	"math"
	"math/bits"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
	"github.com/lcr-adapter/lcr-adapter/core/internal/pace"
)

const (
	// MaxSize bounds the vertices, the labels and the edges of a graph. Offsets
	// have 32 bits, and an edge takes up to two words.
	MaxSize = math.MaxInt32

	maxRunBits = 13
	chunkEdges = 1 << 16
)

// Builder collects edges. Its zero value is empty.
type Builder struct {
	// Chunks spare the copying and the slack of one growing array.
	full [][]Edge
	last []Edge
}

// Add records an edge.
func (b *Builder) Add(e Edge) {
	if len(b.last) == chunkEdges {
		b.full = append(b.full, b.last)
		b.last = make([]Edge, 0, chunkEdges)
	}
	b.last = append(b.last, e)
}

// Build returns the graph of the distinct edges. On success the builder is empty again.
func (b *Builder) Build(ctx context.Context, vertices, labels int) (*Graph, error) {
	chunks := append(slices.Clip(b.full), b.last)
	edges := len(b.full)*chunkEdges + len(b.last)
	if min(vertices, labels) < 0 || max(vertices, labels, edges) > MaxSize {
		return nil, fmt.Errorf("build graph: %d vertices, %d labels and %d edges: each must be between 0 and %d",
			vertices, labels, edges, MaxSize)
	}
	for _, chunk := range chunks {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if err := checkEdges(chunk, vertices, labels); err != nil {
			return nil, fmt.Errorf("build graph: %w", err)
		}
	}

	g := &Graph{Vertices: vertices, LabelEdges: make([]int, labels)}
	g.Out.Shift = uint8(min(maxRunBits, 32-bits.Len(uint(labels))))
	g.In.Shift = g.Out.Shift
	var group errgroup.Group
	for _, a := range []*Adjacency{&g.Out, &g.In} {
		group.Go(func() error {
			meter := pace.New(ctx)
			keys, ends := groupByVertex(meter, chunks, vertices, edges, a == &g.In)
			if meter.Err() == nil {
				a.encode(meter, keys, ends)
			}
			return meter.Err()
		})
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	if err := g.indexLabels(pace.New(ctx)); err != nil {
		return nil, err
	}
	*b = Builder{}
	return g, nil
}

func checkEdges(edges []Edge, vertices, labels int) error {
	for _, e := range edges {
		if int(max(e.From, e.To)) >= vertices || int(e.Label) >= labels {
			return fmt.Errorf("the edge from %d to %d with label %d lies outside %d vertices and %d labels",
				e.From, e.To, e.Label, vertices, labels)
		}
	}
	return nil
}

// groupByVertex counting-sorts the edges by tail, or by head if inward. A key
// is label<<32 | neighbour, and the keys of v end at ends[v].
func groupByVertex(meter *pace.Meter, chunks [][]Edge, vertices, edges int, inward bool) (keys []uint64, ends []uint32) {
	orient := func(e Edge) (vertex, neighbour uint32) {
		if inward {
			return e.To, e.From
		}
		return e.From, e.To
	}
	ends = dense.Make[uint32](vertices + 1)
	for _, chunk := range chunks {
		if meter.Spend(len(chunk)) {
			return nil, nil
		}
		for _, e := range chunk {
			vertex, _ := orient(e)
			ends[vertex+1]++
		}
	}
	for v := range vertices {
		ends[v+1] += ends[v]
	}
	keys = dense.Make[uint64](edges)
	for _, chunk := range chunks {
		if meter.Spend(len(chunk)) {
			return nil, nil
		}
		for _, e := range chunk {
			vertex, neighbour := orient(e)
			keys[ends[vertex]] = uint64(e.Label)<<32 | uint64(neighbour)
			ends[vertex]++
		}
	}
	return keys, ends[:vertices]
}

// encode sorts each vertex's keys, drops repeats and writes the runs.
func (a *Adjacency) encode(meter *pace.Meter, keys []uint64, ends []uint32) {
	// run returns how many keys at the front of own go under one header.
	run := func(own []uint64) int {
		count := 1
		for count < min(len(own), 1<<a.Shift) && own[count]>>32 == own[0]>>32 {
			count++
		}
		return count
	}
	a.Offsets = dense.Make[uint32](len(ends) + 1)
	var start, kept uint32
	for v, end := range ends {
		own := keys[start:end]
		if meter.Spend(1 + len(own)) {
			return
		}
		slices.Sort(own)
		own = slices.Compact(own)
		words := len(own)
		for rest := own; len(rest) > 0; rest = rest[run(rest):] {
			words++
		}
		kept += uint32(copy(keys[kept:], own))
		start, ends[v] = end, kept
		a.Offsets[v+1] = a.Offsets[v] + uint32(words)
	}

	a.Words = dense.Make[uint32](int(a.Offsets[len(ends)]) + Slack)[:0]
	start = 0
	for _, end := range ends {
		for own := keys[start:end]; len(own) > 0; {
			count := run(own)
			if meter.Spend(count) {
				return
			}
			a.Words = append(a.Words, uint32(own[0]>>32)<<a.Shift|uint32(count-1))
			for _, key := range own[:count] {
				a.Words = append(a.Words, uint32(key))
			}
			own = own[count:]
		}
		start = end
	}
}

// indexLabels counts the edges of each label and lists their tails.
func (g *Graph) indexLabels(meter *pace.Meter) error {
	visit := func(each func(v, label uint32, edges int, first bool)) {
		for v := uint32(0); int(v) < g.Vertices && !meter.Spend(1+len(g.Out.Of(v))); v++ {
			previous := uint32(math.MaxUint32)
			for label, neighbours := range g.Out.Runs(v) {
				each(v, label, len(neighbours), label != previous)
				previous = label
			}
		}
	}
	g.tailOffsets = make([]uint32, g.Labels()+1)
	visit(func(_, label uint32, edges int, first bool) {
		g.Edges += edges
		g.LabelEdges[label] += edges
		g.tailOffsets[label+1] += uint32(dense.One(first))
	})
	if meter.Err() != nil {
		return meter.Err()
	}
	for label := range g.Labels() {
		g.tailOffsets[label+1] += g.tailOffsets[label]
	}
	g.tails = make([]uint32, g.tailOffsets[g.Labels()])
	next := slices.Clone(g.tailOffsets)
	visit(func(v, label uint32, _ int, first bool) {
		if first {
			g.tails[next[label]] = v
			next[label]++
		}
	})
	return meter.Err()
}
