package summary

import (
	"math/rand/v2"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
	"github.com/lcr-adapter/lcr-adapter/core/internal/graphtest"
)

func TestSummaryNeverContradictsNaiveSearch(t *testing.T) {
	var proved, refuted, narrowed int
	for seed := range graphtest.Seeds(60) {
		random := rand.New(rand.NewPCG(seed, 6))
		edges := graphtest.Random(random, 200)
		if seed%10 == 0 {
			edges = graphtest.Uniform(seed, 400, 3, 2*maxGroups) // so that rare labels share a group
		}
		s, err := Build(t.Context(), edges.Build(t), 1<<30, func(int64, int64) {})
		if err != nil {
			t.Fatal(err)
		}
		if s == nil {
			continue
		}
		allowed, useful := dense.NewBits(edges.Labels), dense.NewBits(edges.Labels)
		for label := range uint32(edges.Labels) {
			if random.IntN(3) > 0 {
				allowed.Add(label)
			}
		}
		naive := edges.Naive(graphtest.Walks{Forward: allowed.Has})
		for range 60 {
			from, to := uint32(random.IntN(edges.Vertices)), uint32(random.IntN(edges.Vertices))
			if from == to {
				continue
			}
			_, want := naive.Distances(from)[to]
			var probe Probe
			joined := probe.Add(s, 0, from, s.Filter(allowed)) || probe.Add(s, 1, to, s.Filter(allowed))
			possible := s.RestrictLabels(useful, allowed, from, to)
			_, still := edges.Naive(graphtest.Walks{Forward: useful.Has}).Distances(from)[to]
			if joined && !want || !possible && want || still != want {
				t.Fatalf("seed %d: %d to %d is %v, but joined %v, possible %v, after narrowing %v", seed, from, to, want, joined, possible, still)
			}
			proved, refuted = proved+dense.One(joined), refuted+dense.One(!possible)
			narrowed += dense.One(possible && useful.Count() < allowed.Count())
		}
	}
	if min(proved, refuted, narrowed) < 20 {
		t.Errorf("only %d proved, %d refuted and %d narrowed", proved, refuted, narrowed)
	}
}
