package main

import (
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

func TestTheExampleRuns(t *testing.T) {
	folder := t.TempDir()
	if output, err := exec.Command("go", "build", "-o", folder, ".", "../../cmd/lcr-adapter").CombinedOutput(); err != nil {
		t.Fatalf("go build: %v\n%s", err, output)
	}
	output, err := exec.Command(filepath.Join(folder, "host"), filepath.Join(folder, "lcr-adapter"), "../access.ttl").CombinedOutput()
	if err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	for _, want := range []string{
		"ex:alice may read ex:roadmap: true\n",
		"ex:alice may read ex:payroll: false\n",
		"  <http://example.org/plans> <http://example.org/contains> <http://example.org/roadmap>\n",
		"  <http://example.org/bob> at depth 3\n",
	} {
		if !strings.Contains(string(output), want) {
			t.Errorf("the output lacks %q:\n%s", want, output)
		}
	}
}
