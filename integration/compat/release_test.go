package compat

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/integration/internal/sidecartest"
)

// releaseCommit is the release that users have. Move it forward at each release.
const releaseCommit = "0952677d30aca6a3aef82a883117b29bf9b06f7f"

// workingTree is the top folder of the repository.
const workingTree = "../.."

func TestMain(m *testing.M) { sidecartest.Main(m) }

// facts are short sentences about what one tree offers, such as "serve has the flag --state".
type facts []string

func (f *facts) add(format string, args ...any) { *f = append(*f, fmt.Sprintf(format, args...)) }

// lostIn returns those of the facts that current lacks, sorted.
func (f facts) lostIn(current facts) facts {
	kept := map[string]bool{}
	for _, fact := range current {
		kept[fact] = true
	}
	lost := slices.DeleteFunc(slices.Clone(f), func(fact string) bool { return kept[fact] })
	slices.Sort(lost)
	return slices.Compact(lost)
}

// requireKept fails if a fact of the release is lost. The release must have the sample
// fact, so that a listing which finds nothing cannot pass.
func requireKept(t *testing.T, released, current facts, sample string) {
	t.Helper()
	if !slices.Contains(released, sample) {
		t.Fatalf("the release's facts lack %q:\n%s", sample, strings.Join(released, "\n"))
	}
	requireNone(t, released.lostIn(current))
}

func requireNone(t *testing.T, breaks facts) {
	t.Helper()
	if len(breaks) > 0 {
		t.Errorf("not compatible with the release %.7s:\n%s", releaseCommit, strings.Join(breaks, "\n"))
	}
}

// requireBreaks shows that a check notices a deliberate break, and reports nothing else.
func requireBreaks(t *testing.T, breaks facts, want ...string) {
	t.Helper()
	if !slices.Equal(breaks, want) {
		t.Errorf("the check reports\n%s\nwant\n%s", strings.Join(breaks, "\n"), strings.Join(want, "\n"))
	}
}

var errNoRelease = errors.New("the release is not in this repository's history: use git and a full clone")

var extractRelease = sync.OnceValues(func() (string, error) {
	archive, err := output(command(workingTree, "git", "archive", releaseCommit))
	if err != nil {
		return "", fmt.Errorf("%w: %w", errNoRelease, err)
	}
	folder, err := os.MkdirTemp("", "lcr-release-")
	if err != nil {
		return "", err
	}
	sidecartest.AfterAll(func() error { return os.RemoveAll(folder) })
	extract := command(folder, "tar", "-x", "-f", "-")
	extract.Stdin = strings.NewReader(archive)
	_, err = output(extract)
	return folder, err
})

// releaseTree returns a folder with the release's source. Tests share it, and must not edit it.
func releaseTree(t testing.TB) string {
	t.Helper()
	if testing.Short() {
		t.Skip("-short leaves out the comparison with the release")
	}
	folder, err := extractRelease()
	if errors.Is(err, errNoRelease) && os.Getenv("CI") == "" {
		t.Skip(err)
	}
	must(t, err)
	return folder
}

var buildRelease = sync.OnceValues(func() (string, error) {
	folder, _ := extractRelease()
	_, err := output(command(folder, "go", "build", "-trimpath", "-o", "bin/", "./cmd/lcr-adapter"))
	return filepath.Join(folder, "bin", "lcr-adapter"), err
})

func releaseBinary(t testing.TB) string {
	t.Helper()
	releaseTree(t)
	binary, err := buildRelease()
	must(t, err)
	return binary
}

// An overlay gives the go command other contents for files of a tree, by their relative paths.
type overlay map[string]string

// flag writes the overlay out, and returns the flag of the go command that applies it.
func (o overlay) flag(t testing.TB, tree string) string {
	t.Helper()
	replace := map[string]string{}
	for path, content := range o {
		replace[absolute(t, filepath.Join(tree, path))] = write(t, filepath.Base(path), content)
	}
	listing, err := json.Marshal(map[string]any{"Replace": replace})
	must(t, err)
	return "-overlay=" + write(t, "overlay.json", string(listing))
}

// build compiles a command of a tree under the overlay, and returns the program's path.
func (o overlay) build(t testing.TB, tree, commandPackage string) string {
	t.Helper()
	program := filepath.Join(t.TempDir(), "program")
	run(t, tree, "go", "build", "-trimpath", o.flag(t, tree), "-o", program, commandPackage)
	return program
}

// edited returns a file's content with one piece of text replaced.
func edited(t *testing.T, path, old, replacement string) string {
	t.Helper()
	content := read(t, path)
	if !strings.Contains(content, old) {
		t.Fatalf("%s lacks %q", path, old)
	}
	return strings.Replace(content, old, replacement, 1)
}

func command(folder, name string, args ...string) *exec.Cmd {
	cmd := exec.Command(name, args...)
	cmd.Dir, cmd.Env = folder, append(os.Environ(), "CGO_ENABLED=0")
	return cmd
}

// output returns a command's standard output. An error has both outputs in its text.
func output(cmd *exec.Cmd) (string, error) {
	var stdout, stderr bytes.Buffer
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	if err := cmd.Run(); err != nil {
		return stdout.String(), fmt.Errorf("%s: %w\n%s%s", cmd, err, &stdout, &stderr)
	}
	return stdout.String(), nil
}

// run returns the lines that a command prints.
func run(t testing.TB, folder, name string, args ...string) []string {
	t.Helper()
	text, err := output(command(folder, name, args...))
	must(t, err)
	return lines(text)
}

func lines(text string) []string {
	return strings.FieldsFunc(text, func(r rune) bool { return r == '\n' || r == '\r' })
}

func read(t testing.TB, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	must(t, err)
	return string(content)
}

// write makes a file in a new temporary folder, and returns its path.
func write(t testing.TB, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	must(t, os.WriteFile(path, []byte(content), 0o600))
	return path
}

func absolute(t testing.TB, path string) string {
	t.Helper()
	path, err := filepath.Abs(path)
	must(t, err)
	return path
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
