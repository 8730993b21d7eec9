package writer

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/adapter/internal/admission"
	"github.com/lcr-adapter/lcr-adapter/adapter/internal/dataset"
	"github.com/lcr-adapter/lcr-adapter/adapter/internal/readstate"
	"github.com/lcr-adapter/lcr-adapter/core"
)

const labelLimit = 524_288

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

type plainNames struct{ json.RawMessage }

func (plainNames) Node(text string) (string, error) { return text, nil }

var plain = plainNames{json.RawMessage("{}")}

// startWithLabels returns a writer whose graph has so many labels and no edges. Nothing runs in its background.
func startWithLabels(t *testing.T, dir string, labels int, warn func(string)) *Writer {
	t.Helper()
	w := New(readstate.NewStore(warn), Config{
		Writable: true, State: &StateConfig{Dir: dir, Notation: func([]byte) (dataset.Notation, error) { return plain, nil }},
		NewEngine: func(data *dataset.Data) (*core.Engine, error) {
			return core.NewEngine(data.Graph(), core.Options{Index: core.Search})
		},
	})
	go w.Run(func(ctx context.Context) error {
		if recovered, err := w.recoverFromLog(ctx); recovered != nil || err != nil {
			return err
		}
		return w.Load(ctx, func(ctx context.Context) (dataset.Loaded, error) {
			var builder dataset.Builder
			for i := range labels {
				builder.Label(fmt.Append(nil, "old", i))
			}
			err := builder.Finish(ctx)
			builder.Notation = plain
			return builder.Loaded, err
		})
	})
	t.Cleanup(w.Close)
	must(t, w.store.WaitIndexed(t.Context()))
	return w
}

func withNewLabels(prefix string, count int) (record []byte) {
	for i := range count {
		record = AppendEntry(AppendEntry(record, Add, "x", fmt.Sprint(prefix, i), "y"), Add, "y", prefix+"0", "x")
	}
	return record
}

func wantSize(t *testing.T, w *Writer, labels, edges int) {
	t.Helper()
	state, err := w.store.Peek()
	if must(t, err); state.Data.Graph().Labels() != labels || state.Data.Graph().Edges() != edges {
		t.Fatalf("%d labels and %d edges, want %d and %d", state.Data.Graph().Labels(), state.Data.Graph().Edges(), labels, edges)
	}
}

func TestChangesThatShareASyncFillTheGraphExactlyToItsLimit(t *testing.T) {
	dir := t.TempDir()
	w := startWithLabels(t, dir, labelLimit-10, nil)
	var group []*submission
	for _, record := range [][]byte{withNewLabels("a", 6), withNewLabels("b", 5), withNewLabels("a", 10), withNewLabels("c", 1)} {
		group = append(group, &submission{record: record, done: make(chan error, 1)})
	}
	w.writing.Lock()
	w.commit(append([]*submission(nil), group...))
	w.writing.Unlock()
	for i, each := range group {
		if err := <-each.done; errors.Is(err, admission.ErrTooLarge) != (i%2 == 1) || err != nil && !strings.Contains(err.Error(), "past 524288 labels") {
			t.Errorf("change %d: %v", i, err)
		}
	}
	if !strings.HasSuffix(group[0].token, ":2") || !strings.HasSuffix(group[2].token, ":3") {
		t.Errorf("the versions are %s and %s", group[0].token, group[2].token)
	}
	w.Close()
	wantSize(t, startWithLabels(t, dir, 0, nil), labelLimit, 11)
}

func TestDroppedLabelsCountUntilACheckpointLacksThem(t *testing.T) {
	dir := t.TempDir()
	w := startWithLabels(t, dir, labelLimit-10, nil)
	must(t, w.Compact(t.Context(), false))
	wantSize(t, w, 0, 0)
	if _, err := w.Submit(t.Context(), withNewLabels("a", 11)); !errors.Is(err, admission.ErrTooLarge) {
		t.Fatalf("got %v for a change that a replay could not make", err)
	}
	must(t, w.Checkpoint())
	_, err := w.Submit(t.Context(), withNewLabels("a", 11))
	must(t, err)
	w.Close()
	wantSize(t, startWithLabels(t, dir, 0, nil), 11, 12)
}

func TestALoggedChangeThatWasThenRefusedIsSkipped(t *testing.T) {
	dir := t.TempDir()
	w := startWithLabels(t, dir, labelLimit-10, nil)
	must(t, w.dir.Append(2, [][]byte{withNewLabels("a", 2), withNewLabels("b", 11)}))
	w.Close()
	must(t, os.Remove(filepath.Join(dir, "log-end")))
	for round := range 2 {
		var warnings sync.Map
		w = startWithLabels(t, dir, 0, func(message string) { warnings.Store(strings.Contains(message, "skipped a logged change"), nil) })
		if _, warned := warnings.Load(true); !warned {
			t.Error("there was no warning")
		}
		wantSize(t, w, labelLimit-8+round, 3+2*round)
		_, err := w.Submit(t.Context(), withNewLabels("c", 1))
		must(t, err)
		w.Close()
	}
}
