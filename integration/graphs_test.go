package integration

import (
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// Each line of a query file is from, to, path and the expected answer.
func TestRealGraphs(t *testing.T) {
	files, err := filepath.Glob(filepath.Join(graphsFolder(t), "*.tsv.gz"))
	if err != nil || len(files) == 0 {
		t.Fatalf("no query files in %s: %v", graphsFolder(t), err)
	}
	for _, file := range files {
		name := strings.TrimSuffix(filepath.Base(file), ".tsv.gz")
		graph, _, _ := strings.Cut(name, ".")
		queries := readGzip(t, file)
		for _, index := range []string{"default", "search", "pruned"} {
			t.Run(name+"/"+index, func(t *testing.T) {
				arguments := []string{"reach", "--data", filepath.Join(graphsFolder(t), graph+".nt.gz"), "--batch", "-"}
				if index != "default" {
					arguments = append(arguments, "--index", index)
				}
				wantAnswers(t, queries, command{arguments: arguments, input: queries}.succeed(t))
			})
		}
	}
}

func graphsFolder(t *testing.T) string {
	t.Helper()
	folder := os.Getenv("LCR_TEST_DATA")
	if folder == "" {
		t.Skip("LCR_TEST_DATA does not name the folder of real graphs")
	}
	return filepath.Join(folder, "graphs")
}

func readGzip(t *testing.T, path string) string {
	t.Helper()
	compressed, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	reader, err := gzip.NewReader(bytes.NewReader(compressed))
	if err != nil {
		t.Fatal(err)
	}
	content, err := io.ReadAll(reader)
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

func lines(text string) []string { return strings.Split(strings.TrimSuffix(text, "\n"), "\n") }

// wantAnswers compares each line of output with the last column of the same query line.
func wantAnswers(t *testing.T, queries, output string) {
	t.Helper()
	asked, answers := lines(queries), lines(output)
	if len(answers) != len(asked) {
		t.Fatalf("%d answers to %d queries", len(answers), len(asked))
	}
	for i, query := range asked {
		if !strings.HasSuffix(query, "\t"+answers[i]) {
			t.Fatalf("line %d is answered %q: %s", i+1, answers[i], query)
		}
	}
}

// A command is one run of the built binary.
type command struct {
	arguments []string
	input     string
	password  string
}

func (c command) run(t *testing.T) (stdout, stderr string, status int) {
	t.Helper()
	var output, messages strings.Builder
	process := exec.CommandContext(t.Context(), binary(t), c.arguments...)
	process.Stdin, process.Stdout, process.Stderr = strings.NewReader(c.input), &output, &messages
	// An environment of its own keeps out the LCR_ settings of whoever runs the tests.
	process.Env = []string{"LCR_NEO4J_PASSWORD=" + c.password}
	var exit *exec.ExitError
	if err := process.Run(); err != nil && !errors.As(err, &exit) {
		t.Fatal(err)
	}
	return output.String(), messages.String(), process.ProcessState.ExitCode()
}

func (c command) succeed(t *testing.T) string {
	t.Helper()
	stdout, stderr, status := c.run(t)
	if status != 0 {
		t.Fatalf("%q exits with %d: %s", c.arguments, status, stderr)
	}
	return stdout
}
