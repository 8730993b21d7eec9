package adapter_test

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/core/memory"
)

func snapshotOf(t *testing.T, edges ...adapter.Edge) []byte {
	return saved(t, startIndexed(t, edgeSource(edges...), adapter.Options{}).Snapshot)
}

func wantReach(t *testing.T, service *adapter.Service, want ...string) {
	t.Helper()
	if got := reachSorted(t, service, "a+", "x"); !slices.Equal(got, want) {
		t.Errorf("reached %v, want %v", got, want)
	}
}

func TestOverwritingASnapshotOrACheckpointChangesNothingBeforeAReload(t *testing.T) {
	source, dir := onDisk(t, snapshotOf(t, adapter.Edge{From: "x", Label: "a", To: "old"})), t.TempDir()
	other := snapshotOf(t, adapter.Edge{From: "x", Label: "a", To: "new"})
	startIndexed(t, source, kept(dir)).Close()
	served, resumed := startIndexed(t, source, adapter.Options{}), startIndexed(t, source, kept(dir))
	dataset, err := adapter.Load(t.Context(), source, adapter.LoadOptions{})
	must(t, err)
	for _, path := range []string{source.Path, filepath.Join(dir, "checkpoint.lcr")} {
		must(t, os.WriteFile(path, other, 0o600))
	}
	wantReach(t, served, "old")
	wantReach(t, resumed, "old")
	if _, known := dataset.Find("old"); !known {
		t.Error("the dataset has lost a node")
	}
	must(t, served.Reload(t.Context()))
	wantReach(t, served, "new")
}

// destroy overwrites a snapshot while there is no folder and no memory for a copy.
func destroy(t *testing.T, path string) {
	t.Helper()
	if runtime.GOOS != "linux" {
		t.Skip("the file is never shared")
	}
	folder := filepath.Dir(path)
	t.Setenv("TMPDIR", folder)
	must(t, os.Rename(folder, folder+"-moved"))
	defer memory.Limit() // It reads the setting again.
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(1))
	must(t, os.WriteFile(filepath.Join(folder+"-moved", filepath.Base(path)), nil, 0o600))
	must(t, os.Rename(folder+"-moved", folder))
}

func wantLost(t *testing.T, what string, err error) {
	t.Helper()
	if !errors.Is(err, adapter.ErrLoadFailed) || !strings.Contains(err.Error(), "graph.lcr was opened for writing while in use, and no copy") {
		t.Errorf("%s: got %v", what, err)
	}
}

func TestALostSnapshotAnswersNothingUntilAReload(t *testing.T) {
	content := snapshotOf(t, adapter.Edge{From: "x", Label: "a", To: "old"})
	source := onDisk(t, content)
	service := startIndexed(t, source, adapter.Options{})
	captured, err := service.Snapshot()
	must(t, err)
	_, err = service.Read(t.Context(), "test", "", func(context.Context, *adapter.Moment) error {
		destroy(t, source.Path)
		panic("as an offset that is zero may cause")
	})
	wantLost(t, "a running request", err)
	_, _, err = service.Count(t.Context(), adapter.Query{Path: "a+"}, adapter.Set{Nodes: []string{"x"}})
	wantLost(t, "a later request", err)
	wantLost(t, "readiness", service.Ready())
	if status := service.Status(); status.Phase != adapter.Failed || !strings.Contains(status.Error, "reload or restart") {
		t.Errorf("the status is %+v", status)
	}
	if _, err := captured.WriteTo(io.Discard); err == nil {
		t.Error("a snapshot was written from the lost one")
	}
	must(t, os.WriteFile(source.Path, content, 0o600))
	must(t, service.Reload(t.Context()))
	must(t, service.Ready())
	wantReach(t, service, "old")
}

func TestAReloadDoesNotReadAcceptedChangesFromALostSnapshot(t *testing.T) {
	content := snapshotOf(t, adapter.Edge{From: "x", Label: "a", To: "old"})
	source := onDisk(t, content)
	service := startIndexed(t, source, adapter.Options{Writable: true})
	mustChange(t, service, "old a x", "")
	destroy(t, source.Path)
	_, err := service.Change(t.Context(), adapter.Change{})
	wantLost(t, "a change", err)
	must(t, os.WriteFile(source.Path, content, 0o600))
	wantLost(t, "a reload", service.Reload(t.Context()))
}

func TestASnapshotThatIsStillBeingWrittenIsRefusedAsSuch(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("only Linux tells of a writer")
	}
	content := snapshotOf(t, adapter.Edge{From: "x", Label: "a", To: "y"})
	source := onDisk(t, content[:len(content)/2])
	writer, err := os.OpenFile(source.Path, os.O_WRONLY, 0)
	must(t, err)
	wantRefusal(t, source, "a program is writing to it")
	must(t, writer.Close())
}
