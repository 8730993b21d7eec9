package host_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"google.golang.org/grpc/codes"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/plugin/host"
)

// isRunning counts a zombie as ended: in a container nothing may reap an orphan.
func isRunning(pid int) bool {
	if stat, err := os.ReadFile(fmt.Sprintf("/proc/%d/stat", pid)); err == nil {
		return !strings.Contains(string(stat), ") Z ")
	}
	return syscall.Kill(pid, 0) == nil
}

func TestHandshakeComesBeforeTheLoadEnds(t *testing.T) {
	data := stalledFile(t)
	client := launch(t, "--data", data)
	status, err := client.Status(t.Context())
	if err != nil || status.Phase != adapter.Loading {
		t.Errorf("got %+v, %v", status, err)
	}
	_, _, err = client.Reachable(t.Context(), onward, nil)
	wantStatus(t, err, codes.Unavailable, "not ready")
	soon, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
	defer cancel()
	wantStatus(t, client.WaitReady(soon), codes.DeadlineExceeded, "")

	must(t, os.WriteFile(data, []byte(chainText(1)), 0))
	must(t, client.WaitReady(t.Context()))
	wantChainAnswers(t, client.Reachable)
}

func TestHostLearnsWhyTheLoadFailed(t *testing.T) {
	client := launch(t, "--data", writeFile(t, "broken.nt", chainText(1)+"<urn:a> oops .\n"))
	wantStatus(t, client.WaitReady(t.Context()), codes.FailedPrecondition, "broken.nt")
	_, _, err := client.Count(t.Context(), onward, adapter.Set{})
	wantStatus(t, err, codes.FailedPrecondition, "broken.nt")
	if status, err := client.Status(t.Context()); err != nil || status.Phase != adapter.Failed || !strings.Contains(status.Error, "broken.nt") {
		t.Errorf("got %+v, %v", status, err)
	}
}

func TestLaunchFailuresNameTheirCause(t *testing.T) {
	temporary := shortFolder(t)
	cases := map[string]host.Config{
		"unknown flag: --nonsense": {Binary: binary, Flags: []string{"--nonsense"}},
		"no such file":             {Binary: filepath.Join(temporary, "missing")},
		"incompatible API version": {Binary: writeFile(t, "newer", "#!/bin/sh\necho '1|2|unix|"+temporary+"/none|grpc|'\nexec sleep 60\n")},
	}
	t.Setenv("TMPDIR", temporary)
	for want, config := range cases {
		if _, err := host.Launch(t.Context(), config); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	soon, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
	defer cancel()
	if _, err := host.Launch(soon, host.Config{Binary: writeFile(t, "mute", "#!/bin/sh\nexec sleep 600\n")}); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("a child that never shakes hands: got %v", err)
	}
	if !isEmpty(temporary) {
		t.Error("a socket folder is left")
	}
}

func TestSocketIsPrivateAndCloseLeavesNothing(t *testing.T) {
	data, temporary := stalledFile(t), shortFolder(t)
	t.Setenv("TMPDIR", temporary)
	client := launch(t, "--data", data)
	sockets, _ := filepath.Glob(temporary + "/*/plugin*")
	if len(sockets) != 1 {
		t.Fatalf("sockets: %q", sockets)
	}
	if info, err := os.Stat(filepath.Dir(sockets[0])); err != nil || info.Mode().Perm() != 0o700 {
		t.Errorf("the socket's folder: %v, %v", info, err)
	}
	must(t, client.Close())
	if isRunning(client.PID()) || !isEmpty(temporary) {
		t.Error("the child or its socket folder is left")
	}
}

func TestCloseEndsAFrozenChild(t *testing.T) {
	if testing.Short() {
		t.Skip("it waits for the whole stop timeout")
	}
	client := launchReady(t, "--data", chainFile(t, 1))
	must(t, syscall.Kill(client.PID(), syscall.SIGSTOP))
	must(t, client.Close())
	if isRunning(client.PID()) {
		t.Error("the child is left")
	}
}

func TestLaunchInAnAwkwardEnvironment(t *testing.T) {
	data := chainFile(t, 1)
	long := filepath.Join(t.TempDir(), strings.Repeat("long", 40))
	must(t, os.Mkdir(long, 0o700))
	// This wrapper writes more to standard error than a pipe holds.
	noisy := writeFile(t, "noisy", "#!/bin/sh\nyes noise | head -n 50000 >&2\nexec '"+binary+"' \"$@\"\n")
	t.Setenv("TMPDIR", long)
	t.Setenv("PLUGIN_MULTIPLEX_GRPC", "true")
	var log strings.Builder
	client, err := host.Launch(t.Context(), host.Config{Binary: noisy, Env: []string{"LCR_DATA=" + data}, Log: &log})
	must(t, err)
	defer func() { _ = client.Close() }()
	must(t, client.WaitReady(t.Context()))

	// Ctrl-C in a terminal reaches the child too, but only the host may end it.
	must(t, syscall.Kill(client.PID(), syscall.SIGINT))
	time.Sleep(200 * time.Millisecond)
	wantChainAnswers(t, client.Reachable)
	must(t, client.Close())
	if strings.Count(log.String(), "noise\n") != 50000 || !strings.Contains(log.String(), "msg=ready nodes=2") {
		t.Errorf("the log is incomplete; it ends %q", log.String()[max(0, log.Len()-300):])
	}
}

func TestChildKilledMidRequest(t *testing.T) {
	data := chainFile(t, 150_000)
	client := launchReady(t, "--data", data, "--index", "search")
	stream := client.Stream()
	defer stream.Close()
	wantChainAnswers(t, stream.Reachable)

	// The set is larger than all the buffers between the processes, so the child dies with most of it unsent.
	killed := false
	_, err := client.Reach(t.Context(), onward, adapter.Set{Nodes: []string{node(0)}}, 0, func([]string) error {
		if killed {
			return nil
		}
		killed = true
		return syscall.Kill(client.PID(), syscall.SIGKILL)
	})
	wantStatus(t, err, codes.Unavailable, "")
	_, _, err = stream.Reachable(t.Context(), onward, nil)
	wantStatus(t, err, codes.Unavailable, "")
	must(t, client.Close())

	wantChainAnswers(t, launchReady(t, "--data", data, "--index", "search").Reachable)
}

func TestChildEndsWhenItsHostIsKilled(t *testing.T) {
	// The wrapper stays alive as the child's parent, and waits for it.
	wrapper := writeFile(t, "wrapper", "#!/bin/sh\n'"+binary+"' \"$@\"\nexit $?\n")
	for name, test := range map[string]struct{ binary, data string }{
		"after the load":   {binary, chainFile(t, 1)},
		"during the load":  {binary, stalledFile(t)},
		"behind a wrapper": {wrapper, stalledFile(t)},
	} {
		t.Run(name, func(t *testing.T) {
			temporary := shortFolder(t)
			hostProcess := exec.CommandContext(t.Context(), os.Args[0], "--data", test.data)
			hostProcess.Env = append(os.Environ(), hostVariable+"="+test.binary, "TMPDIR="+temporary)
			output, err := hostProcess.StdoutPipe()
			must(t, err)
			must(t, hostProcess.Start())
			var child int
			_, err = fmt.Fscan(output, &child)
			must(t, err)

			// The host's standard input is empty, which must not look like its death.
			time.Sleep(400 * time.Millisecond)
			if !isRunning(child) {
				t.Fatal("the child ended before its host")
			}
			must(t, hostProcess.Process.Kill())
			_ = hostProcess.Wait()
			eventually(t, "the child has ended and removed its socket", func() bool { return !isRunning(child) && isEmpty(temporary) })
		})
	}
}
