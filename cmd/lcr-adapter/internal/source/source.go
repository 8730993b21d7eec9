// Package source finds out what a user's data is, and makes an [adapter.Source] of it.
// The data is RDF or a snapshot, as its content shows, in files, a pipe or an S3 object.
package source

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/adapter/option"
	"github.com/lcr-adapter/lcr-adapter/cmd/lcr-adapter/internal/s3"
	"github.com/lcr-adapter/lcr-adapter/sparql"
)

// headBytes is how much of a file adapter.IsSnapshot needs.
const headBytes = 8

// Data is what the user asked to load.
type Data struct {
	// Files has the paths, and the options that apply if they hold RDF.
	Files sparql.Files
	Store s3.Options
	// PrepareSnapshot is called if the data is a snapshot. It sets the Notation, or rejects the snapshot.
	PrepareSnapshot func(*adapter.Snapshot) error
}

// Detect returns the source for the data, and fails only if the paths or options are invalid.
// It reads nothing from a pipe or from S3, since a server must listen before the first byte comes.
func (d Data) Detect() (adapter.Source, error) {
	paths := d.Files.Paths
	if i := slices.IndexFunc(paths, s3.IsURL); i >= 0 {
		return newObject(d, paths[i])
	}
	switch i := slices.IndexFunc(paths, isSnapshotFile); {
	case i >= 0 && len(paths) > 1:
		return nil, fmt.Errorf("%s is a snapshot, which must be the only %s; to merge graphs, load their sources together", paths[i], option.Name("Files.Paths"))
	case i >= 0:
		snapshot := adapter.Snapshot{Path: paths[i]}
		err := d.PrepareSnapshot(&snapshot)
		return snapshot, err
	case len(paths) == 1 && isPipe(paths[0]):
		return pipe{d}, nil
	}
	return &d.Files, nil
}

// CanReread is false if a second load would find nothing, which would look like an empty graph.
func CanReread(source adapter.Source) bool {
	switch source := source.(type) {
	case pipe, None:
		return false
	case *sparql.Files:
		return !slices.ContainsFunc(source.Paths, isPipe)
	}
	return true
}

// isPipe is true for standard input, a named pipe or a device.
func isPipe(path string) bool {
	info, err := os.Stat(path)
	return path == "-" || err == nil && !info.Mode().IsRegular() && !info.IsDir()
}

// isSnapshotFile is false for a file that cannot be read, which the RDF loader then reports.
func isSnapshotFile(path string) bool {
	if isPipe(path) {
		return false
	}
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer func() { _ = file.Close() }()
	head, _, err := peek(file)
	// A snapshot that was truncated to nothing must not load as an empty graph.
	return err == nil && (adapter.IsSnapshot(head) || len(head) == 0 && hasSnapshotExtension(path))
}

func hasSnapshotExtension(path string) bool { return strings.EqualFold(filepath.Ext(path), ".lcr") }

// None is the source of a sidecar that was given no data. Its graph comes from the
// state directory, or else starts empty if it is writable.
type None struct {
	// Files gives the notation of the empty graph.
	Files    sparql.Files
	Writable bool
}

// Load implements [adapter.Source].
func (n None) Load(ctx context.Context, into *adapter.Loader) (adapter.Notation, error) {
	if !n.Writable {
		return nil, fmt.Errorf("the state directory holds no graph yet: give %s or %s, or %s to start with an empty one",
			option.Name("Files.Paths"), option.Name("neo4j.Source.URI"), option.Name("Options.Writable"))
	}
	n.Files.Paths, n.Files.Stdin, n.Files.Format = []string{"-"}, strings.NewReader(""), "ntriples"
	return n.Files.Load(ctx, into)
}
