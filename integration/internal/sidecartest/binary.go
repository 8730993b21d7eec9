// Package sidecartest builds the real lcr-adapter binary and runs it as a server.
package sidecartest

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"sync"
	"testing"
)

// Build makes the binary in a folder as users get it: without cgo, and so without the race detector.
func Build(folder string) (string, error) {
	path := filepath.Join(folder, "lcr-adapter")
	build := exec.Command("go", "build", "-race=false", "-trimpath", "-o", path, "github.com/lcr-adapter/lcr-adapter/cmd/lcr-adapter")
	build.Env = append(os.Environ(), "CGO_ENABLED=0")
	if output, err := build.CombinedOutput(); err != nil {
		return "", fmt.Errorf("build the binary: %w\n%s", err, output)
	}
	return path, nil
}

var cleanups struct {
	sync.Mutex
	list []func() error
}

// AfterAll registers a cleanup that runs after the package's last test. It needs [Main].
func AfterAll(cleanup func() error) {
	cleanups.Lock()
	defer cleanups.Unlock()
	cleanups.list = append(cleanups.list, cleanup)
}

// Main is the TestMain of a package that uses [Binary] or [AfterAll].
func Main(m *testing.M) {
	status := m.Run()
	for _, cleanup := range cleanups.list {
		if err := cleanup(); err != nil {
			fmt.Fprintln(os.Stderr, "clean up:", err)
			status = 1
		}
	}
	os.Exit(status)
}

var buildOnce = sync.OnceValues(func() (string, error) {
	folder, err := os.MkdirTemp("", "lcr-binary-")
	if err != nil {
		return "", err
	}
	AfterAll(func() error { return os.RemoveAll(folder) })
	return Build(folder)
})

// Binary returns the path of the binary, which is built once for a package's tests.
func Binary(t testing.TB) string {
	t.Helper()
	path, err := buildOnce()
	if err != nil {
		t.Fatal(err)
	}
	return path
}
