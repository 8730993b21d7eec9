package search

import (
	"testing"

	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
	"github.com/lcr-adapter/lcr-adapter/core/internal/graphtest"
	"github.com/lcr-adapter/lcr-adapter/core/internal/metering"
)

// An engine's landmarks are replaced when there is room for more, and its readers live on.
func TestAnotherBlockedSetReplacesTheLast(t *testing.T) {
	g := graphtest.Edges{Vertices: 4, Labels: 1, List: []graph.Edge{{From: 0, To: 1}, {From: 1, To: 2}}}.Build(t)
	s := New(g, metering.New(t.Context()))
	for _, blocked := range []uint32{1, 3, 1} {
		s.Start(Closure(dense.Bits{1}), 0, 2, dense.Bits{1 << blocked})
		if got := s.Finish(); got != (blocked == 3) {
			t.Errorf("with %d blocked: %v", blocked, got)
		}
	}
}
