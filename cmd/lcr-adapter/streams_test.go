package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

const (
	// An IRI cannot hold ESC, which only the names of files and of an edge table's nodes have here.
	rawControls     = "\u009b31m\u202e"
	escapedControls = `\u009B31m\u202E`
)

func writeInput(t *testing.T, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func controlGraph(t *testing.T) string {
	return writeInput(t, "graph.nt", fmt.Sprintf("<x:a> <x:p> \"%s\" .\n<x:a> <x:q%[1]s> <x:b> .\n", rawControls))
}

// shown runs a command with both its outputs on a terminal, and returns what that gets.
func shown(t *testing.T, args ...string) string {
	t.Helper()
	terminal, await := openTerminal(t)
	cmd := exec.CommandContext(t.Context(), "lcr-adapter", args...)
	cmd.Stdout, cmd.Stderr, cmd.Env = terminal, terminal, append(os.Environ(), "TERM=dumb", "GORACE=atexit_sleep_ms=0")
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	go func() {
		_ = cmd.Wait() // Some of the commands are meant to fail.
		_, _ = terminal.WriteString("THE END")
	}()
	return await("THE END")
}

func wantEscaped(t *testing.T, text, escaped string) {
	t.Helper()
	if strings.ContainsAny(text, "\x1b\u009b\u202e") || !strings.Contains(strings.ToUpper(text), strings.ToUpper(escaped)) {
		t.Errorf("got %q, want %s and no control character", text, escaped)
	}
}

func TestResultsAreEscapedOnATerminalAndExactInAPipe(t *testing.T) {
	graph := controlGraph(t)
	commands := [][]string{
		{"reach", "--from", "x:a", "--path", "<x:p>"},
		{"reach", "--from", "x:a", "--to", "x:b", "--path", "!<x:p>", "--witness"},
		{"inspect"},
		{"inspect", "--json"},
		{"export"},
	}
	for _, format := range flagWords["results"] {
		commands = append(commands, []string{"query", "--results", format, "SELECT * { ?s ?p ?o }"})
	}
	for _, args := range commands {
		t.Run(strings.Join(args[:min(3, len(args))], " "), func(t *testing.T) {
			args := append(args, "--lenient", "--data", graph)
			wantEscaped(t, shown(t, args...), escapedControls)
			piped, err := exec.CommandContext(t.Context(), "lcr-adapter", args...).Output()
			if err != nil || !bytes.Contains(piped, []byte(rawControls)) {
				t.Errorf("the pipe got %q, %v", piped, err)
			}
		})
	}
}

func TestAnEscapedNameCanBeTypedBack(t *testing.T) {
	screen := shown(t, "reach", "--lenient", "--data", controlGraph(t), "--from", "x:a", "--to", `"`+escapedControls+`"`, "--path", "<x:p>")
	if !strings.Contains(screen, "true") {
		t.Errorf("got %q", screen)
	}
}

func TestMessagesAreEscapedWhereverTheyGo(t *testing.T) {
	const name, escaped = "\x1b[2J" + rawControls, `\u001B[2J` + escapedControls
	refuser := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Type", "application/json")
		if r.Method == http.MethodPost {
			w.WriteHeader(http.StatusBadRequest)
		}
		_ = json.NewEncoder(w).Encode(map[string]any{"ready": true, "phase": "ready", "status": "ok", "version": "v", "error": name})
	}))
	defer refuser.Close()
	batch := writeInput(t, name, "x:a\tx:b\t<x:absent>\n")
	for cause, args := range map[string][]string{
		"a missing file":     {"inspect", "--data", name},
		"an unknown flag":    {"inspect", "--" + name},
		"a context URL":      {"inspect", "--data", writeInput(t, "g.jsonld", `{"@context": "http://example.invalid/\u001b[2J\u009b31m\u202e"}`)},
		"a warning of reach": {"reach", "--data", "testdata/graph.ttl", "--batch", batch},
		"an error of bench":  {"bench", "--data", "testdata/graph.ttl", "--queries", batch + ".absent"},
		"a server's message": {"reach", "--server", refuser.URL, "--from", "x:a", "--path", "<x:p>"},
		"the JSON log":       {"serve", "--http", "127.0.0.1:0", "--grpc", "off", "--log-format", "json", "--data", writeInput(t, name, "nonsense")},
	} {
		t.Run(cause, func(t *testing.T) {
			redirected, _ := exec.CommandContext(t.Context(), "lcr-adapter", args...).CombinedOutput() // Most are meant to fail.
			wantEscaped(t, string(redirected), escaped)
			wantEscaped(t, shown(t, args...), escaped)
		})
	}
}
