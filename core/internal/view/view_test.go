package view

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
	"github.com/lcr-adapter/lcr-adapter/core/internal/graphtest"
	"github.com/lcr-adapter/lcr-adapter/core/internal/metering"
)

func labelsBelow(count, labels int) dense.Bits {
	set := dense.NewBits(labels)
	for label := range uint32(min(count, labels)) {
		set.Add(label)
	}
	return set
}

func mustBuild(t testing.TB, g *graph.Graph, step graph.Step, config Config) *View {
	v, err := Build(t.Context(), g, step, config)
	if err != nil {
		t.Fatal(err)
	}
	return v
}

// dag draws uniform edges, each of which leads to the higher of its two vertices.
func dag(seed uint64, vertices, degree int) graphtest.Edges {
	e := graphtest.Uniform(seed, vertices, degree, 1)
	for i, edge := range e.List {
		e.List[i].From, e.List[i].To = min(edge.From, edge.To), max(edge.From, edge.To)
	}
	return e
}

func reachable(w *Walker, v *View, from, to uint32) bool {
	verdict := v.Lookup(from, to)
	return verdict == graph.Yes || verdict == graph.Unknown && w.Reachable(v, from, to)
}

func TestEveryConfigurationAgreesWithNaiveSearch(t *testing.T) {
	w := NewWalker(metering.New(t.Context()))
	var wide, approximate, searched int
	for seed := range graphtest.Seeds(60) {
		random := rand.New(rand.NewPCG(seed, 3))
		edges := graphtest.Random(random, 150)
		if seed%2 == 0 {
			edges = dag(seed, 300, 1+random.IntN(5))
		}
		below := 1 + random.IntN(edges.Labels)
		config := Config{Hubs: []int{0, 1, 16, 64}[random.IntN(4)], Intervals: random.IntN(4)}
		config.LocalIntervals = config.Intervals * (1 + random.IntN(4))
		v := mustBuild(t, edges.Build(t), graph.Step{Forward: labelsBelow(below, edges.Labels)}, config)

		if v.Intervals() > config.Intervals*v.Components() {
			t.Errorf("seed %d: %d intervals exceed the global budget", seed, v.Intervals())
		}
		for c := 1; c <= v.Components(); c++ {
			if own := int(v.nodes[c+1].intervals - v.nodes[c].intervals); own > config.LocalIntervals {
				t.Errorf("seed %d: %d intervals exceed the local budget", seed, own)
			}
		}
		wide += len(v.hubBits)
		for _, i := range v.intervals {
			approximate += dense.One(!i.exact())
		}
		naive := edges.Naive(graphtest.Walks{Forward: func(label uint32) bool { return int(label) < below }})
		for from := range uint32(edges.Vertices) {
			distances := naive.Distances(from)
			for to := range uint32(edges.Vertices) {
				if _, want := distances[to]; from != to && reachable(w, v, from, to) != want {
					t.Fatalf("seed %d, %+v: %d to %d is not %v", seed, config, from, to, want)
				}
				searched += dense.One(v.Lookup(from, to) == graph.Unknown)
			}
		}
	}
	if wide == 0 || approximate == 0 || searched == 0 {
		t.Errorf("untested: %d wide hub labels, %d approximate intervals, %d searches", wide, approximate, searched)
	}
}

// TestIncrementalRatioMatchesDirectCount compares incRR+ with blRR, which tests every pair.
func TestIncrementalRatioMatchesDirectCount(t *testing.T) {
	for seed := range graphtest.Seeds(30) {
		random := rand.New(rand.NewPCG(seed, 4))
		edges := graphtest.Random(random, 120)
		if seed%2 == 0 {
			edges = dag(seed, 150, 1+random.IntN(4))
		}
		v := mustBuild(t, edges.Build(t), graph.Step{Forward: labelsBelow(edges.Labels, edges.Labels)}, Default)
		meter := metering.New(t.Context())
		hubs := v.rankHubs(meter, 64)

		naive := edges.Naive(graphtest.Walks{Forward: func(uint32) bool { return true }})
		reaches := make([]map[uint32]bool, v.Components()+1)
		for c := 1; c < len(reaches); c++ {
			reaches[c] = map[uint32]bool{}
			for vertex := range naive.Distances(v.members.Of(uint32(c))[0]) {
				reaches[c][v.Component(vertex)] = true
			}
		}
		want, closure := make([]float64, len(hubs)), 0.0
		for a := range reaches {
			for d := range reaches[a] {
				if uint32(a) == d {
					continue
				}
				closure++
				var between uint64
				for i, hub := range hubs {
					between |= uint64(dense.One(reaches[a][hub] && reaches[hub][d])) << i
				}
				for i := bits.TrailingZeros64(between); i < len(hubs); i++ {
					want[i]++
				}
			}
		}

		if got := v.countCovered(meter, hubs, v.markHubs(meter, hubs), math.MaxInt32); !slices.Equal(got, want) {
			t.Errorf("seed %d: incRR+ counts %v, blRR %v", seed, got, want)
		}
		if pairs, estimated, err := v.ReachablePairs(t.Context()); pairs != closure || estimated || err != nil {
			t.Errorf("seed %d: closure of %v (estimated %v, %v), want %v", seed, pairs, estimated, err, closure)
		}
		if len(hubs) > 0 && (v.Covered != want[v.Hubs-1] || v.Covered < want[len(hubs)-1]-ratioSlack*closure) {
			t.Errorf("seed %d: %d hubs cover %v of %v", seed, v.Hubs, v.Covered, want)
		}
	}
}

func TestRatioChoosesFewHubsForAFunnelAndManyForADiffuseDAG(t *testing.T) {
	funnel := graphtest.Edges{Vertices: 401, Labels: 1}
	for v := range uint32(200) {
		funnel.List = append(funnel.List, graph.Edge{From: 1 + v, To: 0}, graph.Edge{From: 0, To: 201 + v})
	}
	step := graph.Step{Forward: labelsBelow(1, 1)}
	if v := mustBuild(t, funnel.Build(t), step, Default); v.Hubs != 1 || v.Covered != 200*200+400 || v.hubBits != nil {
		t.Errorf("funnel: %d hubs cover %v pairs", v.Hubs, v.Covered)
	}
	if v := mustBuild(t, dag(1, 500, 3).Build(t), step, Default); v.Hubs <= nodeHubs {
		t.Errorf("random DAG: %d hubs", v.Hubs)
	}
}

func TestUndirectedViewNeedsNoSearch(t *testing.T) {
	edges := graphtest.Uniform(1, 300, 1, 2)
	both := labelsBelow(1, 2)
	v := mustBuild(t, edges.Build(t), graph.Step{Forward: both, Backward: both}, Default)
	first := func(label uint32) bool { return label == 0 }
	naive := edges.Naive(graphtest.Walks{Forward: first, Backward: first})
	for from := range uint32(300) {
		distances := naive.Distances(from)
		for to := range uint32(300) {
			if _, want := distances[to]; from != to && v.Lookup(from, to) != []graph.Verdict{graph.No, graph.Yes}[dense.One(want)] {
				t.Fatalf("%d to %d: verdict %v, want %v", from, to, v.Lookup(from, to), want)
			}
		}
	}
}

func TestRareLabelCostsOnlyItsOwnEdges(t *testing.T) {
	edges := graphtest.Uniform(1, 200_000, 1, 1)
	edges.Labels = 2
	for v := range uint32(20) {
		edges.List = append(edges.List, graph.Edge{From: 9000 * v, Label: 1, To: 9000 * (v + 1)})
	}
	g := edges.Build(t)
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	v := mustBuild(t, g, graph.Step{Forward: dense.Bits{1 << 1}}, Default)
	runtime.ReadMemStats(&after)
	if allocated := after.TotalAlloc - before.TotalAlloc; allocated > 32<<10 || v.Vertices() != 21 {
		t.Errorf("%d bytes allocated for %d vertices", allocated, v.Vertices())
	}
	if v.Lookup(0, 180_000) != graph.Yes || v.Lookup(9000, 0) != graph.No || v.Lookup(1, 2) != graph.No {
		t.Error("wrong verdict")
	}
}

func TestPathsLongerThanALevelCanCount(t *testing.T) {
	const n = maxLevel + 5000
	// A ladder, so that no single tree holds all that a vertex reaches.
	edges := graphtest.Edges{Vertices: 2 * n, Labels: 1}
	for v := range uint32(n - 1) {
		edges.List = append(edges.List, graph.Edge{From: v, To: v + 1}, graph.Edge{From: n + v, To: n + v + 1}, graph.Edge{From: n + v, To: v})
	}
	v, w := mustBuild(t, edges.Build(t), graph.Step{Forward: labelsBelow(1, 1)}, Config{}), NewWalker(metering.New(t.Context()))
	for _, at := range []uint32{10, n - 10} {
		if !reachable(w, v, n+at, at+1) || reachable(w, v, n+at, at-1) || reachable(w, v, at, n+at+1) {
			t.Errorf("wrong answer at rung %d", at)
		}
	}
}
