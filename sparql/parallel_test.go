package sparql_test

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/core"
	"github.com/lcr-adapter/lcr-adapter/sparql"
)

// manyLines is N-Triples, and so also Turtle, for several chunks.
func manyLines(count int) (lines []string) {
	random := rand.New(rand.NewPCG(8, 8))
	for i := range count {
		object := []string{"_:b%d", `"é\u00e9 %d"@en`, "<http://example.org/%d>"}[random.IntN(3)]
		lines = append(lines, fmt.Sprintf("_:b%d <http://example.org/property/%d> "+object+" .", i/5, random.IntN(1+i/500), random.IntN(count)))
	}
	return lines
}

// snapshotOf returns the names and the graph as a snapshot holds them.
func snapshotOf(t *testing.T, files sparql.Files) []byte {
	t.Helper()
	files.Base = "a:/"
	service := adapter.Start(files, adapter.Options{Engine: core.Options{Index: core.Search}})
	defer service.Close()
	if err := service.WaitIndexed(t.Context()); err != nil {
		t.Fatal(err)
	}
	var file bytes.Buffer
	snapshot, err := service.Snapshot()
	if err == nil {
		_, err = snapshot.WriteTo(&file)
	}
	if err != nil {
		t.Fatal(err)
	}
	// The options say how long the build took, and so the header may differ too.
	return file.Bytes()[bytes.Index(file.Bytes(), []byte(`{"kind"`)):bytes.LastIndex(file.Bytes(), []byte(`{"index"`))]
}

func TestASnapshotDependsOnNeitherCoresNorHowTheLinesWereSaved(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	lines := manyLines(40_000)
	lines[20_000] = `_:b1 <a:p> "` + strings.Repeat("é", 300_000) + `" .`
	text := strings.Join(lines, "\n")
	wide, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(strings.Join(lines, "\r\n"))
	var packed bytes.Buffer
	packer, _ := gzip.NewWriterLevel(&packed, gzip.BestSpeed)
	if _, _ = packer.Write([]byte(text)); err != nil || packer.Close() != nil {
		t.Fatal(err)
	}
	want := snapshotOf(t, sparql.Files{Paths: save(t, "data.ttl", text)})
	for i, files := range []sparql.Files{
		{Paths: save(t, "data.nt", text)},
		{Paths: save(t, "data.nq", "\uFEFF"+strings.Join(lines, "\r"))},
		{Paths: save(t, "data.nt", wide)},
		piped(packed.String()),
	} {
		runtime.GOMAXPROCS(1 + i)
		if !bytes.Equal(snapshotOf(t, files), want) {
			t.Errorf("the snapshot of input %d differs from that of Turtle", i)
		}
	}
}

func TestTheFirstFaultOfManyChunksIsReported(t *testing.T) {
	lines := manyLines(30_000)
	for line := 10_000; line < len(lines); line += 3000 {
		lines[line-1] = `<a:é> <a:p> broken .`
	}
	files := sparql.Files{Paths: save(t, "data.nt", strings.Join(lines, "\r\n"))}
	wantRefusal(t, files, "data.nt:10000:13: expected an object")

	var warnings []string
	files.Lenient = true
	_, err := adapter.Load(t.Context(), files, adapter.LoadOptions{Warn: func(message string) { warnings = append(warnings, message) }})
	if err != nil || len(warnings) != 6 || !strings.Contains(warnings[0], "skipped 7 statements") || !strings.Contains(warnings[5], "data.nt:22000:13: ") {
		t.Errorf("warnings %q, error %v", warnings, err)
	}
}

// Other cores read the later lines before the parser has come to the prefix.
func TestFiltersHoldAcrossChunksAndALateTurnToTurtle(t *testing.T) {
	lines := manyLines(20_000)
	text := strings.Join(slices.Concat(lines[:10_000], []string{"PREFIX x: <http://example.org/property/>"}, lines[10_000:]), "\n")
	files := piped(text)
	files.Predicates, files.NoLiterals = []string{"x:25", "http://example.org/property/3"}, true
	got := summary(load(t, files))
	files.Paths = save(t, "data.ttl", text)
	if want := summary(load(t, files)); got != want || !strings.Contains(want, "_:b") {
		t.Errorf("got %.200s, want %.200s", got, want)
	}
}
