package viewcache

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
	"github.com/lcr-adapter/lcr-adapter/core/internal/graphtest"
	"github.com/lcr-adapter/lcr-adapter/core/internal/view"
)

type plan struct {
	view       View
	reversed   bool
	generation int
}

func planner(generation int) Planner[plan] {
	return func(_ Subject, v View) (*plan, *plan) {
		return &plan{v, false, generation}, &plan{v, true, generation}
	}
}

func over(label int) Subject { return Subject{Step: graph.Step{Forward: dense.Bits{1 << label}}} }

func against(label int) Subject { return Subject{Step: over(label).Step.Reverse()} }

// fixture is a cache for a graph whose four labels have the same edges, so that their views have the same size.
type fixture struct {
	*Cache[plan]
	view *view.View
}

// withRoomFor runs a test on a fake clock, with a cache that holds so many views.
func withRoomFor(t *testing.T, views int64, test func(*testing.T, fixture)) {
	synctest.Test(t, func(t *testing.T) {
		edges := graphtest.Uniform(1, 200, 2, 1)
		for _, e := range edges.List {
			for label := range uint32(4) {
				edges.List = append(edges.List, graph.Edge{From: e.From, Label: label, To: e.To})
			}
		}
		edges.Labels = 4
		g := edges.Build(t)
		v, err := view.Build(t.Context(), g, over(0).Step, view.Default)
		if err != nil {
			t.Fatal(err)
		}
		c := New(g, views*v.Bytes(), false, planner(0))
		defer c.Close()
		test(t, fixture{c, v})
	})
}

// request asks for a view whose questions have cost the given work in one second, and reports whether it was granted.
func (f fixture) request(label int, work int64) bool {
	e, slot := f.Lookup(over(label))
	e.AddCost(1, work)
	time.Sleep(time.Second)
	<-f.Request(e)
	return slot.Load().view != nil
}

func (f fixture) pin(ctx context.Context, labels ...int) error {
	var steps []Subject
	for _, label := range labels {
		steps = append(steps, over(label))
	}
	return f.Pin(ctx, steps, 2, func(int64, int64) {})
}

// expect checks which labels have a view, both in the status and in their plans.
func (f fixture) expect(t *testing.T, want ...int) {
	t.Helper()
	var listed, planned []int
	status := f.Status()
	for label := range 4 {
		if slices.ContainsFunc(status.Views, func(r Resident) bool { return r.Step.Key() == over(label).Step.Key() }) {
			listed = append(listed, label)
		}
		if _, slot := f.Lookup(over(label)); slot.Load().view != nil {
			planned = append(planned, label)
		}
	}
	if !slices.Equal(listed, want) || !slices.Equal(planned, want) || status.Bytes != int64(len(want))*f.view.Bytes() {
		t.Errorf("views of %v in %d bytes, and plans with views for %v; want %v", listed, status.Bytes, planned, want)
	}
}

func TestStepQualifiesWhenItHasCostAsMuchAsABuild(t *testing.T) {
	withRoomFor(t, 1, func(t *testing.T, f fixture) {
		e, forward := f.Lookup(over(0))
		same, reverse := f.Lookup(against(0))
		cost, _ := over(0).estimate(f.graph)
		if same != e || e.AddCost(9, cost-1) || len(f.Recurring()) != 0 || !e.AddCost(1, 1) || len(f.Recurring()) != 1 {
			t.Fatal("the step and its reverse do not qualify together, at the cost of a build")
		}
		<-f.Request(e)
		if a, b := forward.Load(), reverse.Load(); a.view == nil || a.view != b.view || a.reversed || !b.reversed {
			t.Errorf("the plans are %+v and %+v", a, b)
		}
		<-f.Request(e)
		if e.AddCost(0, 0) || f.Status().Built != 1 {
			t.Errorf("the view is requested again: %+v", f.Status())
		}
		e.AddHits(3)
		if got, want := e.benefit.Load(), cost+3*(1+cost/10); got != want {
			t.Errorf("three hits bring the benefit to %d, want %d", got, want)
		}
	})
}

func TestEagerCacheAwaitsOneRequestEvenIfItIsRefused(t *testing.T) {
	c := New(graphtest.Uniform(1, 20000, 2, 1).Build(t), 1, true, planner(0))
	defer c.Close()
	e, slot := c.Lookup(over(0))
	first, second := e.DueEarly(), e.DueEarly()
	<-c.RequestEarly(e)
	if third := e.DueEarly(); first || !second || third || slot.Load().view != nil {
		t.Errorf("awaited a request at the first three questions: %v, %v, %v", first, second, third)
	}
}

func TestOnlyAClearlyBetterViewEvictsTheWorst(t *testing.T) {
	withRoomFor(t, 2, func(t *testing.T, f fixture) {
		f.request(0, 1e9)
		f.request(1, 1e6)
		// The rate of view 1 is then 1e6 in two seconds.
		if f.request(2, 1e6) {
			t.Error("twice the rate is enough to evict a view")
		}
		e, _ := f.Lookup(over(2))
		if cost, _ := over(2).estimate(f.graph); e.AddCost(1, 2*cost-1) || !e.AddCost(1, 1) {
			t.Error("a refusal does not double the threshold")
		}
		f.expect(t, 0, 1)
		f.request(3, 1e7)
		f.expect(t, 0, 3)
		if s := f.Status(); s.Built != 3 || s.Evicted != 1 {
			t.Errorf("%+v", s)
		}
	})
}

func TestUnusedViewIsEvictedInTheEnd(t *testing.T) {
	withRoomFor(t, 1, func(t *testing.T, f fixture) {
		f.request(0, 1e9)
		refusals := 0
		for refusals < 20 && !f.request(1, 1e6) {
			refusals++
		}
		if refusals == 0 {
			t.Error("the better view was evicted at once")
		}
		f.expect(t, 1)
	})
}

func TestPinnedViewsEvictOthersAndStay(t *testing.T) {
	withRoomFor(t, 2, func(t *testing.T, f fixture) {
		f.request(0, 1e6)
		f.request(1, 1e9)
		if err := f.pin(t.Context(), 0, 2, 2); err != nil {
			t.Fatal(err)
		}
		f.request(3, 1e15)
		f.expect(t, 0, 2)
		if s := f.Status(); s.PinnedBytes != s.Bytes || s.Built != 3 {
			t.Errorf("%+v", s)
		}
	})
}

func TestFailedPinKeepsNothing(t *testing.T) {
	withRoomFor(t, 2, func(t *testing.T, f fixture) {
		if err := f.pin(t.Context(), 0, 1, 2); !strings.Contains(fmt.Sprint(err), "cannot precompute 3 views") {
			t.Errorf("three views in the room of two: %v", err)
		}
		ctx, cancel := context.WithCancel(t.Context())
		cancel()
		if err := f.pin(ctx, 0); !errors.Is(err, context.Canceled) {
			t.Errorf("cancelled: %v", err)
		}
		f.expect(t)
	})
}

func TestReplanMakesRoomAndReplacesEveryPlan(t *testing.T) {
	withRoomFor(t, 3, func(t *testing.T, f fixture) {
		pinned, _ := f.Lookup(over(0))
		if !f.Adopt(pinned, f.view, true) || f.Adopt(pinned, f.view, false) || !f.Describe(pinned).Pinned {
			t.Error("a view is not adopted exactly once")
		}
		f.request(1, 1e6)
		f.request(2, 1e9)
		_, slot := f.Lookup(against(3))
		f.Replan(1, planner(1))
		f.expect(t, 0, 2)
		if slot.Load().generation != 1 {
			t.Error("a step without a view keeps its old plan")
		}
	})
}

func TestClosedCacheKeepsItsViewsAndBuildsNoMore(t *testing.T) {
	withRoomFor(t, 2, func(t *testing.T, f fixture) {
		f.request(0, 1e6)
		f.Close()
		f.request(1, 1e6)
		f.expect(t, 0)
	})
}

func TestStepsThatAreAskedOnceAreForgotten(t *testing.T) {
	c := New(graphtest.Uniform(1, 10, 2, 16).Build(t), 1<<20, false, planner(0))
	defer c.Close()
	held, _ := c.Lookup(over(0))
	for set := range uint64(20_000) {
		c.Lookup(Subject{Step: graph.Step{Forward: dense.Bits{2 + set}}})
		if set%500 == 0 {
			runtime.GC()
		}
	}
	if again, _ := c.Lookup(over(0)); again != held || len(c.entries.byKey) > 5*len(c.entries.recent) {
		t.Errorf("%d keys are kept, and the entry in use is among them: %v", len(c.entries.byKey), again == held)
	}
}
