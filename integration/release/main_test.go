package release

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

func needDist(t *testing.T) string {
	t.Helper()
	dist := os.Getenv("LCR_TEST_DIST")
	if dist == "" {
		t.Skip(`"make test-release" runs this test`)
	}
	return dist
}

// A shell runs commands in a folder, with further variables.
type shell struct {
	t      *testing.T
	folder string
	env    []string
}

func (s shell) run(program string, args ...string) string {
	s.t.Helper()
	var stderr strings.Builder
	cmd := exec.CommandContext(s.t.Context(), program, args...)
	cmd.Dir, cmd.Stderr = s.folder, &stderr
	cmd.Env = append(cmd.Environ(), s.env...)
	output, err := cmd.Output()
	if err != nil {
		s.t.Fatalf("%s %q: %v\n%s%s", program, args, err, output, &stderr)
	}
	return strings.TrimSpace(string(output))
}

// versionOf also checks the rest of the line.
func versionOf(t *testing.T, binary string) (version string) {
	t.Helper()
	line := shell{t: t}.run(binary, "--version")
	_, _ = fmt.Sscanf(line, "lcr-adapter %s", &version) // The comparison notices a failure.
	if line != fmt.Sprintf("lcr-adapter %s (%s %s/%s)", version, runtime.Version(), runtime.GOOS, runtime.GOARCH) {
		t.Errorf("--version gave %q", line)
	}
	return version
}

// doMainJob loads a dump and asks it, in a folder that holds nothing else.
func doMainJob(t *testing.T, binary string) {
	t.Helper()
	user := shell{t: t, folder: t.TempDir()}
	const dump = "@prefix : <urn:x:> . :ann :in :team . :team :reads :plan . :plan :cites :pay ."
	if err := os.WriteFile(filepath.Join(user.folder, "dump.ttl"), []byte(dump), 0o600); err != nil {
		t.Fatal(err)
	}
	user.run(binary, "load", "--data", "dump.ttl", "-o", "graph.lcr")
	for target, want := range map[string]string{":plan": "true", ":pay": "false"} {
		if got := user.run(binary, "reach", "--data", "graph.lcr", "--from", ":ann", "--to", target, "--path", "(:in|:reads)*"); got != want {
			t.Errorf("to %s: got %q, want %s", target, got, want)
		}
	}
}
