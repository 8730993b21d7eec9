package adapter_test

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/core"
)

func pinnedViews(service *adapter.Service) (views []string) {
	for _, view := range service.Status().Views {
		if view.Pinned && view.Nodes > 0 {
			views = append(views, fmt.Sprint(view.Forward, view.Nodes))
		}
	}
	slices.Sort(views)
	return views
}

func TestPrecomputedViewsFollowTheirLabelsByName(t *testing.T) {
	options := kept(t.TempDir())
	options.Precompute = []string{"bc*"}
	service := startReady(t, graphOf(""), options)
	for _, step := range []struct{ add, remove, want string }{
		{"x a y, x b y", "", "[[b] 2]"},
		{"y c z", "x a y", "[[b c] 3]"},
		{"", "x b y", "[[c] 2]"},
		{"z d w, z b w", "", "[[c b] 3]"},
	} {
		mustChange(t, service, step.add, step.remove)
		service.Rebuild()
		rebuilt := fmt.Sprint(pinnedViews(service))
		must(t, service.Compact())
		if compacted := fmt.Sprint(pinnedViews(service)); rebuilt != step.want || compacted != step.want {
			t.Errorf("%+v: the views are %s after a rebuild, and %s after a compaction", step, rebuilt, compacted)
		}
	}
}

func TestCompactionChangesNothingButTheNames(t *testing.T) {
	var source sourceFunc = func(ctx context.Context, into *adapter.Loader) error {
		err := graphOf("gone c x, x a y, y b z")(ctx, into)
		z, _ := into.Node([]byte("z"))
		into.Number(z, 70)
		return err
	}
	first := startIndexed(t, source, adapter.Options{Engine: core.Options{Index: core.Views}, Precompute: []string{"b*"}})
	service := startIndexed(t, onDisk(t, saved(t, first.Snapshot)), adapter.Options{Writable: true})
	mustChange(t, service, "passing d z, z a new", "gone c x")
	mustChange(t, service, "", "passing d z")
	reachSorted(t, service, "ab*", "x")
	before := service.Status()
	must(t, service.Compact())
	after := service.Status()
	if after.Nodes != before.Nodes-1 || after.Labels != before.Labels-1 || after.Rebuilds != before.Rebuilds+1 || after.Phase != adapter.Ready ||
		after.Version != before.Version || after.Loads != 1 || after.Index != core.Views || after.Answered != before.Answered || after.AcceptedChanges != 2 {
		t.Errorf("before: %+v\nafter:  %+v", before, after)
	}
	if views := fmt.Sprint(pinnedViews(service)); views != "[[b] 2]" {
		t.Errorf("the views are %s", views)
	}
	must(t, service.Reload(t.Context()))
	wantEdges(t, service, "", "x a y, y b z, z a new")
}

func TestDeadNamesGoByThemselves(t *testing.T) {
	const live, rounds = 500, 60
	service := startReady(t, graphOf(""), adapter.Options{Writable: true})
	var last []adapter.Edge
	for round := range rounds {
		next := make([]adapter.Edge, live)
		for i := range next {
			next[i] = adapter.Edge{From: fmt.Sprint("from", round, "-", i), Label: string(rune(0x20000+round)) + "1", To: fmt.Sprint("to", round, "-", i)}
		}
		_, err := service.Change(t.Context(), adapter.Change{Add: next, Remove: last})
		must(t, err)
		last = next
	}
	eventually(t, "the dead names are gone", func() bool { status := service.Status(); return status.Nodes <= 8*live && status.Labels <= 4 })
	if got := edgesOf(t, service, ""); len(got) != live || !strings.HasPrefix(got.String(), fmt.Sprint("from", rounds-1, "-0 ")) {
		t.Errorf("%d edges are left: %.100s", len(got), got)
	}
}
