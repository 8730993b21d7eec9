package adapter_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/adapter"
)

func TestFindNodesPutsTheNamedOneFirstAndLeavesOutThoseWithoutEdges(t *testing.T) {
	service := startReady(t, graphOf("joanna a anne, ann b bob, hannah a bob"), adapter.Options{Writable: true})
	mustChange(t, service, "", "hannah a bob")
	for limit, want := range map[int]string{3: "[ann joanna anne] false", 2: "[ann joanna] true"} {
		nodes, summary, err := service.FindNodes(t.Context(), "ANN", limit)
		if got := fmt.Sprint(nodes, summary.Truncated); err != nil || got != want {
			t.Errorf("got %s, %v; want %s", got, err, want)
		}
	}
}

func TestANeighbourhoodIsTheNearestPartOfItsSet(t *testing.T) {
	for seed := range uint64(200) {
		random := rand.New(rand.NewPCG(seed, 4))
		graph := edgeSet{"n0 a n1": true}
		for range 10 {
			graph = graph.after(adapter.Change{Add: randomChange(random, "n", 12).Add})
		}
		limit, hops := 1+random.IntN(12), random.IntN(5)
		service := startReady(t, graphOf(graph.String()), adapter.Options{})
		near, _, err := service.Neighbourhood(t.Context(), adapter.Query{Path: "aB*", MaxHops: &hops}, adapter.Set{Nodes: []string{"N0"}}, limit)
		must(t, err)
		service.Close()

		drawn := edgeSet{}
		for _, edge := range near.Edges {
			text := edge.From + " " + edge.Label + " " + edge.To
			if !graph[text] || drawn[text] || !slices.Contains(near.Nodes, edge.From) || !slices.Contains(near.Nodes, edge.To) {
				t.Fatalf("seed %d: the edge %s in %+v", seed, text, near)
			}
			drawn[text] = true
		}
		var want, got []int
		for _, distance := range graph.distances("n0", "aB") {
			if distance <= hops {
				want = append(want, distance)
			}
		}
		for _, node := range near.Nodes {
			got = append(got, drawn.distances("n0", "aB")[node])
		}
		if slices.Sort(want); !slices.Equal(got, want[:min(limit, len(want))]) || near.Count != len(want) || near.Truncated != (len(want) > limit) {
			t.Fatalf("seed %d: %+v has the distances %v, want the first %d of %v", seed, near, got, limit, want)
		}
	}
}
