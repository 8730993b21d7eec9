package jvmtest

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
)

// ClassPath returns the jars of a Maven module, which lists them in a file of its target folder.
// If a listed jar is gone, it has Maven resolve them again.
func ClassPath(ctx context.Context, module, list string, arguments ...string) (string, error) {
	list = filepath.Join(module, "target", list)
	arguments = append([]string{"--projects", module, "dependency:build-classpath"}, arguments...)
	for range 2 {
		path, err := runMavenIfStale(ctx, list, []string{"pom.xml", module + "/pom.xml"}, arguments...)
		if err != nil {
			return "", err
		}
		content, err := os.ReadFile(path)
		jars := strings.TrimSpace(string(content))
		missing := func(jar string) bool { _, err := os.Stat(jar); return err != nil }
		if err == nil && jars != "" && !slices.ContainsFunc(filepath.SplitList(jars), missing) {
			return jars, nil
		}
		_ = os.Remove(path)
	}
	return "", fmt.Errorf("the jars that Maven listed in %s are missing", list)
}

// HostJar returns the path of the jar of a module that embeds the Java host, and builds it if need be.
func HostJar(ctx context.Context, module, name string) (string, error) {
	sources := []string{"pom.xml", "plugin/proto", "plugin/java/pom.xml", "plugin/java/src/main", module + "/pom.xml", module + "/src/main"}
	return runMavenIfStale(ctx, filepath.Join(module, "target", name), sources, "--projects", module, "--also-make", "-DskipTests", "package")
}

// runMavenIfStale returns a file's full path. It first runs Maven if the file is missing or older than a source.
func runMavenIfStale(ctx context.Context, file string, sources []string, arguments ...string) (string, error) {
	root, err := lockRepository(ctx)
	if err != nil {
		return "", err
	}
	defer func() { _ = root.Close() }()
	path := filepath.Join(root.Name(), file)
	info, err := os.Stat(path)
	changed := func(source string) bool { return isNewer(filepath.Join(root.Name(), source), info) }
	if err == nil && !slices.ContainsFunc(sources, changed) {
		return path, nil
	}
	// Maven would leave an unchanged file with its old time.
	if err := os.RemoveAll(path); err != nil {
		return "", err
	}
	maven := exec.CommandContext(ctx, "mvn", append([]string{"--batch-mode", "--quiet"}, arguments...)...)
	maven.Dir = root.Name()
	if output, err := maven.CombinedOutput(); errors.Is(err, exec.ErrNotFound) {
		return "", fmt.Errorf("%w: %w", ErrUnavailable, err)
	} else if err != nil {
		return "", fmt.Errorf("make %s: %w\n%s", file, err, output)
	}
	return path, nil
}

// lockRepository returns the top folder, locked until it is closed. Each package's
// tests are a process of their own, and Maven's modules share target folders.
func lockRepository(ctx context.Context) (*os.File, error) {
	goMod, err := exec.CommandContext(ctx, "go", "env", "GOMOD").Output()
	if err != nil {
		return nil, fmt.Errorf("find the repository: %w", err)
	}
	root, err := os.Open(filepath.Dir(strings.TrimSpace(string(goMod))))
	if err != nil {
		return nil, err
	}
	if err := syscall.Flock(int(root.Fd()), syscall.LOCK_EX); err != nil {
		return nil, errors.Join(fmt.Errorf("lock %s: %w", root.Name(), err), root.Close())
	}
	return root, nil
}

func isNewer(tree string, than fs.FileInfo) bool {
	return filepath.Walk(tree, func(_ string, info fs.FileInfo, err error) error {
		if err == nil && info.ModTime().After(than.ModTime()) {
			return fs.ErrExist
		}
		return err
	}) != nil
}
