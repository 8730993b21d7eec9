package viewcache

import (
	"cmp"
	"context"
	"fmt"
	"sync"

	"github.com/dustin/go-humanize"
	"golang.org/x/sync/errgroup"
)

// Pin builds the views of the subjects on so many cores and pins them. If they exceed the
// budget it keeps none. It calls progress from one goroutine at a time.
func (c *Cache[P]) Pin(ctx context.Context, subjects []Subject, workers int, progress func(done, total int64)) error {
	var entries []*Entry[P]
	pinnedBytes := c.Status().PinnedBytes
	leastBytes := pinnedBytes
	listed := map[*Entry[P]]bool{}
	for _, subject := range subjects {
		e, _ := c.Lookup(subject)
		c.mu.Lock()
		if !listed[e] && !e.pinned {
			entries, listed[e], leastBytes = append(entries, e), true, leastBytes+e.bytes
		}
		c.mu.Unlock()
	}
	tooLarge := func(bytes int64) error {
		return fmt.Errorf("cannot precompute %d views: they need at least %s and the memory budget is %s; raise it or precompute fewer paths",
			len(entries), humanize.IBytes(uint64(bytes)), humanize.IBytes(uint64(c.memory)))
	}
	if leastBytes > c.memory {
		return tooLarge(leastBytes)
	}

	if len(entries) > 0 {
		progress(0, int64(len(entries)))
	}
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(workers)
	var results sync.Mutex // guards views and bytes
	bytes := pinnedBytes
	views := map[*Entry[P]]View{}
	for i := 0; i < len(entries) && ctx.Err() == nil; i++ {
		group.Go(func() error {
			v, err := entries[i].subject.Build(ctx, c.graph)
			if err != nil {
				return err
			}
			results.Lock()
			defer results.Unlock()
			views[entries[i]], bytes = v, bytes+v.Bytes()
			if bytes > c.memory {
				return tooLarge(bytes)
			}
			progress(int64(len(views)), int64(len(entries)))
			return nil
		})
	}
	if err := group.Wait(); err != nil || len(views) < len(entries) {
		return cmp.Or(err, context.Cause(ctx))
	}

	c.mu.Lock()
	defer c.mu.Unlock()
	for _, e := range entries {
		e.pinned = true
		if e.view == nil {
			c.install(e, views[e])
		}
	}
	c.makeRoom(0)
	return nil
}

// Adopt puts a view from a snapshot in use, and reports true, unless the entry has one.
// The caller must see that it fits.
func (c *Cache[P]) Adopt(e *Entry[P], v View, pinned bool) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	if e.view != nil {
		return false
	}
	e.pinned = pinned
	c.install(e, v)
	return true
}
