package pruned

import (
	"context"
	"math/rand/v2"

	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
	"github.com/lcr-adapter/lcr-adapter/core/internal/pace"
	"github.com/lcr-adapter/lcr-adapter/core/internal/search"
)

const (
	// Doubling the build's work pays if questions then cost at most this share of what they did.
	payingShare = 0.85
	trialPairs  = 512
	strollHops  = 32
)

// trial returns the mean work of a question with the landmarks so far. Every
// trial draws the same questions: label sets of several sizes, with a target
// that is either any vertex or the end of a random walk.
func (b *builder[E]) trial(ctx context.Context) float64 {
	var halves [2]float64
	walls := b.walls()
	inParallel(len(halves), func(half int) {
		halves[half] = b.sample(pace.New(ctx), rand.New(rand.NewPCG(1, uint64(half))), walls)
	})
	return (halves[0] + halves[1]) / 2
}

func (b *builder[E]) sample(meter *pace.Meter, random *rand.Rand, walls dense.Bits) float64 {
	g := b.graph
	searcher := search.New(g, meter)
	rules := search.Rules{Step: graph.Step{Forward: dense.NewBits(g.Labels())}, MaxHops: search.Unbounded}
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
			to = stroll(g, random, allowed, from)
		}
		sure, maybe := b.masks(allowed)
		verdict, work := bound(b.sides[outSide].of(from), b.sides[inSide].of(to), all&^sure, all&^maybe, b.classes)
		if meter.Spend(work) || verdict == graph.Yes || from == to {
			continue
		}
		if verdict == graph.No {
			searcher.Start(&rules, from, to, walls)
		} else {
			searcher.Start(&rules, from, to, nil)
		}
		searcher.Finish()
	}
	return float64(meter.Total()) / float64(pairs)
}

// stroll returns where a random walk over allowed labels ends.
func stroll(g *graph.Graph, random *rand.Rand, allowed dense.Bits, v uint32) uint32 {
	for range strollHops {
		choices := 0
		for label, neighbours := range g.Out.Runs(v) {
			if allowed.Has(label) {
				if choices++; random.IntN(choices) == 0 {
					v = neighbours[random.IntN(len(neighbours))]
				}
			}
		}
	}
	return v
}
