package pruned

import (
	"cmp"
	"context"
	"math"
	"runtime"
	"slices"
	"sync/atomic"
	"unsafe"

	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
	"github.com/lcr-adapter/lcr-adapter/core/internal/metering"
)

// The two sides of the index.
const (
	outSide = 0 // the landmarks that a vertex reaches
	inSide  = 1 // the landmarks that reach it
)

// builder adds landmarks in batches. The landmarks of a batch are explored at
// once, each pruned by the earlier batches only, which costs a few redundant
// entries. Batches do not depend on the number of cores, so neither does the index.
type builder[E entry] struct {
	ranking
	labelClasses
	graph     *graph.Graph
	sides     [2]*growingLists[E]
	explorers []*explorer[E]
	// adjacency holds, for each side, the edges that lead from a landmark to the vertices whose lists name it.
	adjacency [2]*graph.Adjacency
	// listed holds, for each side, the ranks that occur in its lists.
	listed [2]dense.Bits

	landmarks, limit    int // how many there are, and may be
	entries, work       atomic.Int64
	maxEntries, maxWork int64
	// short says that the memory limit has stopped the build.
	short atomic.Bool
}

// explorerMemory caps the working memory of explorers beyond the first two.
const explorerMemory = 1 << 30

// newBuilder starts as many explorers as the memory limit has room for. With none, the builder adds no landmark.
func newBuilder[E entry](ctx context.Context, g *graph.Graph, r ranking, c labelClasses, config Config) *builder[E] {
	limit, n := config.Landmarks, g.Vertices
	b := &builder[E]{ranking: r, labelClasses: c, graph: g, limit: limit, maxWork: math.MaxInt64}
	b.adjacency = [2]*graph.Adjacency{outSide: &g.In, inSide: &g.Out}
	// Spare capacity costs nothing until it is used, but a memory limit counts it.
	spare := 2
	if config.Frugal {
		spare = 1
	}
	meter := metering.New(ctx)
	defer meter.Allocated()
	arena := spare * spare * firstBlock / 2 * (n + 1)
	if !meter.Afford(2 * (n*int(unsafe.Sizeof(span{})) + arena*b.entryBytes())) {
		return b
	}
	metering.InParallel(ctx, 2, func(side int, _ *metering.Meter) {
		b.sides[side], b.listed[side] = newGrowingLists[E](r.rank, arena), dense.NewBits(limit)
	})
	explorerBytes := (spare*n+candidatesAtOnce)*int(unsafe.Sizeof(cell[E]{})) + 4*limit + 4*n
	workers := min(cmp.Or(config.Workers, runtime.GOMAXPROCS(0)), 2+explorerMemory/(32*n+1))
	// Each further explorer must leave several times its size for the entries.
	for len(b.explorers) < workers && meter.Afford(explorerBytes*min(1+3*len(b.explorers), 4)) {
		b.explorers = append(b.explorers, &explorer[E]{
			builder: b, meter: metering.New(ctx),
			cells: dense.Make[cell[E]](spare*n + candidatesAtOnce)[:n], touched: make([]uint32, 0, n), firstOwn: make([]uint32, limit),
		})
	}
	return b
}

func (b *builder[E]) entryBytes() int { return int(unsafe.Sizeof(E(0))) }

// addBatch adds the next landmarks. If the budget, the memory or the context ends
// inside the batch, it adds none of them and reports false.
func (b *builder[E]) addBatch(ctx context.Context) bool {
	first := b.landmarks
	size := min(1+first/8, 1<<14, b.limit-first)
	// A task is one landmark on one side. An explorer's array moves as it grows, so a result is a range in it.
	results := make([]struct{ worker, start, end int }, 2*size)
	// A worker takes so many tasks at a time.
	tasksAtOnce := int64(min(1+size/64, prefetchBatch))
	var next atomic.Int64
	var failed atomic.Bool
	// Each landmark may get an entry for itself on both sides.
	b.entries.Add(int64(2 * size))
	metering.InParallel(ctx, min(len(b.explorers), len(results)), func(worker int, _ *metering.Meter) {
		x := b.explorers[worker]
		x.found, x.countedFound = x.found[:0], 0
		for {
			end := next.Add(tasksAtOnce)
			x.prefetchLandmarks(b.order[first:][min(int(end-tasksAtOnce)/2, size):min(int(end)/2, size)])
			for task := end - tasksAtOnce; task < min(end, int64(len(results))); task++ {
				start := len(x.found)
				if !x.explore(uint32(first)+uint32(task/2), int(task%2)) {
					if x.meter.Err() != nil {
						b.short.Store(true)
					}
					failed.Store(true)
					return
				}
				results[task].worker, results[task].start, results[task].end = worker, start, len(x.found)
			}
			if !x.checkBudget() || x.meter.Spend(int(tasksAtOnce)) {
				failed.Store(true)
			}
			if failed.Load() || end >= int64(len(results)) {
				return
			}
		}
	})
	if failed.Load() {
		return false
	}
	metering.InParallel(ctx, 2, func(side int, meter *metering.Meter) {
		// Most landmarks find only a few entries, which are gathered to be added together.
		var buffer [4 * prefetchBatch]state[E]
		entries := buffer[:0]
		for i := range size {
			result, rank := results[2*i+side], first+i
			found := b.explorers[result.worker].found[result.start:result.end]
			if len(found) > 0 {
				b.listed[side].Add(uint32(rank))
			}
			for _, s := range found {
				entries = append(entries, state[E]{s.vertex, E(rank)<<b.classes | s.mask})
				if len(entries) == len(buffer) {
					b.sides[side].addAll(meter, entries)
					entries = entries[:0]
				}
			}
			dense.Release(slices.Clip(found))
		}
		b.sides[side].addAll(meter, entries)
		if meter.Err() != nil {
			b.short.Store(true)
		}
	})
	if b.short.Load() {
		for _, lists := range b.sides {
			lists.dropFrom(E(first) << b.classes)
		}
		return false
	}
	b.landmarks += size
	return true
}

// pack returns the finished lists. A landmark gets an entry for itself only
// where the other side could match it, and where the pivot table needs it.
func (b *builder[E]) pack(ctx context.Context) (packed [2]lists[E]) {
	metering.InParallel(ctx, 2, func(side int, meter *metering.Meter) {
		packed[side] = b.sides[side].pack(meter, func(v uint32) (E, bool) {
			rank := b.rank[v]
			return E(rank) << b.classes, int(rank) < b.landmarks && (rank < pivotCandidates || b.listed[1-side].Has(rank))
		})
	})
	return packed
}

func (b *builder[E]) releaseExplorers() {
	for _, x := range b.explorers {
		dense.Release(x.cells)
		dense.Release(x.found)
	}
	b.explorers = nil
}
