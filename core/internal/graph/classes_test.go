package graph_test

import (
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
)

func TestEachVersionOfClassesKeepsItsOwnMembers(t *testing.T) {
	const vertices, classes = 20_000, 4
	random := rand.New(rand.NewPCG(1, 15))
	some := func() (list []graph.Membership) {
		for range random.IntN(40) {
			list = append(list, graph.Membership{Vertex: 311 * random.Uint32N(vertices/311), Class: random.Uint32N(1 + random.Uint32N(classes))})
		}
		return list
	}
	versions, models := []graph.Classes{nil}, []map[graph.Membership]bool{{}}
	for i := range 50 {
		add, remove, model := some(), some(), maps.Clone(models[i])
		for _, m := range remove {
			delete(model, m)
		}
		for _, m := range add {
			model[m] = true
		}
		versions, models = append(versions, versions[i].With(add, remove)), append(models, model)
	}
	for i, version := range versions {
		restored, err := graph.RestoreClasses(version.Parts(), vertices)
		if err != nil {
			t.Fatal(err)
		}
		for class := range uint32(classes + 1) {
			var want []uint32
			for v := range uint32(vertices) {
				m := graph.Membership{Vertex: v, Class: class}
				if version.Has(m) != models[i][m] {
					t.Fatalf("version %d: %v should be there: %v", i, m, models[i][m])
				} else if models[i][m] {
					want = append(want, v)
				}
			}
			if !slices.Equal(slices.Collect(restored.Members(class)), want) ||
				i > 0 && version.Shares(versions[i-1], class) && !slices.Equal(slices.Collect(versions[i-1].Members(class)), want) {
				t.Fatalf("version %d: class %d is restored wrongly, or has changed unnoticed", i, class)
			}
		}
	}
	if _, err := graph.RestoreClasses(versions[50].Parts(), vertices-1000); err == nil {
		t.Error("classes with vertices that the graph lacks were restored")
	}
}
