package export

import (
	"cmp"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/core"
	"github.com/lcr-adapter/lcr-adapter/sparql"
)

const base = "http://example.org/base/"

func into(to io.Writer) func(adapter.ExportHeader) (io.Writer, error) {
	return func(adapter.ExportHeader) (io.Writer, error) { return to, nil }
}

// exportFile fails only if the file does not load.
func exportFile(t *testing.T, path string) (string, error) {
	service := adapter.Start(sparql.Files{Paths: []string{path}, Base: base}, adapter.Options{Engine: core.Options{Index: core.Search}})
	defer service.Close()
	if err := service.WaitReady(t.Context()); err != nil {
		return "", err
	}
	var text strings.Builder
	must(t, service.Export(t.Context(), adapter.ExportRequest{}, into(&text)))
	if lines := strings.Count(text.String(), "\n"); lines != service.Status().Edges {
		t.Errorf("%s has %d statements, and its export %d", path, service.Status().Edges, lines)
	}
	return text.String(), nil
}

func rdfFiles(t *testing.T) (paths []string) {
	root := os.Getenv("LCR_TEST_DATA")
	if root == "" && os.Getenv("CI") == "" {
		t.Skip("set LCR_TEST_DATA to the folder with the test data")
	}
	for _, name := range []string{"EDAM_1.20.owl.gz", "qudt-quantitykind.ttl.gz", "schemaorg.jsonld.gz", "schemaorg.nt.gz"} {
		paths = append(paths, filepath.Join(root, "rdf", name))
	}
	must(t, filepath.WalkDir(filepath.Join(root, "w3c", "rdf"), func(path string, _ fs.DirEntry, err error) error {
		if slices.Contains([]string{".nt", ".nq", ".ttl", ".trig", ".rdf"}, filepath.Ext(path)) && !strings.HasPrefix(filepath.Base(path), "manifest") {
			paths = append(paths, path)
		}
		return err
	}))
	return paths
}

func TestRealFilesAndTheW3CSuitesComeBackAndOxigraphAgrees(t *testing.T) {
	t.Parallel()
	folder := t.TempDir()
	var pairs strings.Builder
	for i, path := range rdfFiles(t) {
		text, err := exportFile(t, path)
		if err != nil && filepath.Ext(path) != ".gz" {
			continue // The suites have files that must be refused.
		}
		must(t, err)
		exported := filepath.Join(folder, fmt.Sprint(i, ".nq"))
		must(t, os.WriteFile(exported, []byte(text), 0o600))
		if again, err := exportFile(t, exported); err != nil || !slices.Equal(sortedLines(again), sortedLines(text)) {
			t.Errorf("the export of %s loads as another graph: %v", path, err)
		}
		fmt.Fprintf(&pairs, "%s\t%s\n", path, exported)
	}
	if count := strings.Count(pairs.String(), "\n"); count < 1000 {
		t.Errorf("only %d files loaded", count)
	}

	python := cmp.Or(os.Getenv("LCR_TEST_PYTHON"), "python3")
	if err := exec.CommandContext(t.Context(), python, "-c", "import pyoxigraph").Run(); err != nil && os.Getenv("CI") == "" {
		t.Skipf("set LCR_TEST_PYTHON to a Python that has pyoxigraph: %s: %v", python, err)
	}
	compare := exec.CommandContext(t.Context(), python, "testdata/compare.py", base)
	compare.Stdin = strings.NewReader(pairs.String())
	report, err := compare.CombinedOutput()
	if t.Logf("%s", report); err != nil {
		t.Error(err)
	}
}
