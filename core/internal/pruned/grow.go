package pruned

import (
	"cmp"
	"context"
	"math"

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
	// Frugal allocates no more than is needed, which saves address space and not pages. It is for a memory limit.
	Frugal   bool
	Progress func(done, total int64)

	// firstWork, unless 0, replaces firstLandmarkWork.
	firstWork int64
}

// Why a build ended.
const (
	Complete     = "every vertex is a landmark"
	LimitReached = "the requested number of landmarks is indexed"
	OutOfMemory  = "the memory budget is spent"
	OverLimit    = "the memory limit leaves no room for more"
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
	config.Progress(0, int64(config.Landmarks))
	meter := metering.New(ctx)
	if !meter.Afford(8 * g.Vertices) {
		return nil, OverLimit, ctx.Err()
	}
	r := rankVertices(ctx, g)
	meter.Allocated()
	index, stopped, previous := attempts{g, r, config}.best(ctx)
	if ctx.Err() != nil {
		return nil, "", ctx.Err()
	}
	switch {
	case index != nil && previous == OverLimit && stopped != OverLimit:
		stopped += "; " + OverLimit + " labels"
	case index != nil && previous == OverLimit:
	case index != nil && previous == OutOfMemory:
		stopped += "; more labels would not fit in memory"
	case index != nil && previous != "":
		stopped += "; more labels would not pay"
	}
	return index, stopped, nil
}

const tableWorkingFactor = 4

// fixedBytes bounds all of an index but its entries: the slots, the set of landmarks, the
// classes and the smallest table.
func fixedBytes(g *graph.Graph) int64 {
	return int64(16*g.Vertices + g.Vertices/8 + 21*g.Labels() + 2*minRowBytes + 1<<maxTableBits/8 + 256)
}

func (b *builder[E]) run(ctx context.Context, config Config) (*Index, string) {
	g := b.graph
	room := config.Memory - fixedBytes(g)
	stopped := b.grow(ctx, config)
	b.releaseExplorers()
	meter := metering.New(ctx)
	defer meter.Allocated()
	if b.landmarks > 0 && !meter.Afford(16*g.Vertices+b.entryBytes()*(b.sides[outSide].entries()+b.sides[inSide].entries()+2*b.landmarks)) {
		b.landmarks, stopped = 0, OverLimit
	}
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
	rowBytes := min(room-entryBytes, max(32<<20, entryBytes/4), maxRowBytes)
	// While a table is built, its columns are held several times over.
	for meter.Allocated(); rowBytes > 0 && !meter.Afford(tableWorkingFactor*int(rowBytes)); rowBytes /= 4 {
		meter.Bind(ctx)
	}
	index.table = b.buildTable(ctx, &packed, 2*minRowBytes+rowBytes)
	t := &index.table
	codeBytes := int64(g.Vertices) << t.bits
	if t.bits == b.classes && b.shared == nil && ctx.Err() == nil && codeBytes <= min(maxCodeBytes, (room-entryBytes-t.bytes())/2) && meter.Afford(int(codeBytes)) {
		t.buildCodes(meter)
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
	if len(b.explorers) == 0 {
		return OverLimit
	}
	// An eighth is kept for the table. The second limit keeps positions in the arena within 32 bits.
	b.maxEntries = min((config.Memory-fixedBytes(b.graph))/8*7/int64(b.entryBytes()), math.MaxUint32/8)
	size := int64(max(b.graph.Vertices+b.graph.Edges, smallGraph))
	b.maxWork = cmp.Or(config.firstWork, firstLandmarkWork) * size
	nextTrial, costBefore := trialWork*size, math.Inf(1)
	if b.shared == nil {
		nextTrial = max(nextTrial, min(workBeforeTrials, maxTrialWork/2*size))
	}
	for b.landmarks < b.limit {
		workBefore, landmarksBefore := b.work.Load(), b.landmarks
		if !b.addBatch(ctx) {
			if b.short.Load() {
				return OverLimit
			}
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
			cost, fits := b.trial(ctx)
			if !fits {
				return OverLimit
			}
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
