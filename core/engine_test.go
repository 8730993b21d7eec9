package core_test

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/lcr-adapter/lcr-adapter/core"
	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
	"github.com/lcr-adapter/lcr-adapter/core/internal/graphtest"
)

func over(labels ...core.Label) core.Path { return core.Path{Forward: core.LabelSet{Labels: labels}} }

func ignore[T any]([]T) error { return nil }

func whenIdle(engine *core.Engine) core.Status {
	for engine.Status().Building {
		time.Sleep(time.Millisecond)
	}
	return engine.Status()
}

func chain(edges int) graphtest.Edges {
	g := graphtest.Edges{Vertices: edges + 1, Labels: 1}
	for v := range uint32(edges) {
		g.List = append(g.List, graph.Edge{From: v, To: v + 1})
	}
	return g
}

func TestRealGraphs(t *testing.T) {
	for _, file := range []string{"robots.mixed", "advogato.mixed", "wn18rr.mixed", "wn18rr.repeated", "codex-m.mixed", "codex-m.repeated", "fb15k237.mixed", "fb15k237.repeated"} {
		t.Run(file, func(t *testing.T) {
			t.Parallel()
			name, kind, _ := strings.Cut(file, ".")
			if testing.Short() && name != "robots" && file != "wn18rr.repeated" {
				t.Skip("the indexes of this graph take seconds to build")
			}
			edges := graphtest.Real(t, name)
			g, questions := graphOf(t, edges), graphtest.Questions(t, file, edges.Labels)
			options := []core.Options{{Index: core.Views}}
			if kind == "mixed" {
				options = []core.Options{{Index: core.Auto}}
			}
			if kind == "mixed" && edges.Labels < 16 {
				options = append(options, core.Options{Index: core.LIPlus, Landmarks: new(40)})
			}
			for _, options := range options {
				engine := built(t, g, options)
				r, queries := engine.Reader(t.Context()), map[string]*core.Query{}
				for i, q := range questions {
					if options.Index == core.LIPlus && i%16 != 0 {
						continue
					}
					if queries[q.Path] == nil {
						queries[q.Path] = must(engine.Prepare(over(slices.Collect(q.Labels.All())...)))
					}
					if must(r.Reachable(queries[q.Path], q.From, q.To)) != q.Want {
						t.Fatalf("%s: line %d is not %v", options.Index, i+1, q.Want)
					}
				}
				r.Close()
			}
		})
	}
}

func TestQuestionsAllocateNothing(t *testing.T) {
	for _, labels := range []int{4, 100} {
		g := graphOf(t, graphtest.Uniform(1, 300, 3, labels))
		for _, index := range indexes {
			engine := built(t, g, core.Options{Index: index, Landmarks: new(5)})
			var queries []*core.Query
			for _, path := range []core.Path{over(0, 1), {Forward: core.LabelSet{Labels: []core.Label{1}, Except: true}, NonEmpty: true}, {Backward: over(0, 2).Forward, MaxHops: 3, Avoid: []core.Vertex{7}}} {
				queries = append(queries, must(engine.Prepare(path)))
			}
			some := []core.Vertex{1, 2, 3, 5, 8, 13, 21, 34, 55, 89}
			ask := func() {
				r := engine.Reader(t.Context())
				defer r.Close()
				for _, q := range queries {
					for _, from := range some {
						for _, to := range some {
							must(r.Reachable(q, from, to))
						}
					}
					must(r.Count(q, some))
					must(0, errors.Join(r.Reach(q, some, ignore), r.Between(q, some, some, ignore), r.Tree(q, some, ignore)))
				}
			}
			ask()
			engine.Close()
			if allocations := testing.AllocsPerRun(10, ask); allocations != 0 {
				t.Errorf("%s with %d labels: %v allocations", index, labels, allocations)
			}
		}
	}
}

func TestCancelledQuestionsFailAndLeaveNoTrace(t *testing.T) {
	t.Parallel()
	const n = 100_000
	star := graphtest.Edges{Vertices: n + 1, Labels: 1}
	for v := range uint32(n) {
		star.List = append(star.List, graph.Edge{From: 0, To: v + 1})
	}
	for name, edges := range map[string]graphtest.Edges{"chain": chain(n), "star": star} {
		g := graphOf(t, edges)
		for _, index := range []core.Index{core.Search, core.BFS, core.Views, core.LI} {
			engine := built(t, g, core.Options{Index: index, Landmarks: new(1)})
			q := must(engine.Prepare(over(0)))
			questions := map[string]func(*core.Reader) (int, error){
				"reach": func(r *core.Reader) (count int, err error) {
					err = r.Reach(q, []core.Vertex{0}, func(chunk []core.Vertex) error { count += len(chunk); return nil })
					return count, err
				},
				"tree": func(r *core.Reader) (count int, err error) {
					err = r.Tree(q, []core.Vertex{0}, func(chunk []core.Visit) error { count += len(chunk); return nil })
					return count, err
				},
				"between": func(r *core.Reader) (count int, err error) {
					targets := make([]core.Vertex, n+1)
					for v := range targets {
						targets[v] = core.Vertex(v)
					}
					err = r.Between(q, []core.Vertex{0}, targets, func(chunk []core.Pair) error { count += len(chunk); return nil })
					return count, err
				},
				"pairs": func(r *core.Reader) (int, error) {
					for range n {
						if found, err := r.Reachable(q, 1, 1); err != nil || !found {
							return 0, err
						}
					}
					return n + 1, nil
				},
			}
			if name == "chain" {
				questions["witness"] = func(r *core.Reader) (int, error) {
					walk, _, err := r.Witness(q, 0, n)
					return len(walk) + 1, err
				}
			}
			for kind, question := range questions {
				for _, checks := range []int64{1 << 40, 0, 3, 12, 1 << 40} {
					r := engine.Reader(graphtest.CancelAfter(checks))
					count, err := question(r)
					r.Close()
					if cancelled := checks < 100; cancelled != errors.Is(err, context.Canceled) || !cancelled && count != n+1 {
						t.Errorf("%s, %s, %s, ended after %d checks: got %d, %v", name, index, kind, checks, count, err)
					}
				}
			}
		}
	}
}

func TestCancelledSearchIsNeverAnAnswer(t *testing.T) {
	g := graphOf(t, chain(100_000))
	for _, index := range []core.Index{core.Search, core.BFS} {
		engine := built(t, g, core.Options{Index: index})
		for _, path := range []core.Path{over(0), {Forward: over(0).Forward, MaxHops: 99_999}} {
			r := engine.Reader(graphtest.CancelAfter(2))
			if found, err := r.Reachable(must(engine.Prepare(path)), 0, 100_000); found || !errors.Is(err, context.Canceled) {
				t.Errorf("%s: got %v, %v", index, found, err)
			}
			r.Close()
		}
	}
}

func TestBuildCanBeCancelledAnywhere(t *testing.T) {
	edges := graphtest.Uniform(3, 1000, 3, 4)
	g, want := graphOf(t, edges), edges.Naive(graphtest.Walks{Forward: func(label uint32) bool { return label < 2 }}).Distances(5)
	for _, options := range []core.Options{{Landmarks: new(20), Precompute: []core.Path{over(2, 3)}}, {Index: core.Pruned}, {Index: core.LIPlus, Landmarks: new(3)}} {
		cancelled := 0
		for checks := int64(0); ; checks += 1 + checks/2 {
			engine := unbuilt(t, g, options)
			err := engine.Build(graphtest.CancelAfter(checks))
			r, q := engine.Reader(t.Context()), must(engine.Prepare(over(0, 1)))
			for to := range core.Vertex(100) {
				if _, reached := want[to]; must(r.Reachable(q, 5, to)) != reached {
					t.Fatalf("%s, cancelled after %d checks: wrong answer for %d", options.Index, checks, to)
				}
			}
			r.Close()
			if err == nil {
				break
			}
			if cancelled++; !errors.Is(err, context.Canceled) {
				t.Fatal(err)
			}
		}
		if cancelled < 3 {
			t.Errorf("%s checked its context only %d times", options.Index, cancelled)
		}
	}
}

func TestBudgetHoldsInsideOneLandmark(t *testing.T) {
	// One landmark of this graph has millions of minimal label sets.
	g := graphOf(t, graphtest.Uniform(1, 5000, 5, 16))
	const budget = 1 << 20
	for _, index := range []core.Index{core.Pruned, core.LIPlus} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		status := built(t, g, core.Options{Index: index, Memory: budget, Landmarks: new(5000)}).Status()
		runtime.ReadMemStats(&after)
		if status.LandmarkBytes > budget || status.Landmarks > 0 && status.IndexedLabels == 16 || !strings.Contains(status.Stopped, "memory") && !strings.Contains(status.Stopped, "more labels") {
			t.Errorf("%s holds %d bytes and stopped because %s", index, status.LandmarkBytes, status.Stopped)
		}
		// This counts every temporary array of every attempt, not only the live ones.
		if allocated := after.TotalAlloc - before.TotalAlloc; allocated > 100*budget {
			t.Errorf("%s allocated %d bytes", index, allocated)
		}
	}
}

func TestIndexDoesNotDependOnTheNumberOfCores(t *testing.T) {
	g := graphOf(t, graphtest.Uniform(2, 3000, 3, 5))
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	one := built(t, g, core.Options{Index: core.Pruned}).Status()
	runtime.GOMAXPROCS(7)
	if many := built(t, g, core.Options{Index: core.Pruned}).Status(); many.LandmarkBytes != one.LandmarkBytes || many.Landmarks != one.Landmarks {
		t.Errorf("one core built %+v and seven %+v", one, many)
	}
}

func TestRecurringLabelSetGetsAViewAndIdleOneLosesIt(t *testing.T) {
	g := graphOf(t, graphtest.Uniform(1, 2000, 6, 6))
	size := must(unbuilt(t, g, core.Options{}).Inspect(t.Context(), over(0, 1, 2))).Bytes
	engine := unbuilt(t, g, core.Options{Memory: size * 3 / 2})
	count := func(path core.Path) {
		r := engine.Reader(t.Context())
		defer r.Close()
		must(r.Count(must(engine.Prepare(path)), []core.Vertex{1, 2, 3}))
	}
	count(over(0, 1, 2))
	if status := whenIdle(engine); len(status.Views) != 0 || status.Answered != (core.Tiers{Search: 1}) {
		t.Fatalf("after one question: %+v", status)
	}
	for _, path := range []core.Path{over(0, 1, 2), over(3, 4, 5)} {
		for asked := 0; len(whenIdle(engine).Views) != 1 || !slices.Equal(engine.Status().Views[0].Forward, path.Forward.Labels); asked++ {
			if count(path); asked == 50_000 {
				t.Fatalf("%v got no view: %+v", path, engine.Status())
			}
		}
		before := engine.Status().Answered.View
		if count(path.Reverse()); engine.Status().Answered.View != before+1 {
			t.Errorf("the reverse of %v did not use its view", path)
		}
	}
	if status := engine.Status(); status.ViewsBuilt != 2 || status.ViewsEvicted != 1 {
		t.Errorf("%+v", status)
	}
}

func TestPrecompute(t *testing.T) {
	g := graphOf(t, graphtest.Uniform(1, 500, 3, 4))
	all := built(t, g, core.Options{PrecomputeAll: true, Precompute: []core.Path{over(1, 0).Reverse()}}).Status()
	if len(all.Views) != 15 || slices.ContainsFunc(all.Views, func(v core.ViewStatus) bool { return !v.Pinned }) {
		t.Errorf("4 labels gave %+v", all.Views)
	}

	tight := built(t, g, core.Options{Index: core.Views, Precompute: []core.Path{over(0)}, Memory: all.Views[0].Bytes * 3 / 2})
	r := tight.Reader(t.Context())
	for range 500 {
		must(r.Count(must(tight.Prepare(over(1, 2))), []core.Vertex{1, 2, 3}))
	}
	r.Close()
	if status := whenIdle(tight); len(status.Views) == 0 || !status.Views[0].Pinned || status.ViewsEvicted != 0 {
		t.Errorf("the pinned view is gone: %+v", status)
	}

	for want, engine := range map[string]*core.Engine{
		"cannot precompute 15 views: they need at least": unbuilt(t, g, core.Options{PrecomputeAll: true, Memory: all.ViewBytes - 1}),
		"the memory budget is 100 B":                     unbuilt(t, g, core.Options{Precompute: []core.Path{over(0)}, Memory: 100}),
		"40 labels make 2^40 label sets":                 unbuilt(t, graphOf(t, graphtest.Uniform(1, 500, 3, 40)), core.Options{PrecomputeAll: true}),
	} {
		if err := engine.Build(t.Context()); !strings.Contains(fmt.Sprint(err), want) || len(engine.Status().Views) != 0 {
			t.Errorf("got %v and %d views, want %q and none", err, len(engine.Status().Views), want)
		}
	}
}

func TestYieldErrorEndsTheQuestion(t *testing.T) {
	g, enough := graphOf(t, chain(20_000)), errors.New("enough")
	for _, index := range indexes {
		engine := built(t, g, core.Options{Index: index, Landmarks: new(2), Entries: new(0)})
		r, calls := engine.Reader(t.Context()), 0
		err := r.Reach(must(engine.Prepare(over(0))), []core.Vertex{0}, func([]core.Vertex) error { calls++; return enough })
		treeErr := r.Tree(must(engine.Prepare(over(0))), []core.Vertex{0}, func([]core.Visit) error { calls++; return enough })
		if r.Close(); !errors.Is(err, enough) || !errors.Is(treeErr, enough) || calls != 2 {
			t.Errorf("%s: %v and %v after %d calls", index, err, treeErr, calls)
		}
	}
}

func errorOf[T any](_ T, err error) error { return err }

func TestBadInputIsRefused(t *testing.T) {
	g := graphOf(t, chain(3))
	engine := built(t, g, core.Options{})
	r, q := engine.Reader(t.Context()), must(engine.Prepare(over(0)))
	defer r.Close()
	must(r.Reachable(q, 0, 1))
	var b core.Builder
	b.Add(0, 0, 9)
	for want, err := range map[string]error{
		"the edge from 0 to 9 with label 0 lies outside": errorOf(b.Build(t.Context(), 9, 1)),
		`unknown index "fast"`:                           errorOf(core.NewEngine(g, core.Options{Index: "fast"})),
		"index li has no views":                          errorOf(core.NewEngine(g, core.Options{Index: core.LI, PrecomputeAll: true})),
		"label 1 lies outside":                           errorOf(engine.Prepare(over(1))),
		"vertex 4 lies outside":                          errorOf(r.Reachable(q, 0, 4)),
		"vertex 5 lies outside":                          errorOf(r.Count(q, []core.Vertex{5})),
		"vertex 6 lies outside":                          r.Between(q, nil, []core.Vertex{6}, ignore),
		"vertex 7 lies outside":                          errorOf(engine.Prepare(core.Path{Avoid: []core.Vertex{7}})),
		"hop bound -1":                                   errorOf(engine.Prepare(core.Path{MaxHops: -1})),
		"another engine":                                 errorOf(r.Count(must(unbuilt(t, g, core.Options{}).Prepare(over(0))), nil)),
	} {
		if !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestEmptyGraph(t *testing.T) {
	for _, index := range indexes {
		engine := built(t, graphOf(t, graphtest.Edges{}), core.Options{Index: index})
		r := engine.Reader(t.Context())
		if count := must(r.Count(must(engine.Prepare(core.Path{Forward: core.LabelSet{Except: true}})), nil)); count != 0 {
			t.Errorf("%s counts %d", index, count)
		}
		r.Close()
	}
}
