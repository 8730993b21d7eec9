package search

import (
	"math"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
	"github.com/lcr-adapter/lcr-adapter/core/internal/graphtest"
	"github.com/lcr-adapter/lcr-adapter/core/internal/pace"
)

func TestMarksAndWallsSurviveRunningOutOfStamps(t *testing.T) {
	const n = 40
	edges := graphtest.Uniform(1, n+2, 2, 1)
	walls := dense.NewBits(n + 2)
	walls.Add(n)
	walls.Add(n + 1)
	all := func(uint32) bool { return true }
	var open, walled [n]map[uint32]int
	for from := range uint32(n) {
		open[from] = edges.Naive(graphtest.Walks{Forward: all}).Distances(from)
		walled[from] = edges.Naive(graphtest.Walks{Forward: all, Avoid: []uint32{n, n + 1}}).Distances(from)
	}
	s, rules := New(edges.Build(t), pace.New(t.Context())), &Rules{Step: graph.Step{Forward: dense.Bits{1}}, MaxHops: Unbounded}
	for i := range uint32(math.MaxUint16) {
		from, to := i%n, i/n%n
		if from == to {
			continue
		}
		_, want := open[from][to]
		_, wantAround := walled[from][to]
		got := s.Reachable(rules, from, to)
		s.Start(rules, from, to, walls)
		if around := s.Finish(); got != want || around != wantAround {
			t.Fatalf("search %d, from %d to %d: %v and %v around the walls", i, from, to, got, around)
		}
	}
}
