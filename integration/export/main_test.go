package export

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/integration/internal/sidecartest"
)

func TestMain(m *testing.M) { sidecartest.Main(m) }

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func save(t *testing.T, name, content string) string {
	path := filepath.Join(t.TempDir(), name)
	must(t, os.WriteFile(path, []byte(content), 0o600))
	return path
}

func sortedLines(text string) []string { return slices.Sorted(strings.Lines(text)) }

// chain returns the edges from <urn:n:0> to <urn:n:LENGTH>.
func chain(length int) string {
	var text strings.Builder
	for i := range length {
		fmt.Fprintf(&text, "<urn:n:%d> <urn:next> <urn:n:%d> .\n", i, i+1)
	}
	return text.String()
}

func try(t *testing.T, arguments ...string) (output, log string, status int) {
	var stderr strings.Builder
	cmd := exec.CommandContext(t.Context(), sidecartest.Binary(t), arguments...)
	cmd.Stderr = &stderr
	stdout, _ := cmd.Output()
	return string(stdout), stderr.String(), cmd.ProcessState.ExitCode()
}

// run returns the standard output of a command that must succeed.
func run(t *testing.T, arguments ...string) string {
	t.Helper()
	output, log, status := try(t, arguments...)
	if status != 0 {
		t.Fatalf("%q: status %d: %s", arguments, status, log)
	}
	return output
}

func wantFailure(t *testing.T, want int, phrase string, arguments ...string) {
	t.Helper()
	if _, log, status := try(t, arguments...); status != want || !strings.Contains(log, phrase) {
		t.Errorf("%q: status %d with %q, want %d with %q", arguments, status, log, want, phrase)
	}
}

func wantExport(t *testing.T, want string, source ...string) {
	t.Helper()
	if got := run(t, append([]string{"export"}, source...)...); !slices.Equal(sortedLines(got), sortedLines(want)) {
		t.Errorf("%q: got\n%.2000s\nwant\n%.2000s", source, got, want)
	}
}
