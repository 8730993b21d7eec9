package main

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"sync/atomic"
	"time"

	"github.com/lcr-adapter/lcr-adapter/adapter"
)

// A replica is a sidecar that serves an object.
type replica struct {
	// pause is that between two looks at the object. Zero means that it never looks.
	pause time.Duration
	// service is nil until it has started.
	service atomic.Pointer[adapter.Service]
}

// checkOrder keeps a replica from going back behind versions that it has given out.
func (r *replica) checkOrder(next adapter.Version) error {
	if r == nil || r.service.Load() == nil {
		return nil
	}
	if now := r.service.Load().Status().Journal; now.Source == next.Source && now.Position > next.Position {
		return fmt.Errorf("%s: the object is %d s older than the graph in use; to go back to it, upload it again", next.Source, now.Position-next.Position)
	}
	return nil
}

// keepRefreshing reloads the service whenever the object changes, until the context ends.
func (s *objectSource) keepRefreshing(ctx context.Context, service *loggedService) {
	if s.replica.pause == 0 || service.WaitReady(ctx) != nil {
		return
	}
	// The first look comes at once, for a graph from the state directory.
	for unfinished := false; ; {
		if unfinished || s.isDue(ctx, service.Status()) {
			// Left to itself, the collector would let the graphs from before pile up.
			debug.FreeOSMemory()
			err := service.reload(ctx)
			debug.FreeOSMemory()
			unfinished = err != nil && !errors.As(err, new(badUpload))
		}
		select {
		case <-time.After(s.replica.pause):
		case <-ctx.Done():
			return
		}
	}
}

// isDue is also true if the store cannot be asked, which the reload then reports in the status.
func (s *objectSource) isDue(ctx context.Context, status adapter.Status) bool {
	upload, err := s.object.Current(ctx)
	if err != nil {
		return ctx.Err() == nil
	}
	if settled := s.settled.Load(); settled != nil {
		return *settled != upload
	}
	return status.Journal != s.version(upload) || status.SourceChanged+status.ReloadError != ""
}
