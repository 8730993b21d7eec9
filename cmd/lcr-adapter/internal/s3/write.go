package s3

import (
	"bytes"
	"context"
	"crypto/md5"
	"encoding/base64"
	"fmt"
	"io"
	"net/http"
	"time"

	"github.com/minio/minio-go/v7"
)

const (
	// partBytes is all that an upload holds in memory. S3 takes 10,000 parts, so 312 GiB.
	partBytes = 32 << 20
	// abortTimeout bounds the cleanup after a failure or an interrupt.
	abortTimeout = 5 * time.Second
)

// CheckWritable finds out whether an upload would be allowed, and changes nothing.
func (o *Object) CheckWritable(ctx context.Context) error {
	w, err := o.begin(ctx)
	if err == nil {
		w.abort()
	}
	return err
}

// Replace atomically stores what write writes.
func (o *Object) Replace(ctx context.Context, write func(context.Context, io.Writer) error) error {
	if err := o.awaitLaterSecond(ctx); err != nil {
		return err
	}
	w, err := o.begin(ctx)
	if err != nil {
		return err
	}
	w.pending = make([]byte, 0, partBytes)
	if err = write(ctx, w); err == nil {
		err = w.flush()
	}
	if err == nil {
		_, err = o.client.CompleteMultipartUpload(ctx, o.bucket, o.key, w.id, w.parts, minio.PutObjectOptions{})
		if err != nil {
			err = fmt.Errorf("the upload was not confirmed, so the object is the old one or the whole new one: %w", o.explain(ctx, err))
		}
	}
	if err != nil {
		w.abort()
	}
	return err
}

// awaitLaterSecond makes [Upload.Modified] rise with each upload, since versions are ordered by it.
func (o *Object) awaitLaterSecond(ctx context.Context) error {
	info, err := o.client.StatObject(ctx, o.bucket, o.key, minio.StatObjectOptions{})
	now, _ := http.ParseTime(info.Headers.Get("Date"))
	if minio.ToErrorResponse(err).Code == minio.NoSuchKey || err == nil && now.After(info.LastModified) {
		return nil
	}
	// This also covers a user who may write but not read, and so cannot see the last upload's time.
	select {
	case <-time.After(time.Second):
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

// A partWriter is a multipart upload, of which readers see nothing until it is completed.
// Minio's own uploader cannot delete its parts once the context has ended.
type partWriter struct {
	*Object
	ctx     context.Context
	id      string
	pending []byte
	parts   []minio.CompletePart
}

func (o *Object) begin(ctx context.Context) (*partWriter, error) {
	id, err := o.client.NewMultipartUpload(ctx, o.bucket, o.key, minio.PutObjectOptions{})
	return &partWriter{Object: o, ctx: ctx, id: id}, o.explain(ctx, err)
}

func (w *partWriter) Write(data []byte) (written int, err error) {
	for written < len(data) {
		if len(w.pending) == partBytes {
			if err := w.flush(); err != nil {
				return written, err
			}
		}
		piece := data[written:min(len(data), written+partBytes-len(w.pending))]
		w.pending, written = append(w.pending, piece...), written+len(piece)
	}
	return written, nil
}

func (w *partWriter) flush() error {
	sum := md5.Sum(w.pending)
	options := minio.PutObjectPartOptions{Md5Base64: base64.StdEncoding.EncodeToString(sum[:]), DisableContentSha256: true}
	part, err := w.client.PutObjectPart(w.ctx, w.bucket, w.key, w.id, len(w.parts)+1, bytes.NewReader(w.pending), int64(len(w.pending)), options)
	if err != nil {
		return w.explain(w.ctx, err)
	}
	w.parts, w.pending = append(w.parts, minio.CompletePart{PartNumber: part.PartNumber, ETag: part.ETag}), w.pending[:0]
	return nil
}

// abort frees the parts. If it fails they take up room, but no reader sees them.
func (w *partWriter) abort() {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(w.ctx), abortTimeout)
	defer cancel()
	_ = w.client.AbortMultipartUpload(ctx, w.bucket, w.key, w.id)
}
