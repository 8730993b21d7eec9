package core_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/core"
)

func TestTailsFollowChanges(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	draw := func(size uint32) core.Edge {
		return core.Edge{From: random.Uint32N(size), Label: random.Uint32N(size / 2), To: random.Uint32N(2)}
	}
	var builder core.Builder
	for range 20 {
		edge := draw(8)
		builder.Add(edge.From, edge.Label, edge.To)
	}
	g, err := builder.Build(t.Context(), 8, 4)
	if err != nil {
		t.Fatal(err)
	}
	engine, err := core.NewEngine(g, core.Options{})
	if err != nil {
		t.Fatal(err)
	}
	live := core.NewLive(engine, nil)
	defer live.Close()
	for range 100 {
		g = live.Engine().Graph()
		for label := range core.Label(6) {
			var want []core.Vertex
			for v := range core.Vertex(10) {
				if g.Has(core.Edge{From: v, Label: label}) || g.Has(core.Edge{From: v, Label: label, To: 1}) {
					want = append(want, v)
				}
			}
			if got := slices.Sorted(g.Tails(label)); !slices.Equal(got, want) {
				t.Fatalf("label %d: got %v, want %v", label, got, want)
			}
		}
		if err := live.Apply(core.Changes{Vertices: 10, Labels: 5, Add: []core.Edge{draw(10)}, Remove: []core.Edge{draw(10)}}); err != nil {
			t.Fatal(err)
		}
	}
}
