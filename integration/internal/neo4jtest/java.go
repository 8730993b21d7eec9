package neo4jtest

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/integration/internal/jvmtest"
)

// Jar returns the path of the procedures' jar, which it builds if need be.
func Jar(ctx context.Context) (string, error) {
	return jvmtest.HostJar(ctx, "neo4j/procedures", "lcr-neo4j.jar")
}

// command returns a java command with the plugins on its class path, as Neo4j's own launcher has them.
func (s *Server) command(arguments ...string) *exec.Cmd {
	heap, _ := s.memory()
	tuning := []string{"-XX:+UseParallelGC"}
	if testing.Testing() {
		// A test's server runs too briefly to gain from the optimising compiler.
		tuning = []string{"-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1", "-Xmn256m"}
	}
	cmd := exec.Command(s.runtime.Java, slices.Concat(tuning, []string{
		"-Xmx" + heap, "-XX:-UsePerfData", "-Dfile.encoding=UTF-8",
		"--add-opens=java.base/java.nio=ALL-UNNAMED",
		"--add-opens=java.base/java.io=ALL-UNNAMED",
		"--add-opens=java.base/sun.nio.ch=ALL-UNNAMED",
		"-cp", filepath.Join(s.home, "plugins", "*") + string(filepath.ListSeparator) + s.runtime.ClassPath,
	}, arguments)...)
	cmd.Dir, cmd.Env = s.home, append(os.Environ(), "NEO4J_HOME="+s.home, "NEO4J_CONF="+s.home)
	return cmd
}

// admin runs neo4j-admin. Its arguments go through a file, since one may be a password.
func (s *Server) admin(arguments ...string) error {
	lines := "org.neo4j.cli.AdminTool\n"
	for _, argument := range arguments {
		lines += `"` + strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", `\n`, "\r", `\r`).Replace(argument) + "\"\n"
	}
	file := filepath.Join(s.home, "arguments")
	if err := os.WriteFile(file, []byte(lines), 0o600); err != nil {
		return err
	}
	defer func() { _ = os.Remove(file) }()
	if output, err := s.command("@" + file).CombinedOutput(); err != nil {
		return fmt.Errorf("neo4j-admin %s %s: %w\n%s", arguments[0], arguments[1], err, output)
	}
	return nil
}
