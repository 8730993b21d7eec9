package adapter_test

import (
	"context"
	"slices"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/core"
)

func TestARemovedEdgeLeavesItsNamedGraphs(t *testing.T) {
	service, feed := startFed(t)
	must(t, feed.Load(t.Context(), sourceFunc(func(_ context.Context, into *adapter.Loader) error {
		var batch adapter.Batch
		for _, q := range [][3]string{{"x", "y", "g"}, {"x", "y", "h"}, {"x", "y", ""}, {"y", "x", "g"}, {"y", "x", "h"}} {
			batch.Add([]byte(q[0]), []byte("a"), []byte(q[1]), []byte(q[2]))
		}
		into.Take(&batch)
		return nil
	})))
	there, back := core.Edge{From: 0, To: 1}, core.Edge{From: 1, To: 0}
	for position, step := range []struct {
		edit   func(*adapter.Editor)
		edges  int
		graphs []string
	}{
		{func(*adapter.Editor) {}, 5, []string{"", "g", "h"}},
		{func(e *adapter.Editor) { e.Remove(there) }, 2, nil},
		{func(e *adapter.Editor) { e.Add(there) }, 3, []string{""}},
	} {
		must(t, feed.Change(uint64(position+1), func(e *adapter.Editor) error { step.edit(e); return nil }))
		dataset, err := adapter.Load(t.Context(), streamed(saved(t, service.Snapshot)), adapter.LoadOptions{})
		must(t, err)
		if service.Status().Edges != step.edges || dataset.Edges() != step.edges ||
			!slices.Equal(dataset.Graphs(there), step.graphs) || !slices.Equal(dataset.Graphs(back), []string{"g", "h"}) {
			t.Errorf("step %d: %d edges and %d saved, in %q and %q", position, service.Status().Edges, dataset.Edges(), dataset.Graphs(there), dataset.Graphs(back))
		}
	}
}
