package jvmtest

import (
	"errors"
	"os"
	"testing"
)

// Need returns what start gives. It skips the test on a machine that cannot run Java
// servers, unless that is a build server.
func Need[T any](t testing.TB, start func() (T, error)) T {
	t.Helper()
	if testing.Short() {
		t.Skip("-short leaves out the tests against Java servers")
	}
	server, err := start()
	if errors.Is(err, ErrUnavailable) && os.Getenv("CI") == "" {
		t.Skip(err)
	}
	if err != nil {
		t.Fatal(err)
	}
	return server
}
