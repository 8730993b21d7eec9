package adapter_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"sync"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/core"
)

const farNumber = 1 << 22

// checkpoint saves 1 -a-> 2 -a-> farNumber at position 2, with changes in the overlay.
func checkpoint(t *testing.T) (*adapter.Feed, io.WriterTo) {
	service, feed := startFed(t)
	must(t, feed.Load(t.Context(), empty("epoch", "a")))
	must(t, feed.Change(1, func(e *adapter.Editor) error {
		edit(e, 1, "a", 2, true)
		edit(e, 2, "a", 3, true)
		return nil
	}))
	must(t, service.WaitIndexed(t.Context()))
	// Another index makes the first changes part of the indexed graph.
	first := streamed(saved(t, service.Snapshot))
	flat := startIndexed(t, first, adapter.Options{Engine: core.Options{Index: core.Pruned}})
	must(t, feed.Load(t.Context(), streamed(saved(t, flat.Snapshot))))
	must(t, feed.Change(2, func(e *adapter.Editor) error {
		edit(e, 2, "a", 3, false)
		edit(e, 2, "a", farNumber, true)
		return nil
	}))
	snapshot, err := feed.Snapshot([]byte("the follower's own"))
	must(t, err)
	return feed, snapshot
}

// resume opens what checkpoint saved, and changes it further. A write to the mapping would fault.
func resume(t *testing.T, snapshot adapter.Snapshot) {
	version, note, err := snapshot.ReadCheckpoint(t.Context())
	must(t, err)
	resumed := fmt.Sprint(version, string(note))
	service, feed := startFed(t)
	if must(t, feed.Load(t.Context(), snapshot)); resumed != "{db epoch 2}the follower's own" {
		t.Errorf("resumed with %s", resumed)
	}
	wantReached := func(position uint64, want ...uint64) {
		t.Helper()
		numbered, err := service.ByNumber(t.Context(), overA, at("epoch", position), 0)
		must(t, err)
		var got []uint64
		must(t, numbered.Reach(t.Context(), []uint64{1}, func(nodes []uint64) error { got = append(got, nodes...); return nil }))
		if slices.Sort(got); !slices.Equal(got, want) {
			t.Errorf("at %d: reached %v, want %v", position, got, want)
		}
	}
	wantReached(2, 1, 2, farNumber)
	if _, err := service.ByNumber(t.Context(), adapter.Walk{Forward: adapter.LabelSet{Except: true}}, at("epoch", 2), 0); !errors.Is(err, adapter.ErrNotLoaded) {
		t.Errorf("all labels: %v", err)
	}
	must(t, feed.Change(3, func(e *adapter.Editor) error {
		edit(e, 2, "a", farNumber, false)
		edit(e, 2, "a", 4, true)
		edit(e, 4, "b", 5, true)
		return nil
	}))
	wantReached(3, 1, 2, 4)
	if got := reachSorted(t, service, "ab+", "n2"); !slices.Equal(got, []string{"n4", "n5"}) {
		t.Errorf("by name: %v", got)
	}
}

func TestCheckpointHoldsItsMomentWhileChangesGoOn(t *testing.T) {
	feed, snapshot := checkpoint(t)
	change := func(position uint64) {
		must(t, feed.Change(position, func(e *adapter.Editor) error { edit(e, 1, "a", 10+position, true); return nil }))
	}
	change(3)
	var file bytes.Buffer
	var writer sync.WaitGroup
	writer.Go(func() { _, _ = snapshot.WriteTo(&file) })
	for position := range uint64(50) {
		change(4 + position)
	}
	writer.Wait()
	resume(t, onDisk(t, file.Bytes()))
}

// The file was written once, by checkpoint. Never write it again: every later release must open it.
func TestVersion1CheckpointOpens(t *testing.T) {
	resume(t, adapter.Snapshot{Path: "testdata/v1-checkpoint.lcr", Notation: letters})
}
