package neo4j

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/lcr-adapter/lcr-adapter/adapter"
)

// A Sync is a [Source] that keeps a service up to date; give it to [adapter.Start].
// If the server has the lcr jar, it scans once and then follows the jar's journal.
// With an [adapter.State] it resumes from the saved position, if the journal still has it.
// Once it has loaded, it tries again after any failure, and the last graph stays in use.
type Sync struct {
	Source
	// Refresh is the pause between scans of a server that has no journal. Zero scans it once.
	Refresh time.Duration
	// AwaitJournal waits for the server and its journal. Without it, the first load
	// fails if the server is down, and is a plain scan if there is no journal.
	AwaitJournal bool
}

const (
	// pollDuration is how long one transaction polls the journal. Neo4j does not reuse an id
	// that is freed while a transaction is open, so a key that the transaction reads by id
	// belongs to the node that the journal entry is about.
	pollDuration = time.Second
	// pollTimeout ends a poll whose connection has died without being closed.
	pollTimeout = 30 * time.Second

	minBackoff, maxBackoff = 50 * time.Millisecond, 2 * time.Second
	// authenticationBackoff keeps a wrong password from locking its user out.
	authenticationBackoff = 10 * time.Second
)

var errNoJournal = errors.New("no journal")

// Follow implements [adapter.Follower].
func (s Sync) Follow(ctx context.Context, feed *adapter.Feed) error {
	db, err := s.open()
	if err != nil {
		return err
	}
	defer closeWithTimeout(ctx, db.driver)
	f := &follower{Sync: s, db: db, feed: feed}
	var restored *tracker
	resumed := feed.Resume(ctx, func(at adapter.Version, note []byte) (err error) {
		restored, err = restoreTracker(s.Source, at, note)
		return err
	})
	if resumed {
		f.tracker = restored
	}
	for pause := time.Duration(0); ; {
		started := time.Now()
		err := f.step(ctx)
		if f.tracker != nil && f.loaded {
			feed.Checkpoint(ctx, f.tracker.save)
		}
		switch {
		case ctx.Err() != nil:
			return ctx.Err()
		case err != nil && !f.loaded && !s.AwaitJournal && !errors.Is(err, errNeedsScan):
			return err
		case err != nil:
			feed.Stall(err)
			pause = f.backoff(err, pause, time.Since(started))
		case f.tracker != nil:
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

// A follower is the state of one call of Follow.
type follower struct {
	Sync
	db   *database
	feed *adapter.Feed
	// tracker is nil unless the service's graph is at a position of the journal.
	tracker *tracker
	// loaded is set once the graph has been up to date with the server.
	loaded bool
}

func (f *follower) backoff(err error, last, spent time.Duration) time.Duration {
	pause := min(max(2*last, minBackoff), maxBackoff)
	if errors.Is(err, errAuthentication) {
		return authenticationBackoff
	}
	// Scans that keep failing must leave the server time for other work.
	if f.tracker == nil && last > 0 {
		pause = max(pause, min(spent, 2*last))
	}
	return pause
}

// step polls the journal once, or scans if there is no position to continue from.
func (f *follower) step(ctx context.Context) error {
	if f.tracker != nil {
		ctx, cancel := context.WithTimeoutCause(ctx, pollTimeout, fmt.Errorf("no answer for %v", pollTimeout))
		defer cancel()
		err := f.db.transact(ctx, f.poll)
		// A server may have lost its jar since the checkpoint.
		if f.loaded || !errors.Is(err, errNoJournal) {
			return err
		}
		f.tracker = nil
		return fmt.Errorf("the checkpoint cannot be brought up to date without a journal: %w", errNeedsScan)
	}
	err := f.feed.Load(ctx, journalScan{f})
	if errors.Is(err, errNoJournal) && !f.AwaitJournal {
		if !f.loaded && f.Refresh == 0 {
			f.feed.Warn(fmt.Sprintf("%v; later writes will not be seen", err))
		}
		err = f.feed.Load(ctx, f.Source)
	}
	if err != nil {
		f.tracker = nil
		return err
	}
	// Once a journal has been followed, its absence is an error, and no reason for a plain scan.
	f.loaded, f.AwaitJournal = true, f.tracker != nil
	return nil
}

// A journalScan is the source that scans through the jar, and gives its follower a new tracker.
type journalScan struct{ *follower }

func (f journalScan) Load(ctx context.Context, into *adapter.Loader) (adapter.Notation, error) {
	var opened journal
	err := f.db.transact(ctx, func(ctx context.Context, r *reader) error {
		if err := opened.open(ctx, r); err != nil {
			return explainJournal(err)
		}
		f.tracker = newTracker(f.Source, opened)
		return f.tracker.load(ctx, r, into)
	})
	return notation{oldJar: !opened.hasLabels}, err
}

func (f *follower) poll(ctx context.Context, r *reader) error {
	for t, end := f.tracker, time.Now().Add(pollDuration); time.Now().Before(end); {
		var wait time.Duration
		if f.loaded {
			wait = time.Until(end) + time.Millisecond
		}
		read, position, err := t.journal.read(ctx, r, wait)
		if err != nil && !errors.Is(err, errNeedsScan) {
			return explainJournal(err)
		}
		if err == nil && position != t.journal.version.Position {
			err = f.feed.Change(position, func(editor *adapter.Editor) error { return t.apply(ctx, r, editor, read) })
		}
		if err != nil {
			f.tracker = nil
			return err
		}
		t.journal.version.Position = position
		f.feed.Confirm()
		f.loaded, f.AwaitJournal = true, true
	}
	return nil
}
