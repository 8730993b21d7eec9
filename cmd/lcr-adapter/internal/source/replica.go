package source

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"time"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/cmd/lcr-adapter/internal/s3"
)

// version is the same on every replica, and rises with each upload.
func (o *Object) version(upload s3.Upload) adapter.Version {
	return adapter.Version{Source: o.object.String(), Position: uint64(max(0, upload.Modified))}
}

// checkNotOlder keeps a replica from serving an older version than it has served before.
func (o *Object) checkNotOlder(upload s3.Upload) error {
	service := o.service.Load()
	if service == nil {
		return nil
	}
	if now, next := service.Status().Journal, o.version(upload); now.Source == next.Source && now.Position > next.Position {
		return fmt.Errorf("%s: the object is %d s older than the graph in use; to go back to it, upload it again", next.Source, now.Position-next.Position)
	}
	return nil
}

// StartRefreshing takes the service that was started on o. In the background, it calls
// reload whenever the object changes, until the context ends.
func (o *Object) StartRefreshing(ctx context.Context, service *adapter.Service, reload func(context.Context) error) {
	o.service.Store(service)
	go func() {
		if o.Refresh == 0 || service.WaitReady(ctx) != nil {
			return
		}
		// The first check is immediate, because a graph from the state directory may be old.
		for retry := false; ; {
			if retry || o.needsReload(ctx, service.Status()) {
				// The garbage collector would otherwise let several old graphs accumulate.
				debug.FreeOSMemory()
				err := reload(ctx)
				debug.FreeOSMemory()
				retry = err != nil && !errors.As(err, new(badUpload))
			}
			select {
			case <-time.After(o.Refresh):
			case <-ctx.Done():
				return
			}
		}
	}()
}

// needsReload is also true if the store does not answer. The reload then puts the error in the status.
func (o *Object) needsReload(ctx context.Context, status adapter.Status) bool {
	upload, err := o.object.Current(ctx)
	if err != nil {
		return ctx.Err() == nil
	}
	if last := o.lastRead.Load(); last != nil {
		return *last != upload
	}
	return status.Journal != o.version(upload) || status.SourceChanged+status.ReloadError != ""
}
