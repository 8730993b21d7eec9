package sparql_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/sparql"
)

// archives were written by each format's own tool. The streams meet inside a character.
func archives(t testing.TB) map[string]string {
	t.Helper()
	paths, err := filepath.Glob("testdata/*.nt.*")
	if err != nil || len(paths) == 0 {
		t.Fatalf("no archives: %v", err)
	}
	contents := map[string]string{}
	for _, path := range paths {
		content, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		contents[filepath.Base(path)] = string(content)
	}
	return contents
}

const archived = `<a:s> "café" <a:o>: 2`

func piped(content string) sparql.Files {
	return sparql.Files{Paths: []string{"-"}, Stdin: strings.NewReader(content)}
}

func TestArchivesAreKnownByContent(t *testing.T) {
	for name, content := range archives(t) {
		for _, name := range []string{name, strings.ToUpper(name), "data", "data.ttl.gz"} {
			wantSummary(t, sparql.Files{Paths: save(t, name, content)}, archived)
		}
		wantSummary(t, piped(content), archived)
		wantRefusal(t, sparql.Files{Paths: save(t, name, "")}, "archive is truncated")
	}
}

// stride is the distance between the offsets at which an archive is cut or damaged.
func stride() int {
	if testing.Short() {
		return 5
	}
	return 1
}

func TestEveryTruncationOfAnArchiveIsRefused(t *testing.T) {
	for name, content := range archives(t) {
		// A cut between streams leaves a complete archive, which nothing can detect.
		between, shortest := strings.LastIndex(content, content[:3]), 1
		if name == "pzstd.nt.zst" {
			between, shortest = strings.Index(content, "\x28\xB5"), 4
		}
		for size := shortest; size < len(content); size += stride() {
			files := piped(content[:size])
			files.Lenient = true
			if size != between {
				wantRefusal(t, files, "archive is truncated")
			}
		}
	}
}

func TestADamagedArchiveIsRefusedOrUnharmed(t *testing.T) {
	for name, content := range archives(t) {
		for i := 6; i < len(content); i += stride() {
			damaged := []byte(content)
			damaged[i] ^= 4
			files := piped(string(damaged))
			files.Lenient = true
			if dataset, err := adapter.Load(t.Context(), files, adapter.LoadOptions{}); err == nil && summary(dataset) != archived {
				t.Errorf("%s, byte %d: %s", name, i, summary(dataset))
			}
		}
	}
}
