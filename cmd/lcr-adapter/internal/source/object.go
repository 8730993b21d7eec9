package source

import (
	"context"
	"fmt"
	"io"
	"sync/atomic"
	"time"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/adapter/option"
	"github.com/lcr-adapter/lcr-adapter/cmd/lcr-adapter/internal/s3"
)

// An Object is a snapshot or an RDF dump in S3.
type Object struct {
	// IsReplica gives the graph the version of its upload, which all replicas share.
	IsReplica bool
	// Refresh is the pause between a replica's checks for a new upload. Zero turns them off.
	Refresh time.Duration

	data   Data
	object *s3.Object
	// lastRead is the upload of the last load, if that succeeded or failed with a badUpload.
	lastRead atomic.Pointer[s3.Upload]
	// service is nil until StartRefreshing is called.
	service atomic.Pointer[adapter.Service]
}

func newObject(data Data, url string) (adapter.Source, error) {
	object, err := s3.New(url, data.Store)
	if err != nil {
		return nil, err
	}
	if len(data.Files.Paths) > 1 {
		return nil, fmt.Errorf("%s is in S3, so it must be the only %s", object, option.Name("Files.Paths"))
	}
	data.Files.Paths = []string{object.String()}
	return &Object{data: data, object: object}, nil
}

// A badUpload is an error that reading the same upload again would repeat.
type badUpload struct{ error }

func (b badUpload) Unwrap() error { return b.error }

// Load implements [adapter.Source].
func (o *Object) Load(ctx context.Context, into *adapter.Loader) (adapter.Notation, error) {
	previous := o.lastRead.Swap(nil)
	download, err := o.object.Open(ctx)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", o.object, err)
	}
	defer download.Close()
	notation, err := o.read(ctx, download, into)
	if err != nil && (download.Broken() || ctx.Err() != nil) {
		return nil, err
	}
	o.lastRead.Store(&download.Upload)
	if err != nil {
		return nil, badUpload{err}
	}
	if o.IsReplica {
		into.At(o.version(download.Upload))
		if previous != nil && previous.Modified == download.Modified && previous.ETag != download.ETag {
			into.Warn(o.object.String() + " was uploaded twice in one second, so both graphs have the same version: upload it again")
		}
	}
	return notation, nil
}

func (o *Object) read(ctx context.Context, download *s3.Download, into *adapter.Loader) (adapter.Notation, error) {
	if err := o.checkNotOlder(download.Upload); err != nil {
		return nil, err
	}
	name := o.object.String()
	switch head, stream, err := peek(download); {
	case err != nil:
		return nil, fmt.Errorf("%s: %w", name, err)
	case len(head) == 0:
		return nil, fmt.Errorf("%s: the object is empty", name)
	case adapter.IsSnapshot(head) || hasSnapshotExtension(name):
		return o.data.loadSnapshot(ctx, adapter.Snapshot{Path: name, Stream: &progressReader{from: stream, size: download.Size, loader: into}}, into)
	default:
		return o.data.loadRDF(ctx, stream, into)
	}
}

// A progressReader reports how much has been read to a loader.
type progressReader struct {
	from       io.Reader
	read, size int64
	loader     *adapter.Loader
}

func (r *progressReader) Read(into []byte) (int, error) {
	n, err := r.from.Read(into)
	r.read += int64(n)
	r.loader.Progress(r.read, r.size, "bytes")
	return n, err
}
