package adapter_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/synctest"

	"github.com/lcr-adapter/lcr-adapter/adapter"
)

func kept(dir string) adapter.Options {
	return adapter.Options{State: &adapter.State{Dir: dir, Notation: letters}, Writable: true}
}

func graphOf(list string) sourceFunc { return edgeSource(edges(list, "")...) }

func mustChange(t *testing.T, service *adapter.Service, add, remove string) string {
	t.Helper()
	version, err := service.Change(t.Context(), change(add, remove))
	must(t, err)
	return version
}

func wantEdges(t *testing.T, service *adapter.Service, atLeast, want string) {
	t.Helper()
	if got := edgesOf(t, service, atLeast).String(); got != want {
		t.Errorf("the edges are %q, want %q", got, want)
	}
}

func copyOf(t *testing.T, dir string) string {
	t.Helper()
	copied := t.TempDir()
	must(t, os.CopyFS(copied, os.DirFS(dir)))
	return copied
}

// The directory was written once: a load of "x a y, y a z, z a gone", the change that removes the
// last and adds "z b w", a checkpoint, and three more changes. Never write it again: every later release must open it.
const fixture, fixtureLog = "testdata/v1-state", "changes-000002.log"

// fixtureHistory is the graph at the checkpoint, and after each change in the log.
var fixtureHistory = []string{
	"x a y, y a z, z b w",
	"w a é, x a y, y a z, z b w",
	"w a é, y a z, z b w",
	"w a é, y a z, z b w, é c x",
}

func TestVersion1StateOpens(t *testing.T) {
	service := startReady(t, graphOf("x a y, y a z, z a gone, new a y"), kept(copyOf(t, fixture)))
	wantEdges(t, service, "sidecar-zlcewsgzjhosuxwp::5", fixtureHistory[3])
	must(t, service.Reload(t.Context()))
	wantEdges(t, service, "", "new a y, "+fixtureHistory[3])
}

// reopen starts from a copy of the fixture whose log has been tampered with.
func reopen(t *testing.T, log []byte) (edges string, warnings []string, err error) {
	t.Helper()
	files := newCrashFS(0)
	for _, name := range []string{"state.json", "checkpoint.lcr", fixtureLog} {
		content, err := os.ReadFile(filepath.Join(fixture, name))
		if must(t, err); name == fixtureLog {
			content = slices.Clone(log)
		}
		files.names[name] = &inode{seen: content, dirty: map[int]bool{}}
	}
	options := kept("state")
	options.State.UseFiles(files)
	options.Load.Warn = func(message string) { warnings = append(warnings, message) }
	service := adapter.Start(graphOf(""), options)
	defer service.Close()
	if err := service.WaitReady(t.Context()); err != nil {
		if !slices.Equal(files.names[fixtureLog].seen, log) {
			t.Error("a log that was refused has been changed")
		}
		return "", nil, err
	}
	return edgesOf(t, service, "").String(), warnings, nil
}

func TestATornEndIsDropped(t *testing.T) {
	log, err := os.ReadFile(filepath.Join(fixture, fixtureLog))
	must(t, err)
	reached, warned := 0, 0
	for length := 32; length <= len(log); length++ {
		for _, rest := range [][]byte{nil, make([]byte, 100)} {
			got, warnings, err := reopen(t, append(log[:length:length], rest...))
			if position := slices.Index(fixtureHistory, got); err != nil || position < reached {
				t.Fatalf("cut to %d bytes and %d zeros: got %q, %v", length, len(rest), got, err)
			} else if rest == nil {
				reached = position
			} else if len(warnings) == 1 && strings.Contains(warnings[0], "never acknowledged") {
				warned++
			}
		}
	}
	if reached != 3 || warned != len(log)-31 {
		t.Errorf("reached change %d, with %d warnings", reached, warned)
	}
}

func TestDamageToAnyAcknowledgedChangeIsRefusedWithARemedyThatWorks(t *testing.T) {
	log, err := os.ReadFile(filepath.Join(fixture, fixtureLog))
	must(t, err)
	for i := range log {
		damaged := slices.Clone(log)
		damaged[i] ^= 1 << (i % 8)
		got, _, err := reopen(t, damaged)
		// The last frame holds no change.
		if err == nil && (got != fixtureHistory[3] || i < len(log)-32) || err != nil && !strings.Contains(err.Error(), "Restore it from a backup") {
			t.Fatalf("byte %d: got %q, %v", i, got, err)
		}
		if _, remedy, found := strings.Cut(fmt.Sprint(err), "keep the changes up to "); found {
			var position, length int
			_, err := fmt.Sscanf(remedy, "%d and lose the later ones, cut that file to %d bytes", &position, &length)
			must(t, err)
			if got, _, err := reopen(t, damaged[:length]); err != nil || got != fixtureHistory[position-2] {
				t.Fatalf("byte %d, after the remedy: got %q, %v", i, got, err)
			}
		}
	}
}

func TestADirectoryThatCannotBeTrustedIsRefused(t *testing.T) {
	write := func(name, content string) func(string) error {
		return func(dir string) error { return os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600) }
	}
	remove := func(name string) func(string) error {
		return func(dir string) error { return os.Remove(filepath.Join(dir, name)) }
	}
	for phrase, harm := range map[string]func(dir string) error{
		"checkpoint.lcr is missing":     remove("checkpoint.lcr"),
		fixtureLog + " is missing":      remove(fixtureLog),
		"changes-000003.log is missing": write("changes-000004.log", ""),
		"but no state.json":             remove("state.json"),
		"does not give a format":        write("state.json", "{"),
		"use the release that wrote it": write("state.json", `{"format":2,"source":["later"]}`),
		`of the kind "database"`:        write("state.json", `{"format":1,"source":"database"}`),
		"does not begin as a log":       write(fixtureLog, ""),
		"The checkpoint cannot be used": func(dir string) error { return os.Truncate(filepath.Join(dir, "checkpoint.lcr"), 200) },
		"a snapshot, but no checkpoint": write("checkpoint.lcr", string(saved(t, startReady(t, graphOf("x a y"), adapter.Options{}).Snapshot))),
		"another process is using it":   func(dir string) error { startReady(t, graphOf(""), kept(dir)); return nil },
	} {
		dir := copyOf(t, fixture)
		must(t, harm(dir))
		service := adapter.Start(graphOf("x a y"), kept(dir))
		if err := service.WaitReady(t.Context()); !errors.Is(err, adapter.ErrLoadFailed) || !strings.Contains(err.Error(), phrase) || !strings.Contains(err.Error(), dir) {
			t.Errorf("got %v, want an error with %q", err, phrase)
		}
		service.Close()
	}
}

func TestARebuildCheckpointsAndTrimsTheLog(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "new", "state")
	service := startReady(t, graphOf("x a y"), kept(dir))
	version := mustChange(t, service, "y a z", "")
	service.Rebuild()
	eventually(t, "one empty log is left", func() bool {
		logs, _ := filepath.Glob(filepath.Join(dir, "*.log"))
		info, err := os.Stat(logs[0])
		return err == nil && info.Size() == 32
	})
	must(t, service.Checkpoint())
	service.Close()

	restarted := startReady(t, graphOf("other a graph"), kept(dir))
	wantEdges(t, restarted, version, "x a y, y a z")
	if status := restarted.Status(); status.OverlayEdges != 0 || status.Landmarks == 0 || status.LogBytes != 0 {
		t.Errorf("the rebuilt index was not saved: %+v", status)
	}
}

func TestAChangedSourceIsReportedUntilItIsReloaded(t *testing.T) { synctest.Test(t, changedSource) }

func changedSource(t *testing.T) {
	dir := t.TempDir()
	start := func(graph string) *adapter.Service {
		options := kept(dir)
		options.State.Fingerprint = func(context.Context) (map[string]string, error) {
			return map[string]string{"same.nt": "1", "graph.nt": graph}, nil
		}
		return startReady(t, graphOf(graph), options)
	}
	service := start("x a y, y a z, dropped a x, confirmed a x")
	mustChange(t, service, "z a w, confirmed a x, passing a x", "y a z, never a x")
	version := mustChange(t, service, "", "passing a x")
	service.Close()

	const edited = "x a y, y a z, never a x, passing a x"
	for range 2 {
		service = start(edited)
		wantEdges(t, service, version, "confirmed a x, dropped a x, x a y, z a w")
		eventually(t, "the change is reported", func() bool { return strings.Contains(service.Status().SourceChanged, "(graph.nt)") })
		must(t, service.Checkpoint())
		service.Close()
	}

	service = start(edited)
	must(t, service.Reload(t.Context()))
	for range 2 {
		wantEdges(t, service, version, "confirmed a x, never a x, passing a x, x a y, z a w")
		must(t, service.Checkpoint())
		if synctest.Wait(); service.Status().SourceChanged != "" {
			t.Error(service.Status().SourceChanged)
		}
		service.Close()
		service = start(edited)
	}
}

func TestAStateKeepsItsSourcesVersionsUntilItTakesChanges(t *testing.T) {
	dir, position := t.TempDir(), uint64(100)
	start := func(writable bool) *adapter.Service {
		options := kept(dir)
		options.Writable = writable
		return startReady(t, sourceFunc(func(_ context.Context, into *adapter.Loader) error { into.At(at("e", position)); return nil }), options)
	}
	for _, next := range []uint64{50, 70} {
		service := start(false)
		wantEdges(t, service, fmt.Sprint("db:e:", position), "")
		position = next
		must(t, service.Reload(t.Context()))
		service.Close()
	}
	for range 2 {
		service := start(true)
		mustChange(t, service, "x a y", "")
		version := mustChange(t, service, "", "x a y")
		service.Close()

		service = start(false)
		wantEdges(t, service, version, "")
		wantAll(t, askAll(t.Context(), service, adapter.Query{Path: "a*", AtLeast: "db:e:70"}, "x"), adapter.ErrForeign)
		must(t, service.Reload(t.Context()))
		wantEdges(t, service, "db:e:70", "")
		service.Close()
	}
}

func TestAFollowerResumesFromItsLastCheckpointAndAnswersOnceItHasCaughtUp(t *testing.T) {
	dir := t.TempDir()
	start := func() (*adapter.Service, *adapter.Feed) {
		p := puppet{feed: make(chan *adapter.Feed)}
		service := adapter.Start(p, kept(dir))
		t.Cleanup(service.Close)
		return service, <-p.feed
	}
	service, feed := start()
	if feed.Resume(t.Context(), nil) {
		t.Fatal("resumed from nothing")
	}
	must(t, feed.Load(t.Context(), empty("epoch")))
	must(t, feed.Change(7, func(e *adapter.Editor) error { edit(e, 1, "a", 2, true); return nil }))
	if _, err := service.Change(t.Context(), change("x a y", "")); !errors.Is(err, adapter.ErrReadOnly) {
		t.Errorf("a direct write: %v", err)
	}
	ended, end := context.WithCancel(t.Context())
	end()
	feed.Checkpoint(ended, func() []byte { return []byte("note") })
	service.Close()

	service, feed = start()
	if feed.Resume(t.Context(), func(adapter.Version, []byte) error { return errors.New("no") }) {
		t.Fatal("resumed though refused")
	}
	var found string
	if !feed.Resume(t.Context(), func(at adapter.Version, note []byte) error { found = fmt.Sprint(at, string(note)); return nil }) || found != "{db epoch 7}note" {
		t.Fatalf("found %q", found)
	}
	must(t, feed.Change(8, func(e *adapter.Editor) error { edit(e, 2, "a", 3, true); return nil }))
	wantAll(t, append(askAll(t.Context(), service, anyAB, "n1"), service.Ready()), adapter.ErrNotReady)
	feed.Confirm()
	wantEdges(t, service, "db:epoch:8", "n1 a n2, n2 a n3")
}
