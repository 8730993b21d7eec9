package landmark

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/core/internal/graphtest"
)

// TestIndexIsWhatThePaperDefines checks its Lemmas 4.3, 5.1 and 5.2 by trying every label set.
func TestIndexIsWhatThePaperDefines(t *testing.T) {
	for seed := range graphtest.Seeds(25) {
		random := rand.New(rand.NewPCG(seed, 7))
		edges := graphtest.Uniform(seed, 30, 1+random.IntN(3), 1+random.IntN(5))
		g := edges.Build(t)
		config := Config{Extended: true, Landmarks: 1 + random.IntN(30), Entries: random.IntN(6), Memory: 1 << 30, Progress: func(string, int64, int64) {}}
		x, _, err := Build(t.Context(), g, config)
		if err != nil || x.Landmarks() != config.Landmarks {
			t.Fatalf("seed %d: %v", seed, err)
		}
		reaches := func(from, to uint32, mask Mask) bool {
			_, found := edges.Naive(graphtest.Walks{Forward: func(label uint32) bool { return x.bitOf[label]&mask != 0 }}).Distances(from)[to]
			return found
		}
		degree := func(v uint32) int { return g.Out.Degree(v) + g.In.Degree(v) }
		for v := range uint32(edges.Vertices) {
			table := x.tableOf(v)
			if table == nil {
				shortcuts := x.shortcutsOf(v)
				if len(shortcuts) > config.Entries || slices.ContainsFunc(shortcuts, func(l shortcut) bool { return x.tableOf(l.landmark) == nil || !reaches(v, l.landmark, l.mask) }) {
					t.Fatalf("seed %d: vertex %d has shortcuts %v", seed, v, shortcuts)
				}
				continue
			}
			for to := range uint32(edges.Vertices) {
				if x.tableOf(to) == nil && degree(to) > degree(v) {
					t.Fatalf("seed %d: %d is a landmark before %d", seed, v, to)
				}
				var minimal []Mask
				for mask := range Mask(1 << x.Labels()) {
					if !anyWithin(minimal, mask) && reaches(v, to, mask) {
						minimal = append(minimal, mask)
					}
				}
				if got := slices.Sorted(slices.Values(table.masksOf(to))); !slices.Equal(got, minimal) {
					t.Fatalf("seed %d: %d to %d has sets %b, want %b", seed, v, to, got, minimal)
				}
				for _, set := range table.reachableBy {
					if set.mask.size() > x.Labels()/4+1 || set.vertices.Has(to) && !anyWithin(minimal, set.mask) {
						t.Fatalf("seed %d: reachableBy of %d wrongly has %d within %b", seed, v, to, set.mask)
					}
				}
			}
		}
	}
}
