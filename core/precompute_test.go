package core_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/core"
	"github.com/lcr-adapter/lcr-adapter/core/internal/graphtest"
)

func pinned(engine *core.Engine) (labels []string) {
	for _, view := range engine.Status().Views {
		if view.Pinned {
			labels = append(labels, fmt.Sprint(view.Forward))
		}
	}
	slices.Sort(labels)
	return labels
}

func withLabel(label core.Label) core.Changes {
	return core.Changes{Labels: int(label) + 1, Add: []core.Edge{{From: 0, Label: label, To: 1}}}
}

func TestPinnedViewsFollowNewLabels(t *testing.T) {
	before, after := func(string) core.Path { return over(0) }, func(string) core.Path { return over(0, 2) }
	negated := core.Path{Forward: core.LabelSet{Labels: []core.Label{0}, Except: true}}
	first := built(t, graphOf(t, graphtest.Uniform(1, 100, 3, 2)), core.Options{Precompute: []core.Path{negated}, PrecomputeNamed: []string{"a|c"}, Resolve: before})
	reopen := func(engine *core.Engine, resolve core.Resolver) *core.Engine {
		return built(t, must(core.Restore(t.Context(), copied(engine))), core.Options{Resolve: resolve})
	}
	for name, engine := range map[string]*core.Engine{"built": first, "restored": reopen(first, before)} {
		l := live(t, engine)
		change := withLabel(2)
		change.Resolve = after
		must(0, l.Apply(change))
		savedMeanwhile := live(t, reopen(l.Engine(), after))
		for _, l := range []*core.Live{l, savedMeanwhile} {
			must(0, l.Rebuild(t.Context()))
			if got := pinned(l.Engine()); !slices.Equal(got, []string{"[0 2]", "[1 2]"}) {
				t.Errorf("%s: the pinned views are %v", name, got)
			}
		}
	}
}

func TestASeventeenthLabelLeavesTheOtherIndexes(t *testing.T) {
	var warnings []string
	l := live(t, built(t, graphOf(t, graphtest.Uniform(1, 100, 3, 2)), core.Options{
		PrecomputeAll: true, Precompute: []core.Path{over(1)}, Warn: func(message string) { warnings = append(warnings, message) },
	}))
	must(0, l.Apply(withLabel(2)))
	must(0, l.Rebuild(t.Context()))
	if got := pinned(l.Engine()); len(got) != 7 {
		t.Errorf("three labels have the views %v", got)
	}
	for label := core.Label(3); label < 17; label++ {
		must(0, l.Apply(withLabel(label)))
	}
	for range 2 {
		err := l.Rebuild(t.Context())
		if !strings.Contains(fmt.Sprint(err), "the limit is 16 labels") || len(warnings) != 1 || !strings.Contains(warnings[0], "17 labels") {
			t.Errorf("got %v, and the warnings %q", err, warnings)
		}
		restored := unbuilt(t, must(core.Restore(t.Context(), copied(l.Engine()))), core.Options{})
		for _, engine := range []*core.Engine{l.Engine(), restored} {
			if s := engine.Status(); s.Landmarks == 0 || !slices.Equal(pinned(engine), []string{"[1]"}) {
				t.Errorf("the indexes are %+v", s)
			}
		}
	}
}

func TestWhatCheckGrowthAllowsCanBeAppliedRebuiltAndRestored(t *testing.T) {
	for labels, most := range map[int]int{1: 1 << 19, 1 << 19: 1 << 20} {
		edges := chain(3)
		edges.Labels = labels
		l := live(t, built(t, graphOf(t, edges), core.Options{}))
		if l.Engine().Graph().CheckGrowth(4, most+1, 1) == nil || l.Apply(withLabel(core.Label(most))) == nil {
			t.Errorf("%d labels can grow past %d", labels, most)
		}
		must(0, l.Engine().Graph().CheckGrowth(4, most, 1))
		change := withLabel(core.Label(most - 1))
		must(0, l.Apply(change))
		must(0, l.Rebuild(t.Context()))
		if g := must(core.Restore(t.Context(), copied(l.Engine()))); !g.Has(change.Add[0]) || g.Edges() != 4 {
			t.Errorf("%d labels: the edge with the last label is lost", labels)
		}
	}
}

func TestIndexViewsBuildsOnlyForLabelSetsThatRecur(t *testing.T) {
	const labels, paths = 12, 300
	engine := built(t, graphOf(t, graphtest.Uniform(1, 10_000, 2, labels)), core.Options{Index: core.Views})
	r := engine.Reader(t.Context())
	defer r.Close()
	askEach := func() int64 {
		for set := 1; set <= paths; set++ {
			path := over()
			for label := range core.Label(labels) {
				if set>>label&1 != 0 {
					path.Forward.Labels = append(path.Forward.Labels, label)
				}
			}
			must(r.Reachable(must(engine.Prepare(path)), 1, 2))
		}
		return whenIdle(engine).ViewsBuilt
	}
	// The few rare labels have tiny views, which are built at once.
	if once, twice := askEach(), askEach(); once > labels || twice != 32 {
		t.Errorf("%d views after one question for each of %d label sets, and %d after two", once, paths, twice)
	}
}
