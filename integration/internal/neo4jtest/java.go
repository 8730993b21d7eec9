package neo4jtest

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/integration/internal/jvmtest"
)

// A runtime is a Java and the jars of one Neo4j release.
type runtime struct{ java, jars, main string }

func findRuntime(ctx context.Context, newer bool) (r runtime, err error) {
	profile := "oldest"
	if r.java, r.main = "java", "org.neo4j.server.CommunityEntryPoint"; newer {
		profile, r.main = "newest", "org.neo4j.server.Neo4jCommunity"
		if r.java, err = newerJava(); err != nil {
			return r, err
		}
	}
	if err := jvmtest.CheckJava(ctx, r.java); err != nil {
		return r, err
	}
	r.jars, err = classPath(ctx, profile)
	return r, err
}

var java21OrLater = regexp.MustCompile(`JAVA_VERSION="(2[1-9]|[3-9]\d)`)

func newerJava() (string, error) {
	homes := []string{os.Getenv("LCR_TEST_NEWER_JDK"), os.Getenv("JAVA_HOME")}
	for _, pattern := range []string{"/usr/lib/jvm/*", "/Library/Java/JavaVirtualMachines/*/Contents/Home"} {
		found, _ := filepath.Glob(pattern)
		homes = append(homes, found...)
	}
	for _, home := range homes {
		if release, _ := os.ReadFile(filepath.Join(home, "release")); home != "" && java21OrLater.Match(release) {
			return filepath.Join(home, "bin", "java"), nil
		}
	}
	return "", fmt.Errorf("%w: releases from 2025 on need Java 21 or later; set LCR_TEST_NEWER_JDK to its folder", ErrUnavailable)
}

// command puts the plugins on the class path, as Neo4j's own launcher does.
func (r runtime) command(home, heap string, arguments ...string) *exec.Cmd {
	tuning := []string{"-XX:+UseParallelGC"}
	if testing.Testing() {
		// A test's server ends before the optimising compiler has paid for itself.
		tuning = []string{"-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1", "-Xmn256m"}
	}
	cmd := exec.Command(r.java, slices.Concat(tuning, []string{
		"-Xmx" + heap, "-XX:-UsePerfData", "-Dfile.encoding=UTF-8",
		"--add-opens=java.base/java.nio=ALL-UNNAMED",
		"--add-opens=java.base/java.io=ALL-UNNAMED",
		"--add-opens=java.base/sun.nio.ch=ALL-UNNAMED",
		"-cp", filepath.Join(home, "plugins", "*") + string(filepath.ListSeparator) + r.jars,
	}, arguments)...)
	cmd.Dir, cmd.Env = home, append(os.Environ(), "NEO4J_HOME="+home, "NEO4J_CONF="+home)
	return cmd
}

// admin runs neo4j-admin. Its arguments go through a file, since one may be a password.
func (r runtime) admin(home, heap string, arguments ...string) error {
	lines := "org.neo4j.cli.AdminTool\n"
	for _, argument := range arguments {
		lines += `"` + strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", `\n`, "\r", `\r`).Replace(argument) + "\"\n"
	}
	file := filepath.Join(home, "arguments")
	if err := os.WriteFile(file, []byte(lines), 0o600); err != nil {
		return err
	}
	defer func() { _ = os.Remove(file) }()
	if output, err := r.command(home, heap, "@"+file).CombinedOutput(); err != nil {
		return fmt.Errorf("neo4j-admin %s %s: %w\n%s", arguments[0], arguments[1], err, output)
	}
	return nil
}
