package integration

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// TestConsoleExamples runs each "$ " line of the documentation's console blocks
// at the top of the repository, and expects the lines that follow it.
func TestConsoleExamples(t *testing.T) {
	pages, err := filepath.Glob("../docs/*.md")
	if err != nil {
		t.Fatal(err)
	}
	path := "PATH=" + filepath.Dir(binary(t)) + string(os.PathListSeparator) + os.Getenv("PATH")
	ran := 0
	for _, page := range append(pages, "../README.md") {
		text, err := os.ReadFile(page)
		if err != nil {
			t.Fatal(err)
		}
		for _, block := range regexp.MustCompile("(?s)```console(\n.*?)\n```").FindAllStringSubmatch(string(text), -1) {
			for _, example := range strings.Split(block[1], "\n$ ")[1:] {
				line, want, _ := strings.Cut(example, "\n")
				command := exec.CommandContext(t.Context(), "sh", "-c", line)
				command.Dir, command.Env = "..", append(os.Environ(), path, "CGO_ENABLED=0")
				if got, err := command.Output(); err != nil || strings.TrimSpace(string(got)) != want {
					t.Errorf("%s: %s\ngave %q, %v\nwant %q", page, line, got, err, want)
				}
				ran++
			}
		}
	}
	if ran == 0 {
		t.Error("found no example")
	}
}
