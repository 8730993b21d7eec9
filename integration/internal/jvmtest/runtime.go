package jvmtest

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"testing"
)

// ErrUnavailable means that this machine lacks Java or Maven.
var ErrUnavailable = errors.New("a real Java server needs a JDK and Maven")

// Need returns the result of start. It skips the test under -short, and on a machine that
// cannot run Java servers unless the variable CI is set.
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

// A Runtime is a java command, and the class path of one release of a server.
type Runtime struct{ Java, ClassPath string }

// FindRuntime resolves the jars of a Maven module whose profiles "oldest" and "newest"
// choose the server's release. The newest gets a Java 21 or later.
func FindRuntime(ctx context.Context, module string, newest bool) (r Runtime, err error) {
	profile := "oldest"
	r.Java = "java"
	if newest {
		profile = "newest"
		r.Java, err = newerJava()
	}
	if err == nil {
		err = CheckJava(ctx, r.Java)
	}
	if err == nil {
		r.ClassPath, err = ClassPath(ctx, module, profile+".txt", "--activate-profiles", profile)
	}
	return r, err
}

// CheckJava runs the command, since macOS has one even when no Java is installed.
func CheckJava(ctx context.Context, java string) error {
	if err := exec.CommandContext(ctx, java, "-version").Run(); err != nil {
		return fmt.Errorf("%w: %w", ErrUnavailable, err)
	}
	return nil
}

var java21OrLater = regexp.MustCompile(`JAVA_VERSION="(2[1-9]|[3-9]\d)`)

func newerJava() (string, error) {
	homes := []string{os.Getenv("LCR_TEST_NEWER_JDK"), os.Getenv("JAVA_HOME")}
	for _, pattern := range []string{"/usr/lib/jvm/*", "/Library/Java/JavaVirtualMachines/*/Contents/Home"} {
		found, _ := filepath.Glob(pattern)
		homes = append(homes, found...)
	}
	for _, home := range homes {
		release, _ := os.ReadFile(filepath.Join(home, "release"))
		if home != "" && java21OrLater.Match(release) {
			return filepath.Join(home, "bin", "java"), nil
		}
	}
	return "", fmt.Errorf("%w: the newest releases need Java 21 or later; set LCR_TEST_NEWER_JDK to its folder", ErrUnavailable)
}
