package core_test

import (
	"context"
	"fmt"
	"maps"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/lcr-adapter/lcr-adapter/core"
	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
	"github.com/lcr-adapter/lcr-adapter/core/internal/graphtest"
)

func live(t *testing.T, engine *core.Engine) *core.Live {
	l := core.NewLive(engine, nil)
	t.Cleanup(l.Close)
	return l
}

// change draws a batch and returns it with the graph after it. The style makes
// it only add, only remove or do both, on one label or on any.
func change(random *rand.Rand, g graphtest.Edges, style uint64) (core.Changes, graphtest.Edges) {
	if random.IntN(3) == 0 {
		g.Vertices += random.IntN(40)
		g.Labels += random.IntN(2) * random.IntN(70)
	}
	c := core.Changes{Vertices: g.Vertices, Labels: g.Labels}
	for range 1 + random.IntN(12) {
		edge := core.Edge{From: random.Uint32N(uint32(g.Vertices)), Label: random.Uint32N(uint32(g.Labels)), To: random.Uint32N(uint32(g.Vertices))}
		remove := style%3 == 1 || style%3 == 2 && random.IntN(2) == 0
		if len(g.List) > 0 && remove != (random.IntN(5) == 0) {
			edge = core.Edge(g.List[random.IntN(len(g.List))])
		}
		if style%2 == 0 {
			edge.Label = 0
		}
		if remove {
			c.Remove = append(c.Remove, edge)
		} else {
			c.Add = append(c.Add, edge)
		}
	}
	g.List = slices.DeleteFunc(slices.Clone(g.List), func(e graph.Edge) bool { return slices.Contains(c.Remove, core.Edge(e)) })
	for _, edge := range c.Add {
		g.List = append(g.List, graph.Edge(edge))
	}
	return c, g
}

func distinct(g graphtest.Edges) map[graph.Edge]bool {
	set := map[graph.Edge]bool{}
	for _, edge := range g.List {
		set[edge] = true
	}
	return set
}

func TestChangedGraphsAgreeWithNaiveSearch(t *testing.T) {
	for seed := range graphtest.Seeds(84) {
		t.Run(fmt.Sprint("seed", seed), func(t *testing.T) {
			t.Parallel()
			random := rand.New(rand.NewPCG(seed, 4))
			edges := graphtest.Random(random, 40)
			l := live(t, built(t, graphOf(t, edges), core.Options{Index: indexes[seed%7], Landmarks: new(random.IntN(2) * random.IntN(50))}))
			var older func() error
			for round := range 8 {
				var changes core.Changes
				changes, edges = change(random, edges, seed)
				must(0, l.Apply(changes))
				switch random.IntN(6) {
				case 0:
					must(0, l.Rebuild(t.Context()))
				case 1, 2:
					l.Compact(t.Context())
				}
				engine := l.Engine()
				if got, want := engine.Graph().Edges(), len(distinct(edges)); got != want {
					t.Fatalf("round %d: %d edges, want %d", round, got, want)
				}
				var exam exam
				for range 3 {
					exam = newExam(random, edges)
					if err := exam.sit(t, engine); err != nil {
						t.Fatalf("round %d: %v", round, err)
					}
				}
				if older != nil {
					if err := older(); err != nil {
						t.Fatalf("the engine before round %d: %v", round, err)
					}
				}
				older = func() error { return exam.sit(t, engine) }
			}
		})
	}
}

func TestAnswersHoldWhileChangesAndRebuildsOverlap(t *testing.T) {
	for seed := range graphtest.Seeds(3) {
		random := rand.New(rand.NewPCG(seed, 5))
		edges := graphtest.Uniform(seed, 80, 2, 4)
		l := live(t, built(t, graphOf(t, edges), core.Options{}))
		var group sync.WaitGroup
		group.Go(func() {
			for range 20 {
				must(0, l.Rebuild(t.Context()))
			}
		})
		compacting, stop := context.WithCancel(t.Context())
		group.Go(func() {
			for compacting.Err() == nil {
				l.Compact(compacting)
				runtime.Gosched()
			}
		})
		readers := make(chan struct{}, 2)
		for round := 0; round < 40 || l.Engine().Status().Rebuilds < 20; round++ {
			var changes core.Changes
			changes, edges = change(random, edges, 5)
			must(0, l.Apply(changes))
			engine, exam := l.Engine(), newExam(random, edges)
			readers <- struct{}{}
			group.Go(func() {
				defer func() { <-readers }()
				if err := exam.sit(t, engine); err != nil {
					t.Errorf("seed %d, round %d: %v", seed, round, err)
				}
			})
		}
		stop()
		group.Wait()
	}
}

// A label with more neighbours than a header can count has several runs.
func TestChangesAtAHub(t *testing.T) {
	const spokes = 20000
	random := rand.New(rand.NewPCG(1, 6))
	edges := graphtest.Edges{Vertices: 2 * spokes, Labels: 3}
	for v := range uint32(spokes) {
		edges.List = append(edges.List, graph.Edge{Label: 1, To: 2 * v})
	}
	want := distinct(edges)
	l := live(t, unbuilt(t, graphOf(t, edges), core.Options{Index: core.Search}))
	for round := range 12 {
		var c core.Changes
		for range []int{1, 30, 9000}[round%3] {
			c.Remove = append(c.Remove, core.Edge{Label: random.Uint32N(3), To: random.Uint32N(2 * spokes)})
			c.Add = append(c.Add, core.Edge{Label: random.Uint32N(3), To: random.Uint32N(2 * spokes)})
		}
		for _, edge := range c.Remove {
			delete(want, graph.Edge(edge))
		}
		for _, edge := range c.Add {
			want[graph.Edge(edge)] = true
		}
		must(0, l.Apply(c))
		if round == 6 {
			must(0, l.Rebuild(t.Context()))
		}
	}
	engine := l.Engine()
	reader := engine.Reader(t.Context())
	defer reader.Close()
	got := map[graph.Edge]bool{}
	for label := range core.Label(3) {
		q := must(engine.Prepare(core.Path{Forward: core.LabelSet{Labels: []core.Label{label}}, NonEmpty: true}))
		must(0, reader.Reach(q, []core.Vertex{0}, func(chunk []core.Vertex) error {
			for _, v := range chunk {
				got[graph.Edge{Label: label, To: v}] = engine.Graph().Has(core.Edge{Label: label, To: v})
			}
			return nil
		}))
	}
	if !maps.Equal(got, want) || engine.Graph().Edges() != len(want) {
		t.Errorf("the hub has %d edges and the graph counts %d, want %d", len(got), engine.Graph().Edges(), len(want))
	}
}

func TestIndexesKeepAnsweringWhatChangesCannotAffect(t *testing.T) {
	chain := graphtest.Edges{Vertices: 5, Labels: 2, List: []graph.Edge{{From: 0, To: 1}, {From: 1, To: 2}, {From: 3, To: 4}}}
	first := core.Path{Forward: core.LabelSet{Labels: []core.Label{0}}}
	for name, test := range map[string]struct {
		batches  []core.Changes
		from, to core.Vertex
		want     bool
		overlay  int
	}{
		"another label":       {[]core.Changes{{Add: []core.Edge{{From: 2, Label: 1, To: 3}}}}, 0, 4, false, 1},
		"true after adding":   {[]core.Changes{{Add: []core.Edge{{From: 2, To: 3}}}}, 0, 2, true, 1},
		"false after removal": {[]core.Changes{{Remove: []core.Edge{{From: 1, To: 2}}}}, 0, 4, false, 1},
		"an undone change":    {[]core.Changes{{Remove: []core.Edge{{From: 1, To: 2}}}, {Add: []core.Edge{{From: 1, To: 2}}}}, 0, 2, true, 0},
	} {
		l := live(t, built(t, graphOf(t, chain), core.Options{Precompute: []core.Path{first}}))
		for _, changes := range test.batches {
			must(0, l.Apply(changes))
		}
		engine := l.Engine()
		reader := engine.Reader(t.Context())
		got := must(reader.Reachable(must(engine.Prepare(first)), test.from, test.to))
		reader.Close()
		if s := engine.Status(); got != test.want || s.Answered != (core.Tiers{View: 1}) || s.OverlayEdges != test.overlay {
			t.Errorf("%s: %v, answered by %+v with an overlay of %d", name, got, s.Answered, s.OverlayEdges)
		}
	}
}

func TestBadChangesLeaveTheGraphAlone(t *testing.T) {
	l := live(t, unbuilt(t, graphOf(t, graphtest.Edges{Vertices: 2, Labels: 1}), core.Options{}))
	before := l.Engine()
	for want, changes := range map[string]core.Changes{
		"from 0 to 2 with label 0 lies outside 2 vertices": {Add: []core.Edge{{To: 1}, {To: 2}}},
		"cannot grow past 524288 labels":                   {Labels: 1<<19 + 1},
	} {
		if err := l.Apply(changes); err == nil || !strings.Contains(err.Error(), want) || l.Engine() != before {
			t.Errorf("got %v, want %q and no change", err, want)
		}
	}
}

func TestTheOverlayIsFoldedInTheBackgroundAndViewsCarryOver(t *testing.T) {
	g := graphOf(t, graphtest.Uniform(1, 300, 2, 2))
	synctest.Test(t, func(t *testing.T) {
		rebuilt := make(chan error, 1)
		l := core.NewLive(built(t, g, core.Options{Index: core.Views}), func(err error) { rebuilt <- err })
		defer l.Close()
		reader := l.Engine().Reader(t.Context())
		must(reader.Count(must(l.Engine().Prepare(core.Path{Forward: core.LabelSet{Except: true}})), []core.Vertex{0, 1, 2}))
		reader.Close()
		time.Sleep(time.Minute)
		if len(rebuilt) > 0 {
			t.Error("an unchanged graph was rebuilt")
		}
		must(0, l.Apply(core.Changes{Vertices: 301, Add: []core.Edge{{From: 0, To: 300}}}))
		err := <-rebuilt
		s := l.Engine().Status()
		if err != nil || s.Rebuilds != 1 || s.OverlayEdges != 0 || len(s.Views) != 1 || s.Answered.View != 1 {
			t.Errorf("after a rebuild: %v, %+v", err, s)
		}
		if !l.Engine().Graph().Has(core.Edge{From: 0, To: 300}) {
			t.Error("the rebuild lost the change")
		}
	})
}
