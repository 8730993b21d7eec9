package pruned

import (
	"context"
	"math"
	"math/bits"
	"unsafe"

	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
	"github.com/lcr-adapter/lcr-adapter/core/internal/metering"
)

// Config bounds a build.
type Config struct {
	Memory    int64
	Landmarks int
	// Workers is how many cores to use, or 0 for all.
	Workers int
	// StopEarly ends the build when more landmarks no longer make sample questions cheaper.
	StopEarly bool
	Progress  func(done, total int64)
}

// Why a build ended.
const (
	Complete     = "every vertex is a landmark"
	LimitReached = "the requested number of landmarks is indexed"
	OutOfMemory  = "the memory budget is spent"
	NoBenefit    = "more landmarks would not pay"
)

// Limits on work, for each vertex and edge of the graph.
const (
	// The first landmark may take this much. Beyond it there are too many minimal
	// label sets, and the build starts again with fewer classes.
	firstLandmarkWork = 64
	// With StopEarly, the first trial of the index comes after this much work, and again at each doubling.
	trialWork = 24
	// With StopEarly, the build ends at this much work.
	maxTrialWork = 16 * trialWork
	// A trial is skipped if the rest seems to cost at most this many times the work so far.
	finishWithin = 4
	// Unless labels share a class, there is no trial before this much work in
	// all. It takes a few seconds, and may well complete the index.
	workBeforeTrials = 1 << 27
	// Graphs smaller than this get the limits of one this size.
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
	var previous string // why the attempt with more classes failed
	for classes := 64 - rankBits; index == nil && classes > 0 && ctx.Err() == nil; {
		c := classify(g, classes)
		previous = stopped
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
	case index != nil && previous == OutOfMemory:
		stopped += "; more labels would not fit in memory"
	case index != nil && previous != "":
		stopped += "; more labels would not pay"
	}
	return index, stopped, nil
}

// fixedBytes bounds all of an index but its entries: the slots, the set of landmarks, the
// classes and the smallest table.
func fixedBytes(g *graph.Graph) int64 {
	return int64(16*g.Vertices + g.Vertices/8 + 21*g.Labels() + 2*minRowBytes + 1<<maxTableBits/8 + 256)
}

func (b *builder[E]) run(ctx context.Context, config Config) (*Index, string) {
	g := b.graph
	room := config.Memory - fixedBytes(g)
	// An eighth is kept for the table. The second limit keeps positions in the arena within 32 bits.
	b.maxEntries = min(room/8*7/int64(unsafe.Sizeof(E(0))), math.MaxUint32/8)
	stopped := b.grow(ctx, config)
	b.releaseExplorers()
	if b.landmarks == 0 || ctx.Err() != nil {
		b.sides[outSide].release()
		b.sides[inSide].release()
		return nil, stopped
	}

	index := &Index{Landmarks: b.landmarks, labelClasses: b.labelClasses, LandmarkSet: b.landmarkSet()}
	packed := b.pack(ctx)
	if ctx.Err() != nil {
		return nil, stopped
	}
	entryBytes := dense.Bytes(packed[0].entries) + dense.Bytes(packed[1].entries)
	index.table = b.buildTable(ctx, &packed, 2*minRowBytes+min(room-entryBytes, max(32<<20, entryBytes/4), maxRowBytes))
	if t := &index.table; t.bits == b.classes && b.shared == nil && ctx.Err() == nil && int64(g.Vertices)<<t.bits <= min(maxCodeBytes, (room-entryBytes-t.bytes())/2) {
		t.buildCodes(metering.New(ctx))
	}
	switch packed := any(packed).(type) {
	case [2]lists[uint32]:
		index.lists32 = packed
	case [2]lists[uint64]:
		index.lists64 = packed
	}
	return index, stopped
}

func (b *builder[E]) landmarkSet() dense.Bits {
	if b.landmarks == b.graph.Vertices {
		return nil
	}
	landmarkSet := dense.NewBits(b.graph.Vertices)
	for _, v := range b.order[:b.landmarks] {
		landmarkSet.Add(v)
	}
	return landmarkSet
}

// grow adds landmarks for as long as config allows, and says why it stopped.
func (b *builder[E]) grow(ctx context.Context, config Config) string {
	size := int64(max(b.graph.Vertices+b.graph.Edges, smallGraph))
	b.maxWork = firstLandmarkWork * size
	nextTrial, costBefore := trialWork*size, math.Inf(1)
	if b.shared == nil {
		nextTrial = max(nextTrial, min(workBeforeTrials, maxTrialWork/2*size))
	}
	for b.landmarks < b.limit {
		workBefore, landmarksBefore := b.work.Load(), b.landmarks
		if !b.addBatch(ctx) {
			if b.entries.Load() > b.maxEntries {
				return OutOfMemory
			}
			return NoBenefit
		}
		config.Progress(int64(b.landmarks), int64(b.limit))
		b.maxWork = math.MaxInt64
		if !config.StopEarly {
			continue
		}
		// Later landmarks cost less, so the rest costs at most about this.
		work := b.work.Load()
		rest := float64(work-workBefore) / float64(b.landmarks-landmarksBefore) * float64(b.limit-b.landmarks)
		if work >= nextTrial && rest > finishWithin*float64(work) {
			cost := b.trial(ctx)
			if cost > requiredCostRatio*costBefore {
				return NoBenefit
			}
			nextTrial, costBefore = 2*work, cost
		}
		b.maxWork = min(2*nextTrial+firstLandmarkWork*size, maxTrialWork*size)
	}
	if b.limit < b.graph.Vertices {
		return LimitReached
	}
	return Complete
}
