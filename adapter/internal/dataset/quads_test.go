package dataset

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/core"
)

func buildQuads(tb testing.TB, statements []statement, nodes int) Quads {
	q, err := newQuads(tb.Context(), [][]statement{statements}, nodes)
	if err != nil {
		tb.Fatal(err)
	}
	return q
}

func TestEachVersionOfQuadsKeepsItsOwnMembers(t *testing.T) {
	const nodes, labels, graphs = 60, 2, 3
	for seed := range uint64(4) {
		random := rand.New(rand.NewPCG(seed, 16))
		edge := func() core.Edge {
			return core.Edge{From: random.Uint32N(nodes), Label: random.Uint32N(labels), To: random.Uint32N(nodes)}
		}
		model := map[statement]bool{}
		for range 12000 {
			model[statement{edge(), 1 + random.Uint32N(graphs)}] = true
		}
		versions, models := []Quads{buildQuads(t, slices.Collect(maps.Keys(model)), nodes)}, []map[statement]bool{model}
		for range 6 {
			model = maps.Clone(model)
			removed := make([]core.Edge, random.IntN(3)*random.IntN(500))
			for i := range removed {
				removed[i] = edge()
				for graph := range uint32(graphs) {
					delete(model, statement{removed[i], graph + 1})
				}
			}
			versions, models = append(versions, versions[len(versions)-1].Without(removed)), append(models, model)
		}
		for i, version := range versions {
			var parts [][]byte
			for _, part := range version.Parts() {
				var content []byte
				for chunk := range part.Chunks {
					content = append(content, chunk...)
				}
				if parts = append(parts, content); len(content) != part.Bytes {
					t.Fatalf("seed %d, version %d: a part of %d bytes has %d", seed, i, part.Bytes, len(content))
				}
			}
			var restored Quads
			if err := restored.Restore(parts, nodes, labels, graphs); err != nil {
				t.Fatal(err)
			}
			for _, q := range []Quads{version, restored} {
				edges := map[core.Edge]bool{}
				for s := range models[0] {
					if q.Has(s.graph-1, s.Edge) != models[i][s] || (q.of(s.Edge) != nil) != models[i][s] {
						t.Fatalf("seed %d, version %d: %v should be there: %v", seed, i, s, models[i][s])
					}
					if models[i][s] {
						edges[s.Edge] = true
					}
				}
				if q.surplus != len(models[i])-len(edges) {
					t.Fatalf("seed %d, version %d: the surplus is %d", seed, i, q.surplus)
				}
			}
		}
	}
}

func chainOfQuads(tb testing.TB, count int) Quads {
	statements := make([]statement, count)
	for v := range uint32(count) {
		statements[v] = statement{core.Edge{From: v, To: v + 1}, 1}
	}
	return buildQuads(tb, statements, count+1)
}

func BenchmarkRemoveOneQuad(b *testing.B) {
	for _, count := range []int{10_000, 100_000, 500_000} {
		b.Run(fmt.Sprint(count), func(b *testing.B) {
			var q Quads
			for i := 0; b.Loop(); i++ {
				v := uint32(i % count)
				if v == 0 {
					b.StopTimer()
					q = chainOfQuads(b, count)
					b.StartTimer()
				}
				q = q.Without([]core.Edge{{From: v, To: v + 1}})
			}
		})
	}
}
