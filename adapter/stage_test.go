package adapter_test

import (
	"context"
	"slices"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/adapter"
)

func TestTheStatusNamesEachStage(t *testing.T) {
	started := make(chan *adapter.Service, 1)
	var stages []string
	note := func() {
		service := <-started
		stages = append(stages, service.Status().Stage)
		started <- service
	}
	published := make(chan struct{})
	options := adapter.Options{Precompute: []string{"a*"}}
	options.Load.Stage = func(string, int64, int64) { note() }
	options.Engine.Progress = func(string, int64, int64) {
		<-published
		note()
	}
	var reading adapter.Status
	service := adapter.Start(sourceFunc(func(ctx context.Context, into *adapter.Loader) error {
		into.Progress(30, 100, "bytes")
		into.Progress(2, 0, "triples")
		note()
		service := <-started
		reading = service.Status()
		started <- service
		return edgeSource(adapter.Edge{From: "x", Label: "a", To: "y"})(ctx, into)
	}), options)
	defer service.Close()
	started <- service
	must(t, service.WaitReady(t.Context()))
	close(published)
	must(t, service.WaitIndexed(t.Context()))

	want := []string{"opening the source", "reading bytes", "building the graph", "views", "landmarks"}
	if stages = slices.Compact(stages); !slices.Equal(stages, want) {
		t.Errorf("the stages are %q, want %q", stages, want)
	}
	if reading.Phase != adapter.Loading || reading.StageDone != 30 || reading.StageTotal != 100 || service.Status().Stage != "" {
		t.Errorf("while reading %+v, and at the end %+v", reading, service.Status())
	}
}
