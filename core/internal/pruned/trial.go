package pruned

import (
	"context"
	"math/rand/v2"

	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
	"github.com/lcr-adapter/lcr-adapter/core/internal/metering"
	"github.com/lcr-adapter/lcr-adapter/core/internal/search"
)

const (
	// Doubling the build's work is worthwhile if questions then cost at most this share of what they did.
	requiredCostRatio = 0.85
	trialPairs        = 512
	randomWalkHops    = 32
)

// trial returns the mean work of a question with the landmarks so far. Every
// trial draws the same questions: label sets of several sizes, with a target
// that is either any vertex or the end of a random walk.
func (b *builder[E]) trial(ctx context.Context) (work float64, fits bool) {
	var halves [2]float64
	const searcherBytes = 12
	memory := metering.New(ctx)
	if !memory.Afford(len(halves) * searcherBytes * b.graph.Vertices) {
		return 0, false
	}
	defer memory.Allocated()
	landmarkSet := b.landmarkSet()
	metering.InParallel(ctx, len(halves), func(half int, meter *metering.Meter) {
		halves[half] = b.sample(meter, rand.New(rand.NewPCG(1, uint64(half))), landmarkSet)
	})
	return (halves[0] + halves[1]) / 2, true
}

func (b *builder[E]) sample(meter *metering.Meter, random *rand.Rand, landmarkSet dense.Bits) float64 {
	g := b.graph
	searcher := search.New(g, meter)
	rules := search.Closure(dense.NewBits(g.Labels()))
	all := uint64(1)<<b.classes - 1
	pairs := 0
	for ; pairs < trialPairs && meter.Total() < int64(smallGraph+g.Edges) && !meter.Stopped(); pairs++ {
		allowed := rules.Step.Forward
		for i := range allowed {
			a, b := random.Uint64(), random.Uint64()
			allowed[i] = [...]uint64{a & b, a, a | b, a | b | random.Uint64()}[pairs/2%4]
		}
		from, to := uint32(random.IntN(g.Vertices)), uint32(random.IntN(g.Vertices))
		if pairs%2 == 0 {
			to = randomWalk(g, random, allowed, from)
		}
		allAllowed, someAllowed := b.masks(allowed)
		verdict, work := throughLandmark(b.sides[outSide].of(from), b.sides[inSide].of(to), all&^allAllowed, all&^someAllowed, b.classes)
		if meter.Spend(work) || verdict == graph.Yes || from == to {
			continue
		}
		var blocked dense.Bits
		if verdict == graph.No {
			blocked = landmarkSet
		}
		searcher.Start(rules, from, to, blocked)
		searcher.Finish()
	}
	return float64(meter.Total()) / float64(pairs)
}

// randomWalk returns where a random walk over allowed labels ends.
func randomWalk(g *graph.Graph, random *rand.Rand, allowed dense.Bits, v uint32) uint32 {
	for range randomWalkHops {
		choices := 0
		for label, neighbours := range g.Out.Runs(v) {
			if allowed.Has(label) {
				choices++
				if random.IntN(choices) == 0 {
					v = neighbours[random.IntN(len(neighbours))]
				}
			}
		}
	}
	return v
}
