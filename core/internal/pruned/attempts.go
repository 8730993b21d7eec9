package pruned

import (
	"context"
	"math/bits"
	"slices"

	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
)

// A first landmark that fails takes all the work that it may, and one with a third fewer classes is
// several times cheaper. So where there are many classes and all of them are not quick, it is
// cheaper to go up from a few, to the first failure, than to come down through every one.
const (
	manyClasses, fewClasses = 16, 8
	quickWork               = firstLandmarkWork / 8
)

// attempts finds the most classes with which a first landmark can be added.
type attempts struct {
	graph *graph.Graph
	ranking
	config Config
}

func (a attempts) rankBits() int { return max(1, bits.Len(uint(a.config.Landmarks-1))) }

// best returns the index with the most classes, why it has no more landmarks, and why more classes failed.
func (a attempts) best(ctx context.Context) (index *Index, stopped, previous string) {
	var choices []int
	for classes := min(64-a.rankBits(), len(a.graph.CommonLabels())); classes > 0; classes = classes * 2 / 3 {
		choices = append(choices, classes)
	}
	next := 0
	if choices[0] > manyClasses {
		quick := a.config
		quick.firstWork = quickWork
		index, stopped = a.build(ctx, choices[0], quick)
		if index != nil {
			return index, stopped, ""
		}
		stopped = ""
		for next = slices.IndexFunc(choices, func(classes int) bool { return classes <= fewClasses }); next > 0; next-- {
			stopped = a.probe(ctx, choices[next-1])
			if stopped != "" {
				break
			}
		}
	}
	for ; index == nil && next < len(choices) && ctx.Err() == nil; next++ {
		previous = stopped
		index, stopped = a.build(ctx, choices[next], a.config)
	}
	return index, stopped, previous
}

func (a attempts) build(ctx context.Context, classes int, config Config) (*Index, string) {
	c := classify(a.graph, classes)
	if a.rankBits()+classes <= 32 {
		return newBuilder[uint32](ctx, a.graph, a.ranking, c, config).run(ctx, config)
	}
	return newBuilder[uint64](ctx, a.graph, a.ranking, c, config).run(ctx, config)
}

// probe returns why not even one landmark can be added with so many classes, or "".
func (a attempts) probe(ctx context.Context, classes int) string {
	c, config := classify(a.graph, classes), a.config
	config.Landmarks, config.StopEarly, config.Progress = 1, false, func(int64, int64) {}
	if a.rankBits()+classes <= 32 {
		return newBuilder[uint32](ctx, a.graph, a.ranking, c, config).probe(ctx, config)
	}
	return newBuilder[uint64](ctx, a.graph, a.ranking, c, config).probe(ctx, config)
}

func (b *builder[E]) probe(ctx context.Context, config Config) string {
	stopped := b.grow(ctx, config)
	b.releaseExplorers()
	b.sides[outSide].release()
	b.sides[inSide].release()
	if b.landmarks > 0 {
		return ""
	}
	return stopped
}
