package neo4j

import (
	"context"
	"errors"
	"fmt"
	"time"

	bolt "github.com/neo4j/neo4j-go-driver/v5/neo4j"

	"github.com/lcr-adapter/lcr-adapter/adapter"
)

// A Sync is a [Source] that keeps a service up to date; give it to [adapter.Start].
// If the server has the lcr jar, it scans once and then follows the jar's journal.
// With an [adapter.State] it goes on from the saved position, if the journal still has that.
// Once it has loaded, it tries again after any failure, and the last graph stays in use.
type Sync struct {
	Source
	// Refresh is the pause between scans of a server that has no journal. Zero scans it once.
	Refresh time.Duration
	// AwaitJournal waits for the server and its journal, where the first load would
	// otherwise fail or do without.
	AwaitJournal bool
}

const (
	// pollTime is how long one transaction polls the journal. Neo4j reuses no id that was
	// freed while it is open, so the keys that it reads are those of the nodes that it heard of.
	pollTime = time.Second
	// silenceLimit ends a poll whose connection has died without a word.
	silenceLimit = 30 * time.Second

	firstPause, longestPause = 50 * time.Millisecond, 2 * time.Second
	// refusedPause keeps a wrong password from locking its user out.
	refusedPause = 10 * time.Second
)

var errNoJournal = errors.New("no journal")

// Follow implements [adapter.Follower].
func (s Sync) Follow(ctx context.Context, feed *adapter.Feed) error {
	server, err := parseAddress(s.URI)
	if err != nil {
		return err
	}
	f := &follower{Sync: s, server: server, feed: feed}
	if f.driver, err = s.newDriver(server); err != nil {
		return err
	}
	defer closeSoon(ctx, f.driver)
	var restored *mirror
	if feed.Resume(ctx, func(at adapter.Version, note []byte) (err error) {
		restored, err = restoreMirror(s.Source, at, note)
		return err
	}) {
		f.mirror = restored
	}
	for pause := time.Duration(0); ; {
		started := time.Now()
		err := f.step(ctx)
		if f.mirror != nil && f.loaded {
			feed.Checkpoint(ctx, f.mirror.save)
		}
		switch {
		case ctx.Err() != nil:
			return ctx.Err()
		case err != nil && !f.loaded && !s.AwaitJournal && !errors.Is(err, errLost):
			return err
		case err != nil:
			feed.Stall(err)
			pause = f.pauseAfter(err, pause, time.Since(started))
		case f.mirror != nil:
			pause = 0
		case s.Refresh == 0:
			return nil
		default:
			pause = s.Refresh
		}
		select {
		case <-ctx.Done():
		case <-time.After(pause):
		}
	}
}

type follower struct {
	Sync
	server address
	driver bolt.DriverWithContext
	feed   *adapter.Feed
	// mirror is nil unless the service's graph is at a position of the journal.
	mirror *mirror
	loaded bool
}

func (f *follower) pauseAfter(err error, last, spent time.Duration) time.Duration {
	pause := min(max(2*last, firstPause), longestPause)
	if errors.Is(err, errAuthentication) {
		return refusedPause
	}
	// Scans that keep failing must leave the server time for other work.
	if f.mirror == nil && last > 0 {
		pause = max(pause, min(spent, 2*last))
	}
	return pause
}

func (f *follower) step(ctx context.Context) error {
	if f.mirror != nil {
		ctx, cancel := context.WithTimeoutCause(ctx, silenceLimit, fmt.Errorf("no answer for %v", silenceLimit))
		defer cancel()
		err := f.transact(ctx, f.driver, f.server, f.poll)
		// A server may have lost its jar since the checkpoint.
		if f.loaded || !errors.Is(err, errNoJournal) {
			return err
		}
		f.mirror = nil
		return fmt.Errorf("the checkpoint cannot be brought up to date without a journal: %w", errLost)
	}
	err := f.feed.Load(ctx, sourceFunc(f.loadMirror))
	if errors.Is(err, errNoJournal) && !f.AwaitJournal {
		if !f.loaded && f.Refresh == 0 {
			f.feed.Warn(fmt.Sprintf("%v; later writes will not be seen", err))
		}
		err = f.feed.Load(ctx, f.Source)
	}
	if err != nil {
		f.mirror = nil
		return err
	}
	// A journal that has been followed and is then missing is a fault, not a choice.
	f.loaded, f.AwaitJournal = true, f.mirror != nil
	return nil
}

type sourceFunc func(context.Context, *adapter.Loader) error

func (load sourceFunc) Load(ctx context.Context, into *adapter.Loader) (adapter.Notation, error) {
	return notation{}, load(ctx, into)
}

func (f *follower) loadMirror(ctx context.Context, into *adapter.Loader) error {
	return f.transact(ctx, f.driver, f.server, func(ctx context.Context, r *reader) error {
		var opened journal
		if err := opened.open(ctx, r); err != nil {
			return explainJournal(err)
		}
		f.mirror = newMirror(f.Source, opened)
		return f.mirror.load(ctx, r, into)
	})
}

func (f *follower) poll(ctx context.Context, r *reader) error {
	for m, end := f.mirror, time.Now().Add(pollTime); time.Now().Before(end); {
		var wait time.Duration
		if f.loaded {
			wait = time.Until(end) + time.Millisecond
		}
		changes, position, err := m.journal.read(ctx, r, wait)
		if err != nil && !errors.Is(err, errLost) {
			return explainJournal(err)
		}
		if err == nil && position != m.journal.version.Position {
			err = f.feed.Change(position, func(editor *adapter.Editor) error { return m.apply(ctx, r, editor, changes) })
		}
		if err != nil {
			f.mirror = nil
			return err
		}
		m.journal.version.Position = position
		f.feed.Confirm()
		f.loaded, f.AwaitJournal = true, true
	}
	return nil
}
