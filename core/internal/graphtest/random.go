// Package graphtest gives the core's tests their graphs, and a naive search to
// check answers against. That search shares no code with what it checks.
package graphtest

import (
	"math/rand/v2"
	"os"
	"strconv"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
)

// Edges is a graph as a plain list.
type Edges struct {
	Vertices, Labels int
	List             []graph.Edge
}

// Build returns the graph in its compact form.
func (e Edges) Build(t testing.TB) *graph.Graph {
	var b graph.Builder
	for _, edge := range e.List {
		b.Add(edge)
	}
	g, err := b.Build(t.Context(), e.Vertices, e.Labels)
	if err != nil {
		t.Fatal(err)
	}
	return g
}

// Random draws a graph of up to the given number of vertices and 1 to 300
// labels. Its shape varies from seed to seed: dense or sparse, acyclic or not,
// with hubs or long chains, and with self-loops, parallel and repeated edges.
func Random(random *rand.Rand, maxVertices int) Edges {
	labels := []int{1, 2, 3, 4, 6, 8, 11, 13, 20, 40, 64, 65, 300}
	g := Edges{Vertices: 1 + random.IntN(maxVertices), Labels: labels[random.IntN(len(labels))]}
	acyclic, hubs, local, skewed := random.IntN(4) == 0, random.IntN(3) == 0, random.IntN(4) == 0, random.IntN(2) == 0
	draw := func(n int, skew bool) uint32 {
		if skew {
			n = 1 + random.IntN(1+random.IntN(n))
		}
		return uint32(random.IntN(n))
	}
	names := random.Perm(g.Vertices)
	for range random.IntN(1 + g.Vertices*(1+random.IntN(5))) {
		from, to := draw(g.Vertices, hubs), draw(g.Vertices, hubs)
		if local {
			to = (from + draw(4, false)) % uint32(g.Vertices)
		}
		if acyclic {
			from, to = min(from, to), max(from, to)
		}
		for again := true; again; again = random.IntN(8) == 0 {
			g.List = append(g.List, graph.Edge{From: uint32(names[from]), Label: draw(g.Labels, skewed), To: uint32(names[to])})
		}
	}
	return g
}

// Uniform draws edges whose ends and labels are all equally likely.
func Uniform(seed uint64, vertices, degree, labels int) Edges {
	random := rand.New(rand.NewPCG(seed, 0))
	g := Edges{Vertices: vertices, Labels: labels}
	for range vertices * degree {
		g.List = append(g.List, graph.Edge{
			From: uint32(random.IntN(vertices)), Label: uint32(random.IntN(labels)), To: uint32(random.IntN(vertices)),
		})
	}
	return g
}

// Seeds returns how many seeds a test tries: the given number, times
// $LCR_TEST_EFFORT for a longer run. With -short it is half, but no fewer than 12 unless usual is.
func Seeds(usual uint64) uint64 {
	if testing.Short() {
		return max(usual/2, min(usual, 12))
	}
	effort, _ := strconv.ParseUint(os.Getenv("LCR_TEST_EFFORT"), 10, 32)
	return usual * max(1, effort)
}
