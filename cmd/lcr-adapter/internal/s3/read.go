package s3

import (
	"context"
	"errors"
	"fmt"
	"io"
	"sync/atomic"
	"time"

	"github.com/minio/minio-go/v7"
)

// readTimeout is how long a download may go without receiving data.
const readTimeout = time.Minute

// An Upload identifies one version of an object's content.
type Upload struct {
	ETag string
	// Modified is in Unix seconds, by the store's clock.
	Modified int64
}

func uploadOf(info minio.ObjectInfo) Upload { return Upload{info.ETag, info.LastModified.Unix()} }

// Current asks which upload the object holds now.
func (o *Object) Current(ctx context.Context) (Upload, error) {
	info, err := o.client.StatObject(ctx, o.bucket, o.key, minio.StatObjectOptions{})
	return uploadOf(info), o.explain(ctx, err)
}

// A Download is the content of one upload, even if another replaces it meanwhile.
type Download struct {
	Upload
	// Size is negative if the store does not say.
	Size int64

	object *Object
	ctx    context.Context
	cancel context.CancelCauseFunc
	body   io.ReadCloser
	broken atomic.Bool
}

// Open begins a download, which must be closed.
func (o *Object) Open(ctx context.Context) (*Download, error) {
	ctx, cancel := context.WithCancelCause(ctx)
	body, info, _, err := o.client.GetObject(ctx, o.bucket, o.key, minio.GetObjectOptions{})
	if err != nil {
		defer cancel(nil)
		return nil, o.explain(ctx, err)
	}
	return &Download{Upload: uploadOf(info), Size: info.Size, object: o, ctx: ctx, cancel: cancel, body: body}, nil
}

// Read never gives [io.ErrUnexpectedEOF], which a caller could take for the end.
func (d *Download) Read(into []byte) (int, error) {
	timer := time.AfterFunc(readTimeout, func() {
		d.cancel(fmt.Errorf("the store at %s sent nothing for %v", d.object.endpoint, readTimeout))
	})
	defer timer.Stop()
	n, err := d.body.Read(into)
	if err != nil && !errors.Is(err, io.EOF) {
		d.broken.Store(true)
		err = fmt.Errorf("the download broke off: %w", d.object.explain(d.ctx, err))
	}
	return n, err
}

// Broken reports whether a Read has failed. A load's error is then not caused by the content.
func (d *Download) Broken() bool { return d.broken.Load() }

// Close also ends a Read that is under way.
func (d *Download) Close() {
	d.cancel(nil)
	_ = d.body.Close() // Nothing was written.
}
