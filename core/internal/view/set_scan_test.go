package view

import (
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
	"github.com/lcr-adapter/lcr-adapter/core/internal/graphtest"
	"github.com/lcr-adapter/lcr-adapter/core/internal/metering"
)

func TestLargeSetsAgreeWithNaiveSearch(t *testing.T) {
	w, swept := NewWalker(metering.New(t.Context())), 0
	all := func(uint32) bool { return true }
	for seed := range graphtest.Seeds(40) {
		random := rand.New(rand.NewPCG(seed, 5))
		edges := dag(seed, 200+random.IntN(600), 1+random.IntN(4))
		if seed%4 == 0 {
			edges = graphtest.Random(random, 400)
		}
		v := mustBuild(t, edges.Build(t), graph.Step{Forward: labelsBelow(edges.Labels, edges.Labels)}, Config{Hubs: int(seed % 3)})
		for mode, walks := range map[Mode]graphtest.Walks{{}: {Forward: all}, {Reversed: true}: {Backward: all}} {
			naive := edges.Naive(walks)
			for source := uint32(0); int(source) < edges.Vertices; source += 7 {
				var got []uint32
				count, err := w.Reach(v, mode, []uint32{source}, func(chunk []uint32) error {
					got = append(got, chunk...)
					return nil
				})
				want := slices.Sorted(maps.Keys(naive.Distances(source)))
				if slices.Sort(got); err != nil || count != len(want) || !slices.Equal(got, want) {
					t.Fatalf("seed %d, %+v from %d: got %d, %v and %v, want %v", seed, mode, source, count, err, got, want)
				}
				if count, err = w.Reach(v, mode, []uint32{source}, nil); err != nil || count != len(want) {
					t.Fatalf("seed %d, %+v from %d: counted %d, %v, want %d", seed, mode, source, count, err, len(want))
				}
				if count > 4*v.scanAfter(true) {
					swept++
				}
			}
		}
	}
	if swept < 100 {
		t.Errorf("only %d sets were large", swept)
	}
}
