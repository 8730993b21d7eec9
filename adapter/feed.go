package adapter

import (
	"context"
	"errors"
	"sync"
	"time"
)

// A Follower is a [Source] that can keep a [Service] up to date.
type Follower interface {
	Source
	// Follow is what a Service calls in place of Load. It begins with [Feed.Load] or
	// [Feed.Resume], and returns when the context ends or it has nothing more to do.
	// An error before the first load has succeeded fails the service.
	Follow(ctx context.Context, feed *Feed) error
}

// A Feed is how a [Follower] changes its service's graph. It is for one goroutine at a time.
type Feed struct {
	service *Service
	// store is nil without a state directory.
	store *store
	head  *draft
	// confirmed is when the head was last confirmed, or else when its load began.
	confirmed time.Time

	// saving is held while a checkpoint is being written, and unsaved says that it is not the head's.
	saving  sync.Mutex
	unsaved bool
}

func (s *Service) follow(ctx context.Context, follower Follower, store *store) error {
	feed := &Feed{service: s, store: store}
	defer func() {
		feed.saving.Lock()
		defer feed.saving.Unlock()
		feed.setHead(nil)
	}()
	return follower.Follow(ctx, feed)
}

func (f *Feed) setHead(next *draft) {
	if f.head != nil && !f.head.installed {
		f.head.end()
	}
	if f.head = next; next != nil {
		f.confirmed = next.started
	}
}

// Load reads a whole source and puts it in the place of the present graph, which
// answers until then, and stays if the load fails.
func (f *Feed) Load(ctx context.Context, source Source) error {
	next, err := f.service.draft(ctx, source)
	if err != nil {
		return err
	}
	if next.version.Source == "" {
		next.takeOwnVersion()
	}
	f.setHead(next)
	f.unsaved = true
	f.service.wantCheckpoint()
	return next.install()
}

// Resume opens the checkpoint in the service's state directory in place of a load, and
// reports whether it did. Restore gets its version and the note given to
// [Feed.Checkpoint], and may refuse them. Questions see the graph from the next Confirm on.
// A checkpoint that cannot be used is a warning, since the source has all that it holds.
func (f *Feed) Resume(ctx context.Context, restore func(at Version, note []byte) error) bool {
	if f.store == nil {
		return false
	}
	next, err := f.store.restore(ctx, func(saved resumed) error { return restore(saved.version, saved.note) })
	if err != nil && ctx.Err() == nil {
		f.Warn(f.store.explain(err).Error() + "; reading the source anew")
	}
	if next != nil {
		f.setHead(next)
	}
	return next != nil
}

// Change moves the graph to a later position of its epoch. Questions see all that
// edit does, or none of it. After an error the follower must load again.
func (f *Feed) Change(position uint64, edit func(*Editor) error) error {
	if f.head == nil {
		return errors.New("a change came before the first load")
	}
	f.unsaved = true
	return f.head.change(position, edit)
}

// Confirm says that the source has been asked since the last Confirm or Load, and that
// the graph has all that it gave.
func (f *Feed) Confirm() {
	if f.head != nil && !f.head.installed && f.head.install() != nil {
		return
	}
	now := time.Now()
	f.service.report(func(h *health) { h.current, h.settled, h.problem = now, f.confirmed, "" })
	f.confirmed = now
}

// Checkpoint saves the graph in the service's state directory, if it has one and a
// checkpoint is due: after a load or a rebuild, and once the context has ended. Only
// then does it ask for the follower's note. Call it between changes, and last of all.
func (f *Feed) Checkpoint(ctx context.Context, note func() []byte) {
	if f.store == nil || f.head == nil {
		return
	}
	last := ctx.Err() != nil
	if last {
		f.saving.Lock()
	} else if !f.saving.TryLock() {
		return
	}
	if !f.isDue(last) {
		f.saving.Unlock()
		return
	}
	file, err := f.store.capture(f.head, savedState{}, note())
	f.unsaved = false
	go func() {
		defer f.saving.Unlock()
		if err == nil {
			err = f.store.save(file)
		}
		f.store.reportCheckpoint(err)
	}()
}

func (f *Feed) isDue(last bool) bool {
	select {
	case <-f.service.checkpointDue:
		return true
	default:
		return last && (f.unsaved || f.service.health.Load().stateError != "")
	}
}

// Stall says why the follower is not keeping up, until the next Load or Confirm.
// A new cause is also passed on as a warning.
func (f *Feed) Stall(cause error) { f.service.complain(syncError, cause) }

// Warn reports something that the user should know.
func (f *Feed) Warn(message string) { f.service.warn(message) }
