package core_test

import (
	"context"
	"errors"
	"testing"
	"testing/synctest"
	"time"

	"github.com/lcr-adapter/lcr-adapter/core"
	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
	"github.com/lcr-adapter/lcr-adapter/core/internal/graphtest"
)

func inClass(class core.Class) *core.Expr {
	return &core.Expr{Op: core.Stay, Test: core.Test{Classes: []core.Class{class}}}
}

// countBy returns the count from vertex 0, and the tier that gave it.
func countBy(t *testing.T, engine *core.Engine, path core.Path) (int, core.Tiers) {
	r := engine.Reader(t.Context())
	defer r.Close()
	return must(r.Count(must(engine.Prepare(path)), []core.Vertex{0})), r.Answered()
}

var byView, bySearch = core.Tiers{View: 1}, core.Tiers{Search: 1}

func TestARecurringPathEarnsAViewWhateverItsShape(t *testing.T) {
	even := &core.EdgeSet{Key: "even", Has: func(e core.Edge) bool { return e.To%2 == 0 }}
	anything := &core.Expr{Forward: core.LabelSet{Except: true}}
	for name, path := range map[string]core.Path{
		"a sequence":             {Expr: sequence(star(hop(0)), hop(1), star(hop(2)))},
		"a repeated sequence":    {Expr: star(sequence(hop(0), hop(1)))},
		"counted hops":           {Expr: repeat(anything, 3, 4)},
		"a closure within a set": {Forward: core.LabelSet{Except: true}, Within: even},
	} {
		synctest.Test(t, func(t *testing.T) {
			engine := built(t, graphOf(t, graphtest.Uniform(3, 2000, 12, 3)), core.Options{Landmarks: new(0)})
			views := len(engine.Status().Views)
			want, first := countBy(t, engine, path)
			if synctest.Wait(); first != bySearch || len(engine.Status().Views) != views {
				t.Errorf("%s: the first question was answered by %+v, or earned a view", name, first)
			}
			for range 1000 {
				count, tier := countBy(t, engine, path)
				if synctest.Wait(); count != want {
					t.Fatalf("%s: counted %d, and then %d", name, want, count)
				} else if tier == byView {
					return
				}
			}
			t.Errorf("%s has earned no view", name)
		})
	}
}

func TestSpellingsAndTheReverseShareAView(t *testing.T) {
	a, b := hop(0), hop(1)
	path := core.Path{Expr: sequence(a, star(sequence(b, a)))}
	closure := core.Path{Forward: core.LabelSet{Labels: []core.Label{0, 1}}}
	engine := built(t, graphOf(t, graphtest.Uniform(3, 100, 4, 2)), core.Options{Precompute: []core.Path{path, closure}})
	for i, other := range []core.Path{
		path.Reverse(), {Expr: sequence(star(sequence(a, b)), a)}, {Expr: either(a, sequence(repeat(sequence(a, b), 1, -1), a))},
		{Expr: star(sequence(star(a), star(b)))}, {Expr: sequence(star(a), star(sequence(b, star(a))))},
	} {
		if _, tier := countBy(t, engine, other); tier != byView {
			t.Errorf("path %d was answered by %+v", i, tier)
		}
	}
}

func TestAViewReturnsAfterAChangeOfClasses(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		path := core.Path{Expr: sequence(star(hop(0)), inClass(0))}
		chain := graphtest.Edges{Vertices: 3, Labels: 2, List: []graph.Edge{{From: 0, To: 1}, {From: 1, To: 2}}}
		l := live(t, built(t, graphOf(t, chain), core.Options{Precompute: []core.Path{path}}))
		for _, step := range []struct {
			changes core.Changes
			wait    time.Duration
			count   int
			tier    core.Tiers
		}{
			{core.Changes{Classify: []core.Membership{{Vertex: 2, Class: 1}}, Add: []core.Edge{{Label: 1}}}, 0, 0, byView},
			{core.Changes{Classify: []core.Membership{{Vertex: 2}}, Remove: []core.Edge{{Label: 1}}}, 0, 1, bySearch},
			{core.Changes{}, time.Minute, 1, byView},
		} {
			must(0, l.Apply(step.changes))
			time.Sleep(step.wait)
			if count, tier := countBy(t, l.Engine(), path); count != step.count || tier != step.tier {
				t.Errorf("%+v: counted %d by %+v", step, count, tier)
			}
		}
	})
}

func TestClassesThatChangeDuringARebuildAreKept(t *testing.T) {
	const vertices = 3000
	l := live(t, built(t, graphOf(t, graphtest.Uniform(3, vertices, 3, 2)), core.Options{}))
	must(0, l.Apply(core.Changes{Add: []core.Edge{{From: 1, To: 1}}}))
	rebuilt := make(chan error, 1)
	go func() { rebuilt <- l.Rebuild(t.Context()) }()
	last := core.Vertex(0)
	for ; len(rebuilt) == 0 && last < vertices-1; time.Sleep(10 * time.Microsecond) {
		last++
		must(0, l.Apply(core.Changes{Classify: []core.Membership{{Vertex: last}, {Vertex: last, Class: 1}}, Declassify: []core.Membership{{Vertex: last - 1}}}))
	}
	must(0, <-rebuilt)
	for v, g := core.Vertex(1), l.Engine().Graph(); v <= last; v++ {
		if g.InClass(core.Membership{Vertex: v}) != (v == last) || !g.InClass(core.Membership{Vertex: v, Class: 1}) {
			t.Fatalf("vertex %d of %d has the wrong classes", v, last)
		}
	}
}

func TestASavedViewOfARegularPathIsUsedAtOnce(t *testing.T) {
	path := core.Path{Expr: sequence(hop(1), star(hop(0)))}
	original := built(t, graphOf(t, graphtest.Uniform(3, 300, 4, 2)), core.Options{Precompute: []core.Path{path}})
	restored := unbuilt(t, must(core.Restore(t.Context(), copied(original))), core.Options{Warn: func(message string) { t.Error(message) }})
	want, _ := countBy(t, original, path)
	if count, tier := countBy(t, restored, path); count != want || tier != byView || !restored.Status().Views[0].Pinned {
		t.Errorf("counted %d by %+v, want %d", count, tier, want)
	}
}

func TestWhatIsTooLargeIsRefusedOrLeftToSearch(t *testing.T) {
	engine := built(t, graphOf(t, graphtest.Uniform(3, 2000, 6, 2)), core.Options{Index: core.Views})
	pair := sequence(hop(0), hop(1))
	var optional []*core.Expr
	for i := range core.Label(900) {
		optional = append(optional, repeat(&core.Expr{Op: core.Stay, Test: core.Test{Classes: []core.Class{i}}}, 0, 1))
	}
	many := make([]core.Class, 40_000)
	for i := range many {
		many[i] = core.Class(i)
	}
	deep := hop(0)
	for range 6000 {
		deep = sequence(deep)
	}
	for i, e := range []*core.Expr{
		repeat(pair, 501, 501), repeat(repeat(repeat(pair, 0, 1<<40), 0, 1<<40), 2, 1<<40), repeat(sequence(), 5, 1<<40), sequence(optional...), deep,
		repeat(&core.Expr{Op: core.Stay, Test: core.Test{Classes: many}}, 100, 100),
	} {
		if _, err := engine.Prepare(core.Path{Expr: e}); !errors.Is(err, core.ErrTooLarge) {
			t.Errorf("path %d: %v", i, err)
		}
	}
	if _, err := engine.Prepare(core.Path{Expr: repeat(hop(0), 1, 1<<40)}); err != nil {
		t.Errorf("a bounded closure: %v", err)
	}
	long := core.Path{Expr: repeat(pair, 500, 500)}
	for range 3 {
		if count, tier := countBy(t, engine, long); count == 0 || tier != bySearch {
			t.Errorf("a path with a huge product: counted %d by %+v", count, tier)
		}
	}
}

func TestASearchThatOutgrowsItsGraphIsRefused(t *testing.T) {
	if testing.Short() {
		t.Skip("it takes 256 MiB")
	}
	ring := graphtest.Edges{Vertices: 20_000, Labels: 1}
	all := make([]core.Vertex, ring.Vertices)
	for v := range uint32(ring.Vertices) {
		all[v], ring.List = v, append(ring.List, graph.Edge{From: v, To: (v + 1) % uint32(ring.Vertices)})
	}
	engine := built(t, graphOf(t, ring), core.Options{Index: core.Search})
	path := core.Path{Expr: repeat(hop(0), 1000, 1000)}
	r := engine.Reader(t.Context())
	if err := r.Tree(must(engine.Prepare(path)), all, func([]core.Visit) error { return nil }); !errors.Is(err, core.ErrTooLarge) {
		t.Errorf("got %v", err)
	}
	r.Close()
	if count, _ := countBy(t, engine, path); count != 1 {
		t.Errorf("the next reader counts %d", count)
	}
}

func TestEveryQuestionAboutARegularPathStopsWithItsContext(t *testing.T) {
	engine := built(t, graphOf(t, graphtest.Uniform(3, 50_000, 6, 2)), core.Options{Index: core.Search})
	q := must(engine.Prepare(core.Path{Expr: sequence(star(sequence(hop(0), hop(1))), hop(0, 1))}))
	many := make([]core.Vertex, 100)
	for i := range many {
		many[i] = core.Vertex(i)
	}
	for name, ask := range map[string]func(*core.Reader) error{
		"reach":   func(r *core.Reader) error { return r.Reach(q, many, func([]core.Vertex) error { return nil }) },
		"tree":    func(r *core.Reader) error { return r.Tree(q, many, func([]core.Visit) error { return nil }) },
		"between": func(r *core.Reader) error { return r.Between(q, many, many, func([]core.Pair) error { return nil }) },
		"witnesses": func(r *core.Reader) error {
			return r.Witnesses(q, many, many, func(core.Pair, []core.Edge) error { return nil })
		},
		"subgraph": func(r *core.Reader) error {
			return r.Subgraph(q, core.Ends{Sources: many}, func([]core.Edge) error { return nil })
		},
	} {
		r := engine.Reader(graphtest.CancelAfter(6))
		if err := ask(r); !errors.Is(err, context.Canceled) {
			t.Errorf("%s: %v", name, err)
		}
		r.Close()
		// The next reader has the same arrays.
		first, _ := countBy(t, engine, core.Path{Expr: sequence(hop(0, 1), hop(0, 1), star(hop(0)))})
		if second, _ := countBy(t, engine, core.Path{Expr: sequence(hop(0, 1), hop(0, 1), star(hop(0)))}); first != second || first == 0 {
			t.Errorf("after %s: counted %d, and then %d", name, first, second)
		}
	}
}
