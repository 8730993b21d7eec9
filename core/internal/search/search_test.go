package search

import (
	"math"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
	"github.com/lcr-adapter/lcr-adapter/core/internal/graphtest"
	"github.com/lcr-adapter/lcr-adapter/core/internal/metering"
)

func TestMarksAndBlocksSurviveRunningOutOfStamps(t *testing.T) {
	const n = 40
	edges := graphtest.Uniform(1, n+2, 2, 1)
	blocked := dense.NewBits(n + 2)
	blocked.Add(n)
	blocked.Add(n + 1)
	all := func(uint32) bool { return true }
	var open, avoiding [n]map[uint32]int
	for from := range uint32(n) {
		open[from] = edges.Naive(graphtest.Walks{Forward: all}).Distances(from)
		avoiding[from] = edges.Naive(graphtest.Walks{Forward: all, Avoid: []uint32{n, n + 1}}).Distances(from)
	}
	s, rules := New(edges.Build(t), metering.New(t.Context())), Closure(dense.Bits{1})
	for i := range uint32(math.MaxUint16) {
		from, to := i%n, i/n%n
		if from == to {
			continue
		}
		_, want := open[from][to]
		_, wantAround := avoiding[from][to]
		got := s.Reachable(rules, from, to)
		s.Start(rules, from, to, blocked)
		if around := s.Finish(); got != want || around != wantAround {
			t.Fatalf("search %d, from %d to %d: %v and %v around the blocked", i, from, to, got, around)
		}
	}
}
