package generate

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
)

type edge struct{ from, label, to int }

func edgesOf(t *testing.T, s Spec) []edge {
	var text strings.Builder
	if err := Write(t.Context(), &text, s, func(int64, int64) {}); err != nil {
		t.Fatal(err)
	}
	var edges []edge
	for line := range strings.Lines(text.String()) {
		var e edge
		if _, err := fmt.Sscanf(line, "<urn:v:%d> <urn:p:%d> <urn:v:%d> .\n", &e.from, &e.label, &e.to); err != nil || e.from == e.to || max(e.from, e.to) >= s.Vertices {
			t.Fatalf("%q: %v", line, err)
		}
		edges = append(edges, e)
	}
	return edges
}

func TestModels(t *testing.T) {
	for model, want := range map[string]struct {
		edges        int
		hub, acyclic bool
	}{
		"pa": {9985, true, false}, "er": {10000, false, false}, "dag": {10000, false, true},
		"chain": {1999, false, true}, "star": {1999, true, true},
	} {
		spec := Spec{Model: model, Vertices: 2000, Degree: 5, Labels: 8, Skew: "exp", Seed: 7}
		edges := edgesOf(t, spec)
		degree, waiting, next := make([]int, 2000), make([]int, 2000), make([][]int, 2000)
		for _, e := range edges {
			degree[e.from]++
			degree[e.to]++
			waiting[e.to]++
			next[e.from] = append(next[e.from], e.to)
		}
		var sorted []int
		for v, count := range waiting {
			if count == 0 {
				sorted = append(sorted, v)
			}
		}
		for i := 0; i < len(sorted); i++ {
			for _, w := range next[sorted[i]] {
				if waiting[w]--; waiting[w] == 0 {
					sorted = append(sorted, w)
				}
			}
		}
		if len(edges) != want.edges || (slices.Max(degree) > 60) != want.hub || (len(sorted) == 2000) != want.acyclic {
			t.Errorf("%s: %d edges, largest degree %d, %d vertices in order", model, len(edges), slices.Max(degree), len(sorted))
		}
		same := edgesOf(t, spec)
		if spec.Seed++; !slices.Equal(same, edges) || slices.Equal(edgesOf(t, spec), edges) {
			t.Errorf("%s does not follow its seed", model)
		}
	}
}

func TestSkew(t *testing.T) {
	for skew, want := range map[string]float64{"exp": math.Exp(-1 / 1.7), "uniform": 1} {
		var counts [8]float64
		for _, e := range edgesOf(t, Spec{Model: "er", Vertices: 4000, Degree: 5, Labels: 8, Skew: skew}) {
			counts[e.label]++
		}
		if ratio := math.Pow(counts[4]/counts[0], 0.25); math.Abs(ratio-want) > 0.03 {
			t.Errorf("%s: counts %v", skew, counts)
		}
	}
}
