package adapter_test

import (
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/core"
)

// startKept returns a service whose first checkpoints are over, so that its changes stay in the log.
// It is for a synctest bubble, in which no rebuild starts unless the test sleeps.
func startKept(t *testing.T, source adapter.Source, dir string) *adapter.Service {
	t.Helper()
	options := kept(dir)
	options.Engine.Index = core.Search
	service := startReady(t, source, options)
	synctest.Wait()
	return service
}

func lastLog(t *testing.T, dir string) string {
	t.Helper()
	logs, err := filepath.Glob(filepath.Join(dir, "*.log"))
	must(t, err)
	return logs[len(logs)-1]
}

func wantRefused(t *testing.T, dir, phrase string) error {
	t.Helper()
	service := adapter.Start(graphOf(""), kept(dir))
	defer service.Close()
	err := service.WaitReady(t.Context())
	if !errors.Is(err, adapter.ErrLoadFailed) || !strings.Contains(err.Error(), phrase) {
		t.Fatalf("got %v, want an error with %q", err, phrase)
	}
	return err
}

func TestAShortenedLogIsRefusedAfterACleanStopOrAKill(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		stopped := t.TempDir()
		service := startKept(t, graphOf(""), stopped)
		var versions []string
		for i := range 20 {
			versions = append(versions, mustChange(t, service, fmt.Sprintf("x a n%02d", i), ""))
		}
		killed := copyOf(t, stopped)
		service.Close()
		for _, original := range []string{stopped, killed} {
			info, err := os.Stat(lastLog(t, original))
			must(t, err)
			// The last 32 bytes are a sync marker, which holds no change.
			for length := int64(32); length < info.Size()-32; length += 37 {
				dir := copyOf(t, original)
				must(t, os.Truncate(lastLog(t, dir), length))
				refusal := wantRefused(t, dir, "acknowledged changes up to 21 are lost")

				var left int
				_, remedy, _ := strings.Cut(refusal.Error(), "keep the changes up to ")
				_, err := fmt.Sscanf(remedy, "%d and lose the later ones, remove the file log-end", &left)
				must(t, errors.Join(err, os.Remove(filepath.Join(dir, "log-end"))))
				service := startKept(t, nil, dir)
				if got := len(edgesOf(t, service, "")); got != left-1 {
					t.Fatalf("cut to %d bytes: %d edges at change %d", length, got, left)
				}
				mustChange(t, service, "other a edge", "")
				wantAll(t, askAll(t.Context(), service, adapter.Query{Path: "a*", AtLeast: versions[left-1]}, "x"), adapter.ErrForeign)
				service.Close()
			}
		}
	})
}

func TestFilesFromAnOlderCopyAreRefused(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		dir := t.TempDir()
		service := startKept(t, graphOf("x a y"), dir)
		mustChange(t, service, "y a z", "")
		older := copyOf(t, dir)
		must(t, service.Checkpoint())
		mustChange(t, service, "z a w", "")
		service.Close()
		end, err := os.ReadFile(filepath.Join(dir, "log-end"))
		must(t, errors.Join(err, os.WriteFile(filepath.Join(older, "log-end"), end, 0o600)))
		_ = wantRefused(t, older, filepath.Base(lastLog(t, dir))+" is missing")
	})
}

func TestCopiesOfADirectoryShareOnlyTheVersionsOfTheirCommonPast(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		original := t.TempDir()
		service := startKept(t, graphOf("x a y"), original)
		common := mustChange(t, service, "y a z", "")
		dirs := []string{original, copyOf(t, original), copyOf(t, original)}
		own := [][]string{{mustChange(t, service, "first a run", "")}, nil, nil}
		service.Close()
		for round := range 3 {
			for i, dir := range dirs {
				service := startKept(t, graphOf("x a y"), dir)
				if len(own[i]) > 0 && service.Status().Version != own[i][len(own[i])-1] {
					t.Errorf("a restart has changed the version from %s to %s", own[i][len(own[i])-1], service.Status().Version)
				}
				if round == 1 {
					must(t, service.Reload(t.Context()))
					own[i] = append(own[i], service.Status().Version)
				}
				own[i] = append(own[i], mustChange(t, service, fmt.Sprintf("copy%d a round%d", i, round), ""))
				edgesOf(t, service, common)
				for j, versions := range own {
					for _, version := range versions {
						if i == j {
							edgesOf(t, service, version)
						} else {
							wantAll(t, askAll(t.Context(), service, adapter.Query{Path: "a*", AtLeast: version}, "x"), adapter.ErrForeign)
						}
					}
				}
				service.Close()
			}
		}
	})
}

func wantNoChange(t *testing.T, service *adapter.Service, phrase string) {
	t.Helper()
	if _, err := service.Change(t.Context(), change("refused a edge", "")); !errors.Is(err, adapter.ErrStorage) || !strings.Contains(err.Error(), phrase) {
		t.Fatalf("got %v, want an error with %q", err, phrase)
	}
}

func TestChangesAreRefusedWhileTheDirectoryIsGone(t *testing.T) {
	for phrase, harm := range map[string]func(t *testing.T, dir string) (undo func() error){
		"it has been removed or moved": func(t *testing.T, dir string) func() error {
			must(t, os.Rename(dir, dir+".old"))
			return func() error { return os.Rename(dir+".old", dir) }
		},
		"Put it back; or back up": func(t *testing.T, dir string) func() error {
			must(t, os.RemoveAll(dir))
			return nil
		},
		"another has taken its place": func(t *testing.T, dir string) func() error {
			must(t, errors.Join(os.Rename(dir, dir+".old"), os.Mkdir(dir, 0o700)))
			// Remove fails if anything has been written there.
			return func() error { return errors.Join(os.Remove(dir), os.Rename(dir+".old", dir)) }
		},
		"state.json has been removed": func(t *testing.T, dir string) func() error {
			name := filepath.Join(dir, "state.json")
			must(t, os.Rename(name, dir+".json"))
			return func() error { return os.Rename(dir+".json", name) }
		},
	} {
		synctest.Test(t, func(t *testing.T) {
			dir := filepath.Join(t.TempDir(), "state")
			service := startKept(t, graphOf("x a y"), dir)
			mustChange(t, service, "y a z", "")
			undo := harm(t, dir)
			wantNoChange(t, service, phrase)
			time.Sleep(time.Minute)
			wantNoChange(t, service, phrase)
			if err := service.Reload(t.Context()); err == nil || !strings.Contains(service.Status().StateError, phrase) {
				t.Errorf("%s: a reload gives %v, and the status is %+v", phrase, err, service.Status())
			}
			wantEdges(t, service, "", "x a y, y a z")
			if undo == nil {
				return
			}
			must(t, undo())
			time.Sleep(time.Minute)
			version := mustChange(t, service, "z a w", "")
			service.Close()
			wantEdges(t, startKept(t, nil, dir), version, "x a y, y a z, z a w")
		})
	}
}

func TestALostFileIsNoticedAndWrittenAgain(t *testing.T) {
	checkpoint := func(_ *testing.T, dir string) string { return filepath.Join(dir, "checkpoint.lcr") }
	replace := func(name string) error {
		return errors.Join(os.WriteFile(name+".new", make([]byte, 1000), 0o600), os.Rename(name+".new", name))
	}
	for _, c := range []struct {
		file   func(*testing.T, string) string
		harm   func(name string) error
		phrase string
	}{
		{checkpoint, os.Remove, "checkpoint.lcr has been removed"},
		{checkpoint, replace, "checkpoint.lcr has been overwritten"},
		{lastLog, os.Remove, ".log has been removed"},
		{lastLog, replace, ".log has been replaced"},
		{lastLog, func(name string) error { return os.Truncate(name, 0) }, "cut short"},
	} {
		for _, idle := range []bool{false, true} {
			synctest.Test(t, func(t *testing.T) {
				dir := t.TempDir()
				service := startKept(t, graphOf("x a y"), dir)
				mustChange(t, service, "y a z", "")
				if idle {
					time.Sleep(time.Minute)
				}
				must(t, c.harm(c.file(t, dir)))
				if !idle {
					wantNoChange(t, service, c.phrase)
				}
				time.Sleep(time.Minute)
				wantEdges(t, startKept(t, nil, copyOf(t, dir)), "", "x a y, y a z")
				version := mustChange(t, service, "z a w", "")
				wantEdges(t, startKept(t, nil, copyOf(t, dir)), version, "x a y, y a z, z a w")
				if problem := service.Status().StateError; problem != "" {
					t.Error(problem)
				}
			})
		}
	}
}

func TestReadingADirectoryChangesNothingInIt(t *testing.T) {
	dir := copyOf(t, fixture)
	log, err := os.ReadFile(filepath.Join(dir, fixtureLog))
	must(t, err)
	must(t, errors.Join(os.WriteFile(filepath.Join(dir, fixtureLog), append(log, "torn"...), 0o600), os.WriteFile(filepath.Join(dir, "checkpoint.lcr.tmp"), nil, 0o600)))
	contents := func() map[string]string {
		entries, err := os.ReadDir(dir)
		must(t, err)
		all := map[string]string{}
		for _, entry := range entries {
			content, err := os.ReadFile(filepath.Join(dir, entry.Name()))
			must(t, err)
			all[entry.Name()] = string(content)
		}
		return all
	}
	read := func(dir string) (*adapter.Service, error) {
		options := kept(dir)
		options.State.ReadOnly = true
		service := adapter.Start(nil, options)
		t.Cleanup(service.Close)
		return service, service.WaitReady(t.Context())
	}
	before := contents()
	service, err := read(dir)
	must(t, err)
	wantEdges(t, service, "", fixtureHistory[3])
	_, err = service.Change(t.Context(), change("x a y", ""))
	wantAll(t, []error{err, service.Reload(t.Context())}, adapter.ErrReadOnly)
	if service.Close(); !maps.Equal(before, contents()) {
		t.Error("the directory has changed")
	}
	startReady(t, nil, kept(dir))
	for phrase, refused := range map[string]string{"ask that sidecar": dir, "no such file": filepath.Join(dir, "missing"), "holds no state.json": t.TempDir()} {
		if _, err := read(refused); err == nil || !strings.Contains(err.Error(), phrase) {
			t.Errorf("got %v, want an error with %q", err, phrase)
		}
	}
}
