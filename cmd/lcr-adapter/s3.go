package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"path"
	"strings"
	"sync/atomic"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/cmd/lcr-adapter/internal/s3"
	"github.com/lcr-adapter/lcr-adapter/sparql"
)

// s3Flags say where the objects of s3:// URLs are.
type s3Flags struct{ store s3.Options }

func (f *s3Flags) register(flags *pflag.FlagSet) {
	flags.StringVar(&f.store.Endpoint, "s3-endpoint", "", "`URL` of the store for s3:// (default: AWS_ENDPOINT_URL, or else Amazon S3)")
	flags.BoolVar(&f.store.Role, "s3-role", false, "take S3 credentials from the pod's or the machine's role")
}

func (f *s3Flags) object(name string) (*s3.Object, error) {
	object, err := s3.New(name, f.store)
	if err != nil {
		return nil, wrongUsage{err}
	}
	return object, nil
}

// An objectSource is a snapshot or an RDF dump in S3.
type objectSource struct {
	cmd    *cobra.Command
	files  sparql.Files
	object *s3.Object
	// replica is nil except in a sidecar.
	replica *replica
	// settled is the last upload that was read to a verdict: a graph, or a fault of its own.
	settled atomic.Pointer[s3.Upload]
}

func (f *sourceFlags) objectSource(cmd *cobra.Command, name string) (adapter.Source, error) {
	object, err := f.object(name)
	if err != nil {
		return nil, err
	}
	files, err := f.rdfSource(cmd)
	if err != nil {
		return nil, err
	}
	if len(files.Paths) > 1 {
		return nil, usageError("%s is in S3, so it must be the only --data", object)
	}
	files.Paths = []string{object.String()}
	return &objectSource{cmd: cmd, files: *files, object: object}, nil
}

// A badUpload is a failure that reading the same upload again would repeat.
type badUpload struct{ error }

func (b badUpload) Unwrap() error { return b.error }

func (s *objectSource) Load(ctx context.Context, into *adapter.Loader) (adapter.Notation, error) {
	before := s.settled.Swap(nil)
	download, err := s.object.Open(ctx)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", s.object, err)
	}
	defer download.Close()
	notation, err := s.read(ctx, download, into)
	if err != nil && (download.Broken() || ctx.Err() != nil) {
		return nil, err
	}
	if s.settled.Store(&download.Upload); err != nil {
		return nil, badUpload{err}
	}
	if s.replica != nil {
		into.At(s.version(download.Upload))
		if before != nil && before.Modified == download.Modified && before.ETag != download.ETag {
			into.Warn(s.object.String() + " was uploaded twice in one second, so both graphs have the same version: upload it again")
		}
	}
	return notation, nil
}

func (s *objectSource) read(ctx context.Context, download *s3.Download, into *adapter.Loader) (adapter.Notation, error) {
	if err := s.replica.checkOrder(s.version(download.Upload)); err != nil {
		return nil, err
	}
	name, files := s.object.String(), s.files
	content := bufio.NewReader(download)
	head, err := content.Peek(snapshotHead)
	switch {
	case err != nil && !errors.Is(err, io.EOF):
		return nil, fmt.Errorf("%s: %w", name, err)
	case len(head) == 0:
		return nil, fmt.Errorf("%s: the object is empty", name)
	case !adapter.IsSnapshot(head) && !strings.EqualFold(path.Ext(name), ".lcr"):
		files.Stdin = &peeked{Reader: content, path: name}
		return files.Load(ctx, into)
	}
	source, err := snapshotSource(s.cmd, &files, adapter.Snapshot{Path: name, Stream: &watchedReader{from: content, size: download.Size, loader: into}})
	if err != nil {
		return nil, err
	}
	return source.Load(ctx, into)
}

// version is the same on every replica, and rises with each upload.
func (s *objectSource) version(upload s3.Upload) adapter.Version {
	return adapter.Version{Source: s.object.String(), Position: uint64(max(0, upload.Modified))}
}

func (s *objectSource) fingerprint(ctx context.Context) (map[string]string, error) {
	upload, err := s.object.Current(ctx)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", s.object, err)
	}
	return map[string]string{s.object.String(): fmt.Sprint(upload.ETag, " ", upload.Modified)}, nil
}

// A watchedReader shows its progress.
type watchedReader struct {
	from       io.Reader
	read, size int64
	loader     *adapter.Loader
}

func (r *watchedReader) Read(into []byte) (int, error) {
	n, err := r.from.Read(into)
	r.read += int64(n)
	r.loader.Progress(r.read, r.size, "bytes")
	return n, err
}
