package core_test

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/core"
	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
	"github.com/lcr-adapter/lcr-adapter/core/internal/graphtest"
)

func TestRenumberedGraphsAgreeWithNaiveSearch(t *testing.T) {
	for seed := range graphtest.Seeds(28) {
		random := rand.New(rand.NewPCG(seed, 6))
		edges := graphtest.Random(random, 40)
		l := live(t, built(t, graphOf(t, edges), core.Options{Index: indexes[seed%7]}))
		for range 4 {
			var changes core.Changes
			changes, edges = change(random, edges, seed)
			must(0, l.Apply(changes))
		}
		keep := graph.Edge{From: random.Uint32N(uint32(edges.Vertices)), Label: random.Uint32N(uint32(edges.Labels))}
		var wantVertices, wantLabels []uint32
		for _, e := range append(slices.Clone(edges.List), keep) {
			wantVertices, wantLabels = append(wantVertices, e.From, e.To), append(wantLabels, e.Label)
		}
		next, vertices, labels, err := l.Engine().Renumber(t.Context(), []core.Edge{core.Edge(keep)})
		must(0, err)
		t.Cleanup(next.Close)
		if !slices.Equal(vertices, slices.Compact(slices.Sorted(slices.Values(wantVertices)))) ||
			!slices.Equal(labels, slices.Compact(slices.Sorted(slices.Values(wantLabels)))) {
			t.Fatalf("seed %d: it kept the vertices %v and the labels %v", seed, vertices, labels)
		}
		renumbered := graphtest.Edges{Vertices: len(vertices), Labels: len(labels)}
		place := func(list []uint32, id uint32) uint32 { return uint32(slices.Index(list, id)) }
		for _, e := range edges.List {
			renumbered.List = append(renumbered.List, graph.Edge{From: place(vertices, e.From), Label: place(labels, e.Label), To: place(vertices, e.To)})
		}
		for range 4 {
			if err := errors.Join(newExam(random, renumbered).sit(t, next), newExam(random, edges).sit(t, l.Engine())); err != nil {
				t.Fatalf("seed %d: %v", seed, err)
			}
		}
	}
}

func TestRenumberStopsWithItsContext(t *testing.T) {
	engine := built(t, graphOf(t, graphtest.Uniform(1, 20_000, 3, 2)), core.Options{Index: core.Search})
	if next, _, _, err := engine.Renumber(graphtest.CancelAfter(1), nil); next != nil || !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, %v", next, err)
	}
}
