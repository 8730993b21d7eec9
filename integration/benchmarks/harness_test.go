package main

import (
	"slices"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/integration/internal/sidecartest"
)

func TestMain(m *testing.M) { sidecartest.Main(m) }

// The sections take too long for a test, so this runs their parts on small graphs.
func TestMeasurementsOfSmallGraphs(t *testing.T) {
	h := &harness{ctx: t.Context(), folder: t.TempDir(), binary: sidecartest.Binary(t)}
	graph := generated("pa", 2000, 5, 8)
	positive := func(what string, err error, figures ...float64) {
		t.Helper()
		if err != nil || slices.Min(figures) <= 0 {
			t.Fatalf("%s: %v, %v", what, figures, err)
		}
	}

	runs, err := h.compare([]input{graph}, "--index", "search,pruned", "--draw", "20")
	if err != nil || len(runs) != 1 || len(runs[0].Results) != 2 {
		t.Fatalf("compare: %+v, %v", runs, err)
	}
	positive("compare", nil, runs[0].Results[0].TrueNs, runs[0].Results[1].IndexBytes)

	for _, d := range []input{graph, {triples: 5000}, {triples: 5000, turtle: true}} {
		cost, err := h.measureSnapshot(d, "search", 2)
		positive(d.String(), err, cost.seconds, cost.peakBytes, cost.bytes, cost.answerSeconds)
	}

	file, err := h.graphFile(graph)
	if err != nil {
		t.Fatal(err)
	}
	f, err := h.measureFootprint(file, "auto")
	positive("footprint", err, f.snapshot.bytes, float64(f.status.Edges))
	if err := h.measureRebuild(&f); err != nil {
		t.Error(err)
	}
}
