package graph

import (
	"context"
	"fmt"
	"iter"
	"math"
	"math/bits"
	"runtime"
	"slices"

	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
	"github.com/lcr-adapter/lcr-adapter/core/internal/metering"
)

const (
	// MaxSize bounds the vertices, the labels and the edges of a graph. Offsets
	// have 32 bits, and an edge takes up to two words.
	MaxSize = math.MaxInt32

	maxRunBits = 13
	chunkEdges = 1 << 16
	// From gcEdges on, a garbage collection frees the chunks before the graph is allocated.
	gcEdges = 1 << 22
)

// Builder collects edges. Its zero value is empty.
type Builder struct {
	// Chunks avoid the copying and the spare capacity of one growing array.
	full [][]Edge
	last []Edge
	// Progress, unless nil, is told how many of Build's passes over the edges are done.
	Progress func(done, total int64)
}

// buildPasses is how often Build goes through the edges on two cores, with one more for the labels.
const buildPasses = 9

// progress returns the function to call before each pass.
func (b *Builder) progress() func() {
	report, done := b.Progress, int64(0)
	return func() {
		if report != nil {
			report(done, buildPasses)
		}
		done++
	}
}

// Add records an edge.
func (b *Builder) Add(e Edge) {
	if len(b.last) == chunkEdges {
		b.full = append(b.full, b.last)
		b.last = make([]Edge, 0, chunkEdges)
	}
	b.last = append(b.last, e)
}

// Build returns the graph of the distinct edges. The builder is empty again,
// unless its edges are refused; if the context ends, it may be either.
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
	g.Out.Shift = runBits(labels)
	g.In.Shift = g.Out.Shift
	meter := metering.New(ctx)
	defer meter.Allocated()
	if !meter.Afford(8*edges + 8*vertices) {
		return nil, meter.Err()
	}
	s := &sorter{ctx: ctx, meter: meter, progress: b.progress(), keys: dense.Make[uint64](edges), ends: dense.Make[uint32](vertices), scratch: dense.Make[uint32](vertices)}
	if err := s.group([2]iter.Seq[[]Edge]{slices.Values(chunks[:len(chunks)/2]), slices.Values(chunks[len(chunks)/2:])}); err != nil {
		return nil, err
	}
	// The keys hold the edges now, so the chunks' memory can be reused.
	b.full, b.last = nil, nil
	clear(chunks)
	if edges >= gcEdges {
		runtime.GC()
	}
	err := s.encode(&g.Out)
	g.Edges = s.distinct
	if err == nil {
		err = s.group(g.Out.reversed())
	}
	if err == nil {
		err = s.encode(&g.In)
	}
	if err == nil {
		s.keys, s.ends, s.scratch = nil, nil, nil
		s.progress()
		err = g.indexLabels(meter)
	}
	if err != nil {
		return nil, err
	}
	return g, nil
}

func runBits(labels int) uint8 { return uint8(min(maxRunBits, 32-bits.Len(uint(labels)))) }

func checkEdges(edges []Edge, vertices, labels int) error {
	for _, e := range edges {
		if int(max(e.From, e.To)) >= vertices || int(e.Label) >= labels {
			return fmt.Errorf("the edge from %d to %d with label %d lies outside %d vertices and %d labels",
				e.From, e.To, e.Label, vertices, labels)
		}
	}
	return nil
}

// indexLabels counts the edges of each label and lists their tails.
func (g *Graph) indexLabels(meter *metering.Meter) error {
	// A label has no more tails than runs.
	if !meter.Afford(4 * (len(g.Out.Words) - g.Edges + g.Labels())) {
		return meter.Err()
	}
	g.Tails = dense.Collect(g.Labels(), func(tails *dense.Collector) bool {
		g.Edges = 0
		clear(g.LabelEdges)
		for v := uint32(0); int(v) < g.Vertices && !meter.Spend(1+len(g.Out.Of(v))); v++ {
			previous := uint32(math.MaxUint32)
			for label, neighbours := range g.Out.Runs(v) {
				g.Edges += len(neighbours)
				g.LabelEdges[label] += len(neighbours)
				if label != previous {
					tails.Add(label, v)
				}
				previous = label
			}
		}
		return meter.Err() == nil
	})
	g.Tails.Offsets = slices.Clip(g.Tails.Offsets) // a snapshot would keep spare capacity
	return meter.Err()
}
