package service

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/integration/internal/sidecartest"
)

func link(from int) adapter.Change {
	return adapter.Change{Add: []adapter.Edge{{From: fmt.Sprint("urn:n:", from), Label: "<urn:next>", To: fmt.Sprint("urn:n:", from+1)}}}
}

func TestAChangeGets507OnceTheStateDirectoryIsDeleted(t *testing.T) {
	t.Parallel()
	state := filepath.Join(t.TempDir(), "state")
	s := sidecartest.Start(t, nil, "--writable", "--state", state)
	_, err := postChange(t.Context(), s, link(0))
	must(t, err)
	eventually(t, "the directory is gone", func() bool { return os.RemoveAll(state) == nil })
	awaitLog(t, s, "has been removed", 1)
	if _, err := postChange(t.Context(), s, link(1)); err == nil || !strings.HasPrefix(err.Error(), "507 ") || !strings.Contains(err.Error(), state) {
		t.Errorf("got %v", err)
	}
	wantCount(t, s, 1)
}

func TestHangupAfterTheFileWasEmptiedKeepsTheGraph(t *testing.T) {
	t.Parallel()
	folder := t.TempDir()
	s := sidecartest.Start(t, nil, "--writable", "--data", save(t, folder, "graph.nt", chain(3)))
	// The file has the first of these edges.
	for _, from := range []int{2, 3} {
		_, err := postChange(t.Context(), s, link(from))
		must(t, err)
	}
	for i, content := range []string{"", "# The dump failed.\n"} {
		save(t, folder, "graph.nt", content)
		must(t, s.Process.Signal(syscall.SIGHUP))
		awaitLog(t, s, "the reload failed", i+1)
		if wantCount(t, s, 4); !strings.Contains(statusOf(t, s).ReloadError, "no edges any more") {
			t.Errorf("the status is %+v", statusOf(t, s))
		}
	}
	save(t, folder, "graph.nt", chain(2))
	must(t, s.Process.Signal(syscall.SIGHUP))
	awaitLog(t, s, `"reloaded"`, 1)
	if wantCount(t, s, 4); statusOf(t, s).AcceptedChanges != 2 {
		t.Errorf("the status is %+v", statusOf(t, s))
	}
}

func TestHangupAfterOneOfSeveralFilesWasEmptiedKeepsTheGraph(t *testing.T) {
	t.Parallel()
	folder := t.TempDir()
	save(t, folder, "always empty.nt", "")
	save(t, folder, "first.nt", chain(2))
	last := save(t, folder, "last.nt", "<urn:n:2> <urn:next> <urn:n:3> .\n")
	flags := []string{"--data", folder, "--state", t.TempDir()}
	sidecartest.Start(t, nil, flags...).Kill()
	s := sidecartest.Start(t, nil, flags...)
	save(t, folder, "last.nt", "")
	must(t, s.Process.Signal(syscall.SIGHUP))
	awaitLog(t, s, "the reload failed", 1)
	if wantCount(t, s, 3); !strings.Contains(statusOf(t, s).ReloadError, "last.nt has no edges any more") {
		t.Errorf("the status is %+v", statusOf(t, s))
	}
	must(t, os.Remove(last))
	must(t, s.Process.Signal(syscall.SIGHUP))
	awaitLog(t, s, `"reloaded"`, 1)
	wantCount(t, s, 2)
}
