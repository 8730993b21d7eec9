package memory

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strconv"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/integration/internal/sidecartest"
)

func TestMain(m *testing.M) { sidecartest.Main(m) }

const mebibyte = 1 << 20

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func effort() int {
	factor, _ := strconv.Atoi(os.Getenv("LCR_TEST_EFFORT"))
	return max(1, factor)
}

// A limit is a way to start the binary with so much memory.
type limit struct {
	bytes  int64
	binary string
	env    []string
	// enforced says that the kernel ends the process at the limit.
	enforced bool
}

func runtimeLimit(t *testing.T, bytes int64) limit {
	if runtime.GOOS != "linux" {
		t.Skip("the peak memory of a process is read from /proc")
	}
	return limit{bytes: bytes, binary: sidecartest.Binary(t), env: []string{fmt.Sprintf("GOMEMLIMIT=%d", bytes)}}
}

// containerLimit puts the limit on the parent of the process's group, as a pod's is.
func containerLimit(t *testing.T, bytes int64) limit {
	fallback := runtimeLimit(t, bytes)
	group, err := makeGroup(t, bytes)
	if err != nil {
		t.Logf("GOMEMLIMIT stands in for a control group: %v", err)
		return fallback
	}
	script := filepath.Join(t.TempDir(), "limited")
	must(t, os.WriteFile(script, []byte("#!/bin/sh\necho $$ >\"$GROUP/cgroup.procs\" && exec \"$BINARY\" \"$@\"\n"), 0o700))
	return limit{bytes: bytes, binary: script, env: []string{"GROUP=" + group, "BINARY=" + fallback.binary, "GOMEMLIMIT="}, enforced: true}
}

func makeGroup(t *testing.T, bytes int64) (string, error) {
	own, err := os.ReadFile("/proc/self/cgroup")
	if err != nil {
		return "", err
	}
	root, limitFile, path := "/sys/fs/cgroup/memory", "memory.limit_in_bytes", regexp.MustCompile(`(?m)^\d+:memory:(.*)$`).FindSubmatch(own)
	if path == nil {
		root, limitFile, path = "/sys/fs/cgroup", "memory.max", regexp.MustCompile(`(?m)^0::(.*)$`).FindSubmatch(own)
	}
	if path == nil {
		return "", errors.New("the process is in no memory control group")
	}
	outer, err := os.MkdirTemp(filepath.Join(root, string(path[1])), "lcr-test-")
	if err != nil {
		return "", err
	}
	t.Cleanup(func() { must(t, os.Remove(outer)) })
	file, err := os.OpenFile(filepath.Join(outer, limitFile), os.O_WRONLY, 0)
	if err != nil {
		return "", err
	}
	_, err = fmt.Fprint(file, bytes)
	inner := filepath.Join(outer, "sidecar")
	if err := errors.Join(err, file.Close(), os.Mkdir(inner, 0o700)); err != nil {
		return "", err
	}
	t.Cleanup(func() { must(t, os.Remove(inner)) })
	return inner, nil
}

// serve starts a server. At the end of the test it must still run, and must have kept to the limit.
func (l limit) serve(t *testing.T, flags ...string) sidecar {
	t.Helper()
	server, err := sidecartest.Launch(t.Context(), l.binary, l.env, flags...)
	must(t, err)
	t.Cleanup(func() {
		server.Kill()
		if t.Failed() || testing.Verbose() {
			t.Logf("the sidecar ended with %v, and its log is:\n%s", server.Wait(), server.Log())
		}
	})
	return sidecar{server}
}

// checkPeak allows a limit that the kernel does not enforce what a container leaves beside it, and the program's text.
func (l limit) checkPeak(t *testing.T, s sidecar) {
	t.Helper()
	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", s.Process.Pid))
	line := regexp.MustCompile(`VmHWM:\s*(\d+) kB`).FindSubmatch(status)
	if line == nil {
		t.Fatalf("the sidecar has died: %v", err)
	}
	peak, _ := strconv.ParseInt(string(line[1]), 10, 64)
	peak <<= 10
	t.Logf("the peak resident size is %d MiB, under a limit of %d MiB", peak/mebibyte, l.bytes/mebibyte)
	if !l.enforced && peak > l.bytes+l.bytes/9+32*mebibyte {
		t.Error("that is past the limit")
	}
}
