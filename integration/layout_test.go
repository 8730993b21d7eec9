package integration

import (
	"go/parser"
	"go/token"
	"io/fs"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
)

const modulePath = "github.com/lcr-adapter/lcr-adapter"

// layers lists the top-level folders from the top down. Each may import those after it.
var layers = []string{"deploy", "integration", "examples", "cmd", "plugin", "neo4j", "sparql", "adapter", "core"}

// The files are parsed, not built, so that tests and other platforms' files count too.
func TestImportsPointDown(t *testing.T) {
	seen := map[string]bool{}
	err := filepath.WalkDir("..", func(path string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		if entry.IsDir() && path != ".." && (strings.HasPrefix(entry.Name(), ".") || entry.Name() == "testdata") {
			return fs.SkipDir
		}
		if entry.IsDir() || filepath.Ext(path) != ".go" {
			return nil
		}
		layer, _, _ := strings.Cut(strings.TrimPrefix(path, "../"), "/")
		seen[layer] = true
		if !slices.Contains(layers, layer) {
			t.Errorf("%s is in none of the folders %v", path, layers)
			return nil
		}
		file, err := parser.ParseFile(token.NewFileSet(), path, nil, parser.ImportsOnly)
		if err != nil {
			return err
		}
		for _, spec := range file.Imports {
			imported, _ := strconv.Unquote(spec.Path.Value)
			inside, ours := strings.CutPrefix(imported, modulePath+"/")
			target, _, _ := strings.Cut(inside, "/")
			if ours && slices.Index(layers, target) < slices.Index(layers, layer) {
				t.Errorf("%s imports %s, which is above it", path, inside)
			}
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	if !seen["core"] || !seen["neo4j"] {
		t.Errorf("the walk found Go files only in %v", seen)
	}
}

func TestCoreUsesNoNetwork(t *testing.T) {
	output, err := exec.CommandContext(t.Context(), "go", "list", "-deps", modulePath+"/core/...").Output()
	if err != nil {
		t.Fatal(err)
	}
	dependencies := strings.Fields(string(output))
	if !slices.Contains(dependencies, modulePath+"/core") {
		t.Fatalf("core is not among %v", dependencies)
	}
	for _, dependency := range dependencies {
		if dependency == "net" || strings.HasPrefix(dependency, "net/") {
			t.Errorf("core depends on %s", dependency)
		}
	}
}
