package writer

import (
	"context"
	"errors"
	"strings"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/adapter/internal/dataset"
	"github.com/lcr-adapter/lcr-adapter/adapter/internal/readstate"
	"github.com/lcr-adapter/lcr-adapter/core"
)

func TestAChangeThatFailsHalfwayIsNeverSeenAndEndsAllWriting(t *testing.T) {
	empty := func(ctx context.Context) (dataset.Loaded, error) {
		var builder dataset.Builder
		err := builder.Finish(ctx)
		return builder.Loaded, err
	}
	store := readstate.NewStore(nil)
	w := New(store, Config{
		Writable:  true,
		NewEngine: func(data *dataset.Data) (*core.Engine, error) { return core.NewEngine(data.Graph(), core.Options{}) },
		Resolver:  func(*dataset.Data) core.Resolver { panic("a bug") },
	})
	go w.Run(func(ctx context.Context) error { return w.Serve(ctx, empty) })
	defer w.Close()
	if err := store.WaitReady(t.Context()); err != nil {
		t.Fatal(err)
	}
	_, failed := w.Submit(t.Context(), AppendEntry(nil, Add, "x", "a", "y"))
	_, later := w.Submit(t.Context(), AppendEntry(nil, Remove, "x", "a", "y"))
	for _, err := range []error{failed, later, w.Reload(t.Context(), empty), w.Compact(t.Context(), true)} {
		if err == nil || !strings.Contains(err.Error(), "before a restart") {
			t.Errorf("got %v", err)
		}
	}
	if state, err := store.Peek(); err != nil || state.Data.Graph().Vertices() > 0 {
		t.Error(errors.Join(err, errors.New("a part of the change is seen")))
	}
}
