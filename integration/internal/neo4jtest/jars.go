package neo4jtest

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
)

// ErrUnavailable means that this machine lacks Java, Maven or Neo4j's jars.
var ErrUnavailable = errors.New("a real Neo4j needs a JDK and Maven")

const module = "integration/internal/neo4jtest"

func repository(ctx context.Context) (string, error) {
	goMod, err := exec.CommandContext(ctx, "go", "env", "GOMOD").Output()
	if err != nil {
		return "", fmt.Errorf("find the repository: %w", err)
	}
	return filepath.Dir(strings.TrimSpace(string(goMod))), nil
}

// classPath returns Neo4j's jars, of the release that a profile of the module names.
func classPath(ctx context.Context, profile string) (string, error) {
	list := filepath.Join(module, "target", profile+".txt")
	arguments := []string{"--projects", module, "--activate-profiles", profile, "dependency:build-classpath"}
	for range 2 {
		path, err := made(ctx, list, []string{"pom.xml", module + "/pom.xml"}, arguments...)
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

// Jar returns the path of the procedures' jar, which it builds if need be.
func Jar(ctx context.Context) (string, error) {
	sources := []string{"pom.xml", "plugin/proto", "plugin/java/pom.xml", "plugin/java/src/main", "neo4j/procedures/pom.xml", "neo4j/procedures/src/main"}
	return made(ctx, "neo4j/procedures/target/lcr-neo4j.jar", sources, "--projects", "neo4j/procedures", "--also-make", "-DskipTests", "package")
}

// made returns a file's full path, after running Maven if it is older than one of its sources.
func made(ctx context.Context, file string, sources []string, arguments ...string) (string, error) {
	root, err := repository(ctx)
	if err != nil {
		return "", err
	}
	path := filepath.Join(root, file)
	if info, err := os.Stat(path); err == nil && !slices.ContainsFunc(sources, func(source string) bool { return isNewer(filepath.Join(root, source), info) }) {
		return path, nil
	}
	// Maven would leave an unchanged file with its old time.
	if err := os.RemoveAll(path); err != nil {
		return "", err
	}
	maven := exec.CommandContext(ctx, "mvn", append([]string{"--batch-mode", "--quiet"}, arguments...)...)
	maven.Dir = root
	if output, err := maven.CombinedOutput(); errors.Is(err, exec.ErrNotFound) {
		return "", fmt.Errorf("%w: %w", ErrUnavailable, err)
	} else if err != nil {
		return "", fmt.Errorf("make %s: %w\n%s", file, err, output)
	}
	return path, nil
}

func isNewer(tree string, than fs.FileInfo) bool {
	return filepath.Walk(tree, func(_ string, info fs.FileInfo, err error) error {
		if err == nil && info.ModTime().After(than.ModTime()) {
			return fs.ErrExist
		}
		return err
	}) != nil
}
