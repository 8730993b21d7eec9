package source

import (
	"context"
	"errors"
	"io"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/sparql"
)

const triples = "<urn:a> <urn:p> <urn:b> .\n<urn:b> <urn:p> <urn:c> .\n"

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func data(stdin string, paths ...string) Data {
	return Data{Files: sparql.Files{Paths: paths, Stdin: strings.NewReader(stdin)}, PrepareSnapshot: func(snapshot *adapter.Snapshot) error {
		snapshot.Notation = func(saved []byte) (adapter.Notation, error) { return sparql.RestoreNotation(saved, nil) }
		return nil
	}}
}

func snapshotOf(t *testing.T, rdf string) string {
	t.Helper()
	service := adapter.Start(new(data(rdf, "-").Files), adapter.Options{})
	defer service.Close()
	must(t, service.WaitIndexed(t.Context()))
	snapshot, err := service.Snapshot()
	must(t, err)
	var content strings.Builder
	_, err = snapshot.WriteTo(&content)
	must(t, err)
	return content.String()
}

func write(t *testing.T, path, content string) {
	t.Helper()
	must(t, os.MkdirAll(filepath.Dir(path), 0o700))
	must(t, os.WriteFile(path, []byte(content), 0o600))
}

func loadEdges(ctx context.Context, d Data) (int, error) {
	source, err := d.Detect()
	if err != nil {
		return 0, err
	}
	dataset, err := adapter.Load(ctx, source, adapter.LoadOptions{})
	if err != nil {
		return 0, err
	}
	return dataset.Edges(), nil
}

func TestContentDecidesBetweenRDFAndSnapshot(t *testing.T) {
	errRejected := errors.New("rejected")
	for content, isSnapshot := range map[string]bool{triples: false, snapshotOf(t, triples): true} {
		t.Chdir(t.TempDir())
		write(t, "graph.nt", content)
		must(t, syscall.Mkfifo("fifo", 0o600))
		bucket := startStore(t)
		bucket.put(1, content)
		for path, canReread := range map[string]bool{"graph.nt": true, "-": false, "fifo": false, objectURL: true} {
			load := func(d Data) (int, error) {
				var writer sync.WaitGroup
				defer writer.Wait()
				if path == "fifo" {
					writer.Go(func() { _ = os.WriteFile(path, []byte(content), 0o600) })
				}
				d.Store = bucket.options
				return loadEdges(t.Context(), d)
			}
			if edges, err := load(data(content, path)); edges != 2 || err != nil {
				t.Errorf("%s, snapshot %v: %d edges, %v", path, isSnapshot, edges, err)
			}
			rejecting := data(content, path)
			rejecting.PrepareSnapshot = func(*adapter.Snapshot) error { return errRejected }
			if _, err := load(rejecting); errors.Is(err, errRejected) != isSnapshot {
				t.Errorf("%s, snapshot %v: with snapshots rejected, %v", path, isSnapshot, err)
			}
			d := data(content, path)
			d.Store = bucket.options
			if source, err := d.Detect(); err != nil || CanReread(source) != canReread {
				t.Errorf("%s: CanReread is not %v, or %v", path, canReread, err)
			}
		}
	}
}

func TestBadDataIsNotAnEmptyGraph(t *testing.T) {
	t.Chdir(t.TempDir())
	write(t, "graph.nt", triples)
	write(t, "graph.lcr", snapshotOf(t, triples))
	write(t, "empty.lcr", "")
	bucket := startStore(t)
	bucket.put(1, "")
	for paths, want := range map[string]string{
		"graph.nt graph.lcr":    "graph.lcr is a snapshot, which must be the only",
		"graph.nt " + objectURL: "is in S3, so it must be the only",
		"empty.lcr":             "empty.lcr",
		objectURL:               "the object is empty",
	} {
		d := data("", strings.Fields(paths)...)
		d.Store = bucket.options
		if _, err := loadEdges(t.Context(), d); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", paths, err, want)
		}
	}
}

func TestASilentPipeDoesNotOutlastTheContext(t *testing.T) {
	silent, writer := io.Pipe()
	defer func() { _ = writer.Close() }()
	d := data("", "-")
	d.Files.Stdin = silent
	ctx, cancel := context.WithTimeout(t.Context(), 10*time.Millisecond)
	defer cancel()
	if _, err := loadEdges(ctx, d); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("got %v", err)
	}
}

func TestNoDataIsAnEmptyGraphOnlyIfWritable(t *testing.T) {
	if dataset, err := adapter.Load(t.Context(), None{Writable: true}, adapter.LoadOptions{}); err != nil || dataset.Edges() != 0 {
		t.Errorf("writable: %v", err)
	}
	if _, err := adapter.Load(t.Context(), None{}, adapter.LoadOptions{}); err == nil {
		t.Error("a read-only sidecar loaded nothing without an error")
	}
}

func TestFindInput(t *testing.T) {
	t.Chdir(t.TempDir())
	write(t, "dump/deep/a.nt", triples)
	write(t, "dump/old.lcr", snapshotOf(t, triples))
	write(t, "b.nt", triples)
	write(t, "other.nt", triples)
	must(t, os.Symlink("b.nt", "link"))
	for output, want := range map[string]string{"link": "b.nt", "./dump/deep/a.nt": "dump/deep/a.nt", "dump/old.lcr": "", "dump": "", "other.nt": "", "new": ""} {
		if got := FindInput(output, []string{"", "-", "dump", "b.nt"}); got != want {
			t.Errorf("%s: got %q, want %q", output, got, want)
		}
	}
}

func TestAFingerprintFollowsContentAndOptions(t *testing.T) {
	t.Chdir(t.TempDir())
	files := sparql.Files{Paths: []string{"dump"}}
	var last map[string]string
	step := func(what string, wantChange bool) {
		t.Helper()
		digests, err := Fingerprint(t.Context(), &files, files, filepath.Join(files.Paths[0], "state"))
		if err != nil || maps.Equal(digests, last) == wantChange {
			t.Errorf("after %s: %v, %v; before: %v", what, digests, err, last)
		}
		last = digests
	}
	write(t, "dump/a.nt", triples)
	step("the start", true)
	write(t, "dump/.hidden", "x")
	write(t, "dump/state/log", "x")
	step("files that are not loaded", false)
	must(t, os.Rename("dump", "moved"))
	files.Paths[0] = "moved"
	step("a move", false)
	write(t, "moved/a.nt", strings.ReplaceAll(triples, "urn:c", "urn:d"))
	step("an edit of the same size", true)
	files.NoLiterals = true
	step("a new option", true)
	if _, err := Fingerprint(t.Context(), pipe{}, files, ""); err == nil {
		t.Error("a pipe has a fingerprint")
	}
}
