package graph_test

import (
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
	"github.com/lcr-adapter/lcr-adapter/core/internal/graphtest"
)

func TestGraphHoldsEachEdgeOnceInBothDirections(t *testing.T) {
	for seed := range graphtest.Seeds(40) {
		random := rand.New(rand.NewPCG(seed, 5))
		edges := graphtest.Random(random, 100)
		if seed < 2 {
			// Runs that are too long for one header, with few and with very many labels.
			edges.Vertices, edges.Labels = 70_000, []int{300, 1 << 22}[seed]
			for v := range uint32(edges.Vertices) {
				edges.List = append(edges.List, graph.Edge{From: 1, Label: uint32(edges.Labels-1) - v%2, To: v})
			}
		}
		want, wantTails := map[graph.Edge]int{}, map[uint32]map[uint32]bool{}
		for _, e := range edges.List {
			if want[e] = 1; wantTails[e.Label] == nil {
				wantTails[e.Label] = map[uint32]bool{}
			}
			wantTails[e.Label][e.From] = true
		}

		g := edges.Build(t)
		for _, a := range []*graph.Adjacency{&g.Out, &g.In} {
			got := map[graph.Edge]int{}
			for v := range uint32(g.Vertices) {
				var labels []uint32
				for label, neighbours := range a.Runs(v) {
					labels = append(labels, label)
					for _, w := range neighbours {
						if a == &g.Out {
							got[graph.Edge{From: v, Label: label, To: w}]++
						} else {
							got[graph.Edge{From: w, Label: label, To: v}]++
						}
					}
				}
				if !slices.IsSorted(labels) {
					t.Fatalf("seed %d: vertex %d has labels %v", seed, v, labels)
				}
			}
			if !maps.Equal(got, want) || g.Edges != len(want) {
				t.Fatalf("seed %d: %d edges listed and %d counted, want %d", seed, len(got), g.Edges, len(want))
			}
		}
		for label, tails := range wantTails {
			if !slices.Equal(g.Tails.Of(label), slices.Sorted(maps.Keys(tails))) {
				t.Fatalf("seed %d: label %d has tails %v", seed, label, g.Tails.Of(label))
			}
		}
	}
}
