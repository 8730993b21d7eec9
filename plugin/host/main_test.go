package host_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/plugin/host"
)

// hostVariable turns the test binary into a host, which a test can then kill.
const hostVariable = "TEST_HOST_LAUNCHES"

var (
	binary string
	// onward follows the chain that chainFile writes.
	onward = adapter.Query{Path: "<urn:next>*"}
)

func TestMain(m *testing.M) {
	run := func() error { return buildAndRun(m) }
	if os.Getenv(hostVariable) != "" {
		run = actAsHost
	}
	if err := run(); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func buildAndRun(m *testing.M) error {
	folder, err := os.MkdirTemp("", "lcr-test-")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(folder) }()
	binary = filepath.Join(folder, "lcr-adapter")
	if output, err := exec.Command("go", "build", "-o", binary, "../../cmd/lcr-adapter").CombinedOutput(); err != nil {
		return fmt.Errorf("go build: %w\n%s", err, output)
	}
	if m.Run() != 0 {
		return errors.New("tests failed")
	}
	return nil
}

// actAsHost launches a sidecar, prints its process id, and waits to be killed.
func actAsHost() error {
	client, err := host.Launch(context.Background(), host.Config{Binary: os.Getenv(hostVariable), Flags: os.Args[1:]})
	if err != nil {
		return err
	}
	fmt.Println(client.PID())
	time.Sleep(2 * time.Minute)
	return client.Close()
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantStatus(t *testing.T, err error, code codes.Code, text string) {
	t.Helper()
	if status.Code(err) != code || !strings.Contains(fmt.Sprint(err), text) {
		t.Errorf("got %v, want %v with %q", err, code, text)
	}
}

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(30 * time.Second); !holds(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting until %s", what)
		}
	}
}

// node has a long name, so that a modest number of them outgrows a message.
func node(i int) string { return fmt.Sprintf("<urn:node:%0200d>", i) }

func chainText(edges int) string {
	var text strings.Builder
	for i := range edges {
		text.WriteString(node(i) + " <urn:next> " + node(i+1) + " .\n")
	}
	return text.String()
}

func writeFile(t *testing.T, name, content string) string {
	path := filepath.Join(t.TempDir(), name)
	must(t, os.WriteFile(path, []byte(content), 0o700))
	return path
}

func chainFile(t *testing.T, edges int) string { return writeFile(t, "chain.nt", chainText(edges)) }

// stalledFile is a named pipe, whose load lasts until the test writes to it.
func stalledFile(t *testing.T) string {
	path := filepath.Join(t.TempDir(), "stalled.nt")
	must(t, syscall.Mkfifo(path, 0o600))
	return path
}

// shortFolder is for sockets, whose paths cannot be as long as those of t.TempDir.
func shortFolder(t *testing.T) string {
	folder, err := os.MkdirTemp("/tmp", "lcr-test-")
	must(t, err)
	t.Cleanup(func() { _ = os.RemoveAll(folder) })
	return folder
}

func isEmpty(folder string) bool {
	entries, err := os.ReadDir(folder)
	return err == nil && len(entries) == 0
}

func launch(t *testing.T, flags ...string) *host.Client {
	t.Helper()
	client, err := host.Launch(t.Context(), host.Config{Binary: binary, Flags: flags})
	must(t, err)
	t.Cleanup(func() { must(t, client.Close()) })
	return client
}

func launchReady(t *testing.T, flags ...string) *host.Client {
	t.Helper()
	client := launch(t, flags...)
	must(t, client.WaitReady(t.Context()))
	return client
}

type askPairs func(context.Context, adapter.Query, []adapter.Pair) ([]bool, adapter.Receipt, error)

// wantChainAnswers checks that a sidecar on a chain of at least one edge answers.
func wantChainAnswers(t *testing.T, ask askPairs) {
	t.Helper()
	answers, _, err := ask(t.Context(), onward, []adapter.Pair{{From: node(0), To: node(1)}, {From: node(1), To: node(0)}})
	if err != nil || !answers[0] || answers[1] {
		t.Fatalf("got %v, %v; want true and false", answers, err)
	}
}

// slowSidecar returns a batch that fits in one message and yet keeps a sidecar with
// these flags busy for nine billion steps.
func slowSidecar(t *testing.T) (flags []string, pairs []adapter.Pair) {
	const slowEdges = 300_000
	var text strings.Builder
	text.WriteString(chainText(1))
	for i := range slowEdges {
		fmt.Fprintf(&text, "<n:%d> <urn:next> <n:%d> .\n", i, i+1)
	}
	for range 30_000 {
		pairs = append(pairs, adapter.Pair{From: "<n:0>", To: fmt.Sprintf("<n:%d>", slowEdges)})
	}
	return []string{"--data", writeFile(t, "long.nt", text.String()), "--index", "bfs"}, pairs
}
