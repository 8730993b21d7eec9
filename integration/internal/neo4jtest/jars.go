package neo4jtest

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

// ErrUnavailable means that this machine lacks Java, Maven or Neo4j's jars.
var ErrUnavailable = errors.New("a real Neo4j needs JDK 17 and Maven")

const module = "integration/internal/neo4jtest"

// classPath returns Neo4j's jars, and runs Maven unless its last list is still good.
func classPath(ctx context.Context) (string, error) {
	goMod, err := exec.CommandContext(ctx, "go", "env", "GOMOD").Output()
	if err != nil {
		return "", fmt.Errorf("find the repository: %w", err)
	}
	root := filepath.Dir(strings.TrimSpace(string(goMod)))
	list := filepath.Join(root, module, "target", "classpath.txt")
	if jars, ok := readJarList(list, filepath.Join(root, "pom.xml"), filepath.Join(root, module, "pom.xml")); ok {
		return jars, nil
	}
	// Maven would leave an unchanged list with its old time.
	if err := os.RemoveAll(list); err != nil {
		return "", err
	}
	maven := exec.CommandContext(ctx, "mvn", "--batch-mode", "--quiet", "--projects", module, "dependency:build-classpath")
	maven.Dir = root
	if output, err := maven.CombinedOutput(); err != nil {
		return "", fmt.Errorf("%w: %w\n%s", ErrUnavailable, err, output)
	}
	jars, ok := readJarList(list)
	if !ok {
		return "", fmt.Errorf("the jars that Maven listed in %s are missing", list)
	}
	return jars, nil
}

// readJarList reports false if the list is older than a source or names a missing jar.
func readJarList(list string, sources ...string) (string, bool) {
	listed, err := os.Stat(list)
	if err != nil {
		return "", false
	}
	for _, source := range sources {
		if info, err := os.Stat(source); err != nil || info.ModTime().After(listed.ModTime()) {
			return "", false
		}
	}
	content, err := os.ReadFile(list)
	if err != nil {
		return "", false
	}
	jars := strings.TrimSpace(string(content))
	for _, jar := range filepath.SplitList(jars) {
		if _, err := os.Stat(jar); err != nil {
			return "", false
		}
	}
	return jars, jars != ""
}
