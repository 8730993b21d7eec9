package service

import (
	"context"
	"fmt"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/integration/internal/sidecartest"
)

func wantCount(t *testing.T, s *sidecartest.Server, want int) {
	t.Helper()
	if r, err := post(t.Context(), s, "count", object{"path": "<urn:next>+", "from": "urn:n:0"}); err != nil || r.Count != want {
		t.Errorf("counted %d, %v; want %d", r.Count, err, want)
	}
}

func TestHangupSwapsWithNoFailedRequestAndAFailedReloadKeepsTheGraph(t *testing.T) {
	t.Parallel()
	const step, reloads = 300, 8
	folder := t.TempDir()
	s := sidecartest.Start(t, nil, "--data", save(t, folder, "graph.nt", chain(step)))
	overGRPC := attach(t, s)
	ctx, stop := context.WithCancel(t.Context())
	var clients sync.WaitGroup
	for i := range 4 {
		clients.Go(func() {
			for ctx.Err() == nil {
				r, err := post(t.Context(), s, "count", object{"path": "<urn:next>+", "from": "urn:n:0"})
				if err == nil && i%2 == 0 {
					var receipt adapter.Receipt
					r.Count, receipt, err = overGRPC.Count(t.Context(), adapter.Query{Path: "<urn:next>+", AtLeast: r.Version}, adapter.Set{Nodes: []string{"urn:n:0"}})
					r.Version = receipt.Version
				}
				if err != nil || r.Count%step != 0 || !strings.HasSuffix(r.Version, fmt.Sprint(":", r.Count/step)) {
					t.Errorf("counted %d at %s, %v", r.Count, r.Version, err)
					return
				}
			}
		})
	}
	defer clients.Wait()
	defer stop()
	for reload := 1; reload <= reloads; reload++ {
		save(t, folder, "graph.nt", chain(step*(reload+1))+"<urn:cut")
		must(t, s.Process.Signal(syscall.SIGHUP))
		awaitLog(t, s, "the reload failed", reload)
		if wantCount(t, s, step*reload); !strings.Contains(statusOf(t, s).ReloadError, fmt.Sprint("graph.nt:", step*(reload+1)+1)) {
			t.Errorf("the status is %+v", statusOf(t, s))
		}
		save(t, folder, "graph.nt", chain(step*(reload+1)))
		must(t, s.Process.Signal(syscall.SIGHUP))
		awaitLog(t, s, `"reloaded"`, reload)
		if wantCount(t, s, step*(reload+1)); statusOf(t, s).ReloadError != "" {
			t.Errorf("the status is %+v", statusOf(t, s))
		}
	}
}

func TestTerminateLetsRunningRequestsFinish(t *testing.T) {
	t.Parallel()
	s := sidecartest.Start(t, nil, "--data", save(t, t.TempDir(), "graph.nt", chain(3)), "--max-concurrent", "2")
	next := strings.TrimSuffix(statusOf(t, s).Version, "1") + "2"
	overGRPC := attach(t, s)
	// Both wait for the version that the reload will bring, and try again if the probe below took their place.
	var clients sync.WaitGroup
	for _, ask := range []func() error{
		func() error {
			_, err := post(t.Context(), s, "count", object{"path": "<urn:next>+", "from": "urn:n:0", "at_least": next})
			return err
		},
		func() error {
			_, _, err := overGRPC.Count(t.Context(), adapter.Query{Path: "<urn:next>+", AtLeast: next}, adapter.Set{})
			return err
		},
	} {
		clients.Go(func() {
			err := ask()
			for err != nil && strings.Contains(err.Error(), "busy") {
				err = ask()
			}
			if err != nil {
				t.Error(err)
			}
		})
	}
	eventually(t, "both are running", func() bool { return strings.Contains(string(get(t, s, "/v1/labels")), "busy") })
	must(t, s.Process.Signal(syscall.SIGTERM))
	awaitLog(t, s, `"stopping"`, 1)
	must(t, s.Process.Signal(syscall.SIGHUP))
	clients.Wait()
	must(t, s.Wait())
}

func TestTheStateWinsOverTheDataAndSaysWhenThatHasChanged(t *testing.T) {
	t.Parallel()
	folder := t.TempDir()
	state := []string{"--state", filepath.Join(folder, "state"), "--writable"}
	flags := append([]string{"--data", save(t, folder, "graph.nt", chain(3))}, state...)
	s := sidecartest.Start(t, nil, flags...)
	_, err := postChange(t.Context(), s, adapter.Change{Add: []adapter.Edge{{From: "urn:n:1", Label: "urn:next", To: "urn:added"}}})
	must(t, err)
	if _, err := sidecartest.Launch(t.Context(), sidecartest.Binary(t), nil, flags...); err == nil || !strings.Contains(err.Error(), "another process is using it") {
		t.Errorf("a second process: %v", err)
	}
	s.Kill()

	s = sidecartest.Start(t, nil, state...)
	must(t, s.Process.Signal(syscall.SIGHUP))
	awaitLog(t, s, "no reload", 1)
	wantCount(t, s, 4)
	s.Kill()

	s = sidecartest.Start(t, nil, append(flags, "--no-literals")...)
	awaitLog(t, s, "has changed since it was loaded (the RDF flags)", 1)
	s.Kill()

	save(t, folder, "graph.nt", chain(10))
	s = sidecartest.Start(t, nil, flags...)
	awaitLog(t, s, "has changed since it was loaded (graph.nt)", 1)
	if wantCount(t, s, 4); !strings.Contains(string(get(t, s, "/metrics")), `lcr_problem{field="source_changed"} 1`) {
		t.Error("the metrics do not tell")
	}
	must(t, s.Process.Signal(syscall.SIGHUP))
	awaitLog(t, s, `"reloaded"`, 1)
	s.Kill()
	wantCount(t, sidecartest.Start(t, nil, flags...), 11)
}
