package service

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/integration/internal/sidecartest"
)

const servedLength, otherLength = 5000, 700

// twoSnapshots returns a folder that everyone can read, with chains in served.lcr and other.lcr.
func twoSnapshots(t *testing.T) string {
	t.Helper()
	if runtime.GOOS != "linux" {
		t.Skip("only Linux shares a snapshot")
	}
	folder := t.TempDir()
	for name, length := range map[string]int{"served": servedLength, "other": otherLength} {
		save(t, folder, name+".nt", chain(length))
		shell(t, folder, fmt.Sprintf("%q load --index search --data %s.nt -o %[2]s.lcr", sidecartest.Binary(t), name))
	}
	shell(t, folder, "chmod a+rx . .. && chmod a+r *.lcr")
	return folder
}

func shell(t *testing.T, folder, script string) {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), "sh", "-c", script)
	cmd.Dir = folder
	if output, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("%s: %v\n%s", script, err, output)
	}
}

// askThroughout wants the same answer before, during and after an action.
func askThroughout(t *testing.T, servers []*sidecartest.Server, action func()) {
	ctx, stop := context.WithCancel(t.Context())
	var clients sync.WaitGroup
	defer clients.Wait()
	defer stop()
	answered := make([]atomic.Int64, len(servers))
	for i, s := range servers {
		clients.Go(func() {
			for ctx.Err() == nil && !t.Failed() {
				wantCount(t, s, servedLength)
				answered[i].Add(1)
			}
		})
	}
	awaitAnswers := func() {
		for i := range servers {
			before := answered[i].Load()
			eventually(t, "questions are answered", func() bool { return answered[i].Load() > before+10 || t.Failed() })
		}
	}
	awaitAnswers()
	action()
	awaitAnswers()
}

func wantSnapshot(t *testing.T, s *sidecartest.Server, suffix string) {
	t.Helper()
	if got := statusOf(t, s).Snapshot; !strings.HasSuffix(got, suffix) {
		t.Errorf("the snapshot is %q, want %q", got, suffix)
	}
}

func TestWritingToAServedSnapshotChangesNoAnswer(t *testing.T) {
	for name, script := range map[string]string{
		"cp":       "cp other.lcr served.lcr",
		"redirect": ": > served.lcr",
		"dd":       "dd if=other.lcr of=served.lcr conv=notrunc",
		// This program does not wait, so it fails until the sidecars have let go.
		"truncate": "until truncate -s 100 served.lcr; do sleep 0.1; done",
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			folder := twoSnapshots(t)
			path := filepath.Join(folder, "served.lcr")
			servers := []*sidecartest.Server{sidecartest.Start(t, nil, "--data", path), sidecartest.Start(t, nil, "--data", path)}
			wantSnapshot(t, servers[1], "shared")
			askThroughout(t, servers, func() { shell(t, folder, script) })
			for _, s := range servers {
				awaitLog(t, s, "the graph stays as it was until a reload", 1)
				wantSnapshot(t, s, "because a program opened the file for writing")
			}
			shell(t, folder, "cp other.lcr served.lcr")
			must(t, servers[0].Process.Signal(syscall.SIGHUP))
			awaitLog(t, servers[0], `"reloaded"`, 1)
			wantCount(t, servers[0], otherLength)
			wantSnapshot(t, servers[0], "shared")
			wantCount(t, servers[1], servedLength)
		})
	}
}

func TestAnotherUsersSnapshotIsCopied(t *testing.T) {
	t.Parallel()
	if _, err := exec.LookPath("setpriv"); err != nil || os.Getuid() != 0 {
		t.Skip("needs root and setpriv")
	}
	folder := twoSnapshots(t)
	// Without CAP_LEASE, root is refused a lease on another's file as any user is, but can still enter the temporary folders.
	launcher := save(t, folder, "unprivileged", fmt.Sprintf("#!/bin/sh\nexec setpriv --bounding-set -lease --inh-caps -lease '%s' \"$@\"\n", sidecartest.Binary(t)))
	// The shell makes the program, since a file that this process wrote may still be open in a forked child.
	shell(t, folder, "install -m 755 unprivileged unprivileged.sh && chown 65534 served.lcr")
	s, err := sidecartest.Launch(t.Context(), launcher+".sh", nil, "--data", filepath.Join(folder, "served.lcr"))
	must(t, err)
	defer s.Kill()
	wantSnapshot(t, s, "because the file belongs to another user")
	askThroughout(t, []*sidecartest.Server{s}, func() { shell(t, folder, "cp other.lcr served.lcr") })
}

func TestASidecarThatWasStoppedWhileItsSnapshotWasOverwrittenIsNotReady(t *testing.T) {
	t.Parallel()
	if os.Getenv("LCR_TEST_EFFORT") == "" {
		t.Skip("waits 45 s for the kernel; set LCR_TEST_EFFORT")
	}
	folder := twoSnapshots(t)
	s := sidecartest.Start(t, nil, "--data", filepath.Join(folder, "served.lcr"))
	awaitLog(t, s, `"indexed"`, 1)
	var clients sync.WaitGroup
	for range 4 {
		clients.Go(func() {
			for broken := 0; ; {
				r, err := post(t.Context(), s, "count", object{"path": "<urn:next>+", "from": "urn:n:0"})
				if err == nil && r.Count == servedLength {
					continue
				}
				// The stop outlasts the time limits of the connections that were open.
				if _, isTransport := errors.AsType[*url.Error](err); isTransport && broken < 20 {
					broken++
					continue
				}
				if !strings.HasPrefix(fmt.Sprint(err), "503 not ready: the snapshot") {
					t.Errorf("counted %d, %v", r.Count, err)
				}
				return
			}
		})
	}
	eventually(t, "questions are answered", func() bool { return statusOf(t, s).Answered != adapter.Tiers{} })
	shell(t, folder, fmt.Sprintf("kill -STOP %d && cp other.lcr served.lcr && kill -CONT %[1]d", s.Process.Pid))
	clients.Wait()
	if got := statusOf(t, s); got.Phase != adapter.Failed || !strings.Contains(got.Error, "this process was stopped") {
		t.Errorf("the status is %+v", got)
	}
	must(t, s.Process.Signal(syscall.SIGHUP))
	awaitLog(t, s, `"reloaded"`, 1)
	wantCount(t, s, otherLength)
}

func TestEveryFrontEndSaysThatLiteralsWereLeftOut(t *testing.T) {
	t.Parallel()
	const path, refusal = "(<u:p>|^<u:p>)*", "needs data that --no-literals left out: the literals of <u:p>"
	data := save(t, t.TempDir(), "graph.nt", "<u:a> <u:p> \"x\" .\n<u:b> <u:p> \"x\" .\n<u:a> <u:q> <u:c> .\n")
	s := sidecartest.Start(t, nil, "--data", data, "--no-literals", "--precompute", path)
	awaitLog(t, s, "a path to precompute cannot be asked", 1)
	for route, body := range map[string]object{
		"reachable": {"path": path, "pairs": [][]string{{"u:a", "u:b"}}},
		"path":      {"path": path, "from": "u:a", "to": "u:b"},
		"count":     {"path": path, "from": "u:a"},
	} {
		_, err := post(t.Context(), s, route, body)
		if text := fmt.Sprint(err); !strings.HasPrefix(text, fmt.Sprint(http.StatusUnprocessableEntity)) || !strings.Contains(text, refusal) {
			t.Errorf("/v1/%s: %v", route, err)
		}
	}
	_, _, err := attach(t, s).Reachable(t.Context(), adapter.Query{Path: path}, []adapter.Pair{{From: "u:a", To: "u:b"}})
	if status.Code(err) != codes.OutOfRange || !strings.Contains(err.Error(), refusal) {
		t.Errorf("gRPC: %v", err)
	}
	question := []string{"--from", "u:a", "--to", "u:b", "--path", path}
	for _, args := range [][]string{
		append([]string{"reach", "--data", data, "--no-literals"}, question...),
		append([]string{"reach", "--server", s.GRPC}, question...),
		append([]string{"reach", "--server", s.URL("")}, question...),
		{"query", "--data", data, "--no-literals", "ASK { <u:a> " + path + " <u:b> }"},
	} {
		cmd := exec.CommandContext(t.Context(), sidecartest.Binary(t), args...)
		if output, _ := cmd.CombinedOutput(); cmd.ProcessState.ExitCode() != 1 || !strings.Contains(string(output), refusal) {
			t.Errorf("%v: %v\n%s", args, cmd.ProcessState, output)
		}
	}
}
