package main

import (
	"bufio"
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/neo4j"
	"github.com/lcr-adapter/lcr-adapter/sparql"
)

// snapshotHead is how much of a file adapter.IsSnapshot wants to see.
const snapshotHead = 8

// dataSource returns the source of --data, which its content shows to be RDF or a snapshot.
func (f *rdfFlags) dataSource(cmd *cobra.Command) (adapter.Source, error) {
	files, err := f.rdfSource(cmd)
	if err != nil {
		return nil, err
	}
	if i := slices.IndexFunc(files.Paths, isSnapshotFile); i >= 0 {
		return snapshotSource(cmd, files, adapter.Snapshot{Path: files.Paths[i]})
	}
	if len(files.Paths) == 1 && isStream(files.Paths[0]) {
		return streamSource{cmd, *files}, nil
	}
	return files, nil
}

func isStream(path string) bool {
	info, err := os.Stat(path)
	return path == "-" || err == nil && !info.Mode().IsRegular() && !info.IsDir()
}

// isSnapshotFile is false for a file that cannot be read, which the RDF loader then reports.
func isSnapshotFile(path string) bool {
	if isStream(path) {
		return false
	}
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer func() { _ = file.Close() }()
	head, err := io.ReadAll(io.LimitReader(file, snapshotHead))
	// A snapshot cut to nothing would otherwise pass for an empty graph.
	return err == nil && (adapter.IsSnapshot(head) || len(head) == 0 && strings.EqualFold(filepath.Ext(path), ".lcr"))
}

func snapshotSource(cmd *cobra.Command, files *sparql.Files, snapshot adapter.Snapshot) (adapter.Source, error) {
	if len(files.Paths) > 1 {
		return nil, usageError("%s is a snapshot, which must be the only --data; to merge graphs, load their sources together", snapshot.Path)
	}
	loadTime := slices.DeleteFunc(slices.Clone(rdfFlagNames), func(name string) bool { return name == "prefix" })
	if err := refuse(cmd, "with a snapshot: give it to load, with the original data", loadTime...); err != nil {
		return nil, err
	}
	snapshot.Notation = notationRestorer(cmd, files.Prefixes)
	return snapshot, nil
}

func notationRestorer(cmd *cobra.Command, prefixes map[string]string) func(saved []byte) (adapter.Notation, error) {
	return func(saved []byte) (adapter.Notation, error) {
		notation, err := neo4j.RestoreNotation(saved)
		if errors.Is(err, errors.ErrUnsupported) {
			return sparql.RestoreNotation(saved, prefixes)
		}
		return notation, refuse(cmd, "with a snapshot of Neo4j", "prefix")
	}
}

// A streamSource is standard input or a pipe. It looks at the content only when
// the load starts, since a server must listen before the first byte comes.
type streamSource struct {
	cmd   *cobra.Command
	files sparql.Files
}

func (s streamSource) Load(ctx context.Context, into *adapter.Loader) (adapter.Notation, error) {
	// Opening and reading may block beyond the reach of any context.
	type outcome struct {
		stream *peeked
		err    error
	}
	opened := make(chan outcome)
	go func() {
		stream, err := peek(s.files.Paths[0], s.files.Stdin)
		select {
		case opened <- outcome{stream, err}:
		case <-ctx.Done():
			stream.close()
		}
	}()
	var result outcome
	select {
	case result = <-opened:
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	defer result.stream.close()
	if result.err != nil {
		return nil, result.err
	}
	if !result.stream.isSnapshot {
		s.files.Stdin = result.stream
		return s.files.Load(ctx, into)
	}
	name := s.files.Paths[0]
	if name == "-" {
		name = "standard input"
	}
	source, err := snapshotSource(s.cmd, &s.files, adapter.Snapshot{Path: name, Stream: result.stream})
	if err != nil {
		return nil, err
	}
	return source.Load(ctx, into)
}

// peeked is a stream from its first byte, though its head has been looked at.
type peeked struct {
	io.Reader
	path       string
	file       *os.File // nil for standard input
	isSnapshot bool
}

func peek(path string, stdin io.Reader) (p *peeked, err error) {
	if p = (&peeked{Reader: stdin, path: path}); path != "-" {
		if p.file, err = os.Open(path); err != nil {
			return p, err
		}
		p.Reader = p.file
	}
	buffered := bufio.NewReader(p.Reader)
	head, err := buffered.Peek(snapshotHead)
	p.Reader, p.isSnapshot = buffered, adapter.IsSnapshot(head)
	if errors.Is(err, io.EOF) {
		// A terminal gives the end of its input only once.
		p.Reader, err = strings.NewReader(string(head)), nil
	}
	return p, err
}

// Name tells sparql.Files which of its paths this stream stands for.
func (p *peeked) Name() string { return p.path }

func (p *peeked) close() {
	if p.file != nil {
		_ = p.file.Close() // Nothing was written.
	}
}
