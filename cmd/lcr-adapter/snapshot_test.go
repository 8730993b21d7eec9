package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/core"
	"github.com/lcr-adapter/lcr-adapter/sparql"
)

func output(t *testing.T, input string, args ...string) string {
	t.Helper()
	command := exec.CommandContext(t.Context(), "lcr-adapter", args...)
	command.Dir, command.Stdin = "testdata/snapshots", strings.NewReader(input)
	text, err := command.Output()
	if failure, ok := errors.AsType[*exec.ExitError](err); ok {
		t.Fatalf("%v: %v: %s", args, err, failure.Stderr)
	} else if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// The files were written once, as testdata/snapshots/README.md says. Never write
// them again: every later release must open them, if need be by rebuilding an index.
func TestVersion1SnapshotsOpen(t *testing.T) {
	var questions strings.Builder
	for _, path := range []string{"(:p|:q)*", ":r+", "(:p|^:r)*", "!:q*", "(:q|:r|:l3|:l69)+", ":rare*"} {
		for pair := range 40 * 40 {
			fmt.Fprintf(&questions, ":n%d\t<n%d>\t%s\n", pair/40, pair%40, path)
		}
	}
	for name, c := range map[string]struct {
		sources []string
		holds   []string
	}{
		"v1-auto.lcr":   {[]string{"graph.trig"}, []string{`"index": "auto"`, `"landmarks": 41`, `"view_count": 3`, `"edges": 66`}},
		"v1-guides.lcr": {[]string{"graph.trig", "labels.ttl"}, []string{`"index": "auto"`, `"landmarks": 2,`, `"labels": 75`}},
		"v1-li.lcr":     {[]string{"graph.trig"}, []string{`"index": "li+"`, `"landmarks": 4,`}},
	} {
		naive := []string{"reach", "--batch", "-", "--index", "bfs"}
		for _, source := range c.sources {
			naive = append(naive, "--data", source)
		}
		want := output(t, questions.String(), naive...)
		if got := output(t, questions.String(), "reach", "--batch", "-", "--data", name); got != want || !strings.Contains(got, "true") {
			t.Errorf("%s answers otherwise than its source", name)
		}
		report := output(t, "", "inspect", "--json", "--data", name)
		for _, fact := range c.holds {
			if !strings.Contains(report, fact) {
				t.Errorf("%s lacks %s:\n%s", name, fact, report)
			}
		}
	}
	if got := output(t, "", "reach", "--data", "v1-auto.lcr", "--from", "given:0", "--path", ":name"); got != "\"zero\"@en\n" {
		t.Errorf("by a prefix given to load: %q", got)
	}

	dataset, err := adapter.Load(t.Context(), adapter.Snapshot{
		Path:     "testdata/snapshots/v1-auto.lcr",
		Notation: func(saved []byte) (adapter.Notation, error) { return sparql.RestoreNotation(saved, nil) },
	}, adapter.LoadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	from, _, _ := dataset.Vertex(":n1")
	to, _, _ := dataset.Vertex(":n2")
	path, _, _ := dataset.Path(":p")
	graphs := dataset.Graphs(core.Edge{From: from, Label: path.Forward.Labels[0], To: to})
	if !slices.Equal(graphs, []string{"", "<http://example.org/g1>", "<http://example.org/g2>"}) {
		t.Errorf("the edge is in %q", graphs)
	}
}

func wantOnlyTheOldFile(t *testing.T, path string) {
	t.Helper()
	entries, _ := os.ReadDir(filepath.Dir(path))
	if content, err := os.ReadFile(path); len(entries) != 1 || string(content) != "old" {
		t.Errorf("the folder holds %v, and the file %.20q, %v", entries, content, err)
	}
}

func oldFile(t *testing.T) string {
	path := filepath.Join(t.TempDir(), "graph.lcr")
	if err := os.WriteFile(path, []byte("old"), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestSignalDuringALoadLeavesTheOldFile(t *testing.T) {
	for _, signal := range []os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGKILL} {
		path := oldFile(t)
		p := startPiped(t, "load", "--data", "-", "-o", path)
		p.send(t, strings.Repeat("<x:a> <x:p> <x:b> .\n", 50_000))
		if err := p.Process.Signal(signal); err != nil || p.Wait() == nil {
			t.Errorf("%v: %v, %v", signal, err, p.ProcessState)
		}
		wantOnlyTheOldFile(t, path)
	}
}

func TestWriteThatFailsOrIsCancelledLeavesTheOldFile(t *testing.T) {
	for _, failure := range []error{syscall.ENOSPC, nil} {
		path := oldFile(t)
		ctx, cancel := context.WithCancel(t.Context())
		err := outputFile(path).replace(ctx, func(_ context.Context, to io.Writer) error {
			_, err := io.WriteString(to, "new")
			cancel()
			return errors.Join(err, failure)
		})
		if cancel(); !errors.Is(err, syscall.ENOSPC) && !errors.Is(err, context.Canceled) {
			t.Errorf("got %v", err)
		}
		wantOnlyTheOldFile(t, path)
	}
}
