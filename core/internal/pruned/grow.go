package pruned

import (
	"context"
	"math"
	"math/bits"
	"unsafe"

	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
	"github.com/lcr-adapter/lcr-adapter/core/internal/pace"
)

// Config bounds a build.
type Config struct {
	Memory    int64
	Landmarks int
	// Workers is how many cores to use, or 0 for all.
	Workers int
	// Frugal stops the build when more landmarks no longer pay.
	Frugal   bool
	Progress func(done, total int64)
}

// Why a build ended.
const (
	Complete     = "every vertex is a landmark"
	LimitReached = "the requested number of landmarks is indexed"
	OutOfMemory  = "the memory budget is spent"
	NotPaying    = "more landmarks would not pay"
)

// Allowances of work, for each vertex and edge of the graph.
const (
	// The first landmark may take this much. Beyond it the label sets are
	// exploding, and the build starts again with fewer classes.
	firstWork = 64
	// A frugal build first tries the index out at this much, and again at each doubling.
	trialWork = 24
	// It never goes beyond this.
	frugalWork = 16 * trialWork
	// It needs no trial if the rest seems to cost at most this many times the work so far.
	finishWithin = 4
	// Unless labels share a class, there is no trial before this much work in
	// all: a few seconds, which a complete index is worth.
	freeWork = 1 << 27
	// Graphs smaller than this get the allowances of one this size.
	smallGraph = 1 << 15
)

// Build returns the index and why it has no more landmarks. The index is nil
// if it has none.
func Build(ctx context.Context, g *graph.Graph, config Config) (index *Index, stopped string, err error) {
	config.Landmarks = min(config.Landmarks, g.Vertices)
	if g.Edges == 0 {
		return nil, "the graph has no edges", nil
	}
	if config.Landmarks == 0 {
		return nil, LimitReached, nil
	}
	if fixedBytes(g) >= config.Memory {
		return nil, OutOfMemory, nil
	}
	r := rankVertices(ctx, g)
	rankBits := max(1, bits.Len(uint(config.Landmarks-1)))
	var before string // why the attempt with more classes failed
	for classes := 64 - rankBits; index == nil && classes > 0 && ctx.Err() == nil; {
		c := classify(g, classes)
		before = stopped
		if rankBits+int(c.classes) <= 32 {
			index, stopped = newBuilder[uint32](ctx, g, r, c, config).run(ctx, config)
		} else {
			index, stopped = newBuilder[uint64](ctx, g, r, c, config).run(ctx, config)
		}
		classes = int(c.classes) * 2 / 3
	}
	if ctx.Err() != nil {
		return nil, "", ctx.Err()
	}
	switch {
	case index != nil && before == OutOfMemory:
		stopped += "; more labels would not fit in memory"
	case index != nil && before != "":
		stopped += "; more labels would not pay"
	}
	return index, stopped, nil
}

// fixedBytes bounds all of an index but its entries: offsets, ends, walls,
// classes and the smallest table.
func fixedBytes(g *graph.Graph) int64 {
	return int64(16*g.Vertices + g.Vertices/8 + 21*g.Labels() + 2*minRowBytes + 1<<maxTableBits/8 + 256)
}

func (b *builder[E]) run(ctx context.Context, config Config) (*Index, string) {
	g := b.graph
	room := config.Memory - fixedBytes(g)
	// An eighth is kept for the table. Arena positions have 32 bits.
	b.maxEntries = min(room/8*7/int64(unsafe.Sizeof(E(0))), math.MaxUint32/8)
	stopped := b.grow(ctx, config)
	b.releaseExplorers()
	if b.landmarks == 0 || ctx.Err() != nil {
		b.sides[outSide].release()
		b.sides[inSide].release()
		return nil, stopped
	}

	index := &Index{Landmarks: b.landmarks, classing: b.classing, Walls: b.walls()}
	packed := b.pack(ctx)
	if ctx.Err() != nil {
		return nil, stopped
	}
	entryBytes := dense.Bytes(packed[0].entries) + dense.Bytes(packed[1].entries)
	index.table = b.tabulate(ctx, &packed, 2*minRowBytes+min(room-entryBytes, max(32<<20, entryBytes/4), maxRowBytes))
	if t := &index.table; t.bits == b.classes && b.shared == nil && ctx.Err() == nil && int64(g.Vertices)<<t.bits <= min(maxCodeBytes, (room-entryBytes-t.bytes())/2) {
		t.spellOut(pace.New(ctx))
	}
	switch packed := any(packed).(type) {
	case [2]lists[uint32]:
		index.narrow = packed
	case [2]lists[uint64]:
		index.wide = packed
	}
	return index, stopped
}

func (b *builder[E]) walls() dense.Bits {
	if b.landmarks == b.graph.Vertices {
		return nil
	}
	walls := dense.NewBits(b.graph.Vertices)
	for _, v := range b.order[:b.landmarks] {
		walls.Add(v)
	}
	return walls
}

// grow adds landmarks for as long as config allows, and says why it stopped.
func (b *builder[E]) grow(ctx context.Context, config Config) string {
	size := int64(max(b.graph.Vertices+b.graph.Edges, smallGraph))
	b.maxWork = firstWork * size
	nextTrial, costBefore := trialWork*size, math.Inf(1)
	if b.shared == nil {
		nextTrial = max(nextTrial, min(freeWork, frugalWork/2*size))
	}
	for b.landmarks < b.limit {
		workBefore, landmarksBefore := b.work.Load(), b.landmarks
		if !b.addBatch() {
			if b.entries.Load() > b.maxEntries {
				return OutOfMemory
			}
			return NotPaying
		}
		config.Progress(int64(b.landmarks), int64(b.limit))
		if b.maxWork = math.MaxInt64; !config.Frugal {
			continue
		}
		// Later landmarks cost less, so the rest costs at most about this.
		work := b.work.Load()
		rest := float64(work-workBefore) / float64(b.landmarks-landmarksBefore) * float64(b.limit-b.landmarks)
		if work >= nextTrial && rest > finishWithin*float64(work) {
			cost := b.trial(ctx)
			if cost > payingShare*costBefore {
				return NotPaying
			}
			nextTrial, costBefore = 2*work, cost
		}
		b.maxWork = min(2*nextTrial+firstWork*size, frugalWork*size)
	}
	if b.limit < b.graph.Vertices {
		return LimitReached
	}
	return Complete
}
