package adapter_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/adapter"
)

func TestEdgesCountsDistinctQuadsAndTheGraphTheirUnion(t *testing.T) {
	const nodes = 150
	for _, graphs := range []int{1, 3} {
		quads, triples := map[[4]int]bool{}, map[[3]int]bool{}
		random := rand.New(rand.NewPCG(7, 7))
		dataset, err := adapter.Load(t.Context(), sourceFunc(func(_ context.Context, into *adapter.Loader) error {
			for range 150_000 {
				quad := [4]int{random.IntN(nodes), random.IntN(3), random.IntN(nodes), random.IntN(graphs)}
				quads[quad], triples[[3]int(quad[:3])] = true, true
				from, _ := into.Node(fmt.Append(nil, quad[0]))
				to, _ := into.Node(fmt.Append(nil, quad[2]))
				if label := into.Label(fmt.Append(nil, quad[1])); quad[3] == 0 {
					into.Edge(from, label, to)
				} else {
					into.Quad(from, label, to, fmt.Append(nil, "graph", quad[3]))
				}
			}
			return nil
		}), adapter.LoadOptions{})
		must(t, err)
		if graph := dataset.Graph(); dataset.Edges() != len(quads) || graph.Edges() != len(triples) || graph.Vertices() != nodes {
			t.Errorf("%d graphs: got %d quads, %d edges and %d nodes; want %d, %d and %d",
				graphs, dataset.Edges(), graph.Edges(), graph.Vertices(), len(quads), len(triples), nodes)
		}
	}
}
