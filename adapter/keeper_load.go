package adapter

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/lcr-adapter/lcr-adapter/adapter/internal/statedir"
)

// Reload reads the source again, makes the changes that were accepted so far on top of
// it, and swaps. The present graph answers and takes changes until then, and stays if
// the load fails, which [Status] then reports. A [Follower] is not reloaded.
func (s *Service) Reload(ctx context.Context) error {
	k := s.keeper
	if k == nil {
		return fmt.Errorf("%w: the sidecar follows a database, and needs no reload", ErrReadOnly)
	}
	if err := s.WaitReady(ctx); err != nil {
		return err
	}
	select {
	case k.reloading <- struct{}{}:
		defer func() { <-k.reloading }()
	case <-ctx.Done():
		return ctx.Err()
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	defer context.AfterFunc(s.life, cancel)()
	err := k.load(ctx, k.do)
	switch {
	case err == nil:
		s.complain(sourceChanged, nil)
	case ctx.Err() != nil:
		return err
	default:
		err = fmt.Errorf("the reload failed, and the graph from before stays in use: %w", err)
	}
	s.report(func(h *health) { h.reloadError = "" })
	s.complain(reloadError, err)
	return err
}

// load reads the source on the caller's goroutine, and swaps through asWriter.
func (k *keeper) load(ctx context.Context, asWriter func(func()) error) error {
	// Taken first, it can only err towards reporting a change. Why it fails, the load says better.
	fingerprint, _ := k.takeFingerprint(ctx)
	next, err := k.service.draft(ctx, k.source)
	if err != nil {
		return err
	}
	k.saving.Lock()
	defer k.saving.Unlock()
	if closed := asWriter(func() { err = k.swap(next, fingerprint) }); closed != nil {
		err = closed
	}
	if err != nil {
		next.end()
	}
	return err
}

func (k *keeper) swap(next *draft, fingerprint map[string]string) error {
	if k.broken != nil {
		return k.broken
	}
	if next.version.Source == "" || k.service.options.Writable || len(k.accepted) > 0 {
		next.takeOwnVersion()
	}
	changes := accepted{}
	if len(k.accepted) > 0 {
		record := k.accepted.record(&k.head.catalog)
		if err := next.change(next.version.Position, func(e *Editor) error { return changes.apply(e, record) }); err != nil {
			return err
		}
	}
	if k.store != nil {
		file, log, err := k.capture(next, changes, fingerprint)
		if err == nil {
			if err = k.store.save(file); errors.Is(err, statedir.ErrUnsure) {
				k.refusal = err
				k.service.wantCheckpoint()
			}
		}
		if err != nil {
			return k.store.explain(err)
		}
		k.store.Trim(log)
		k.refusal = nil
	}
	k.head, k.accepted, k.fingerprint = next, changes, fingerprint
	return next.install()
}

// restore opens the checkpoint and replays the log, if there is a checkpoint.
func (k *keeper) restore(ctx context.Context) (restored bool, err error) {
	if k.store == nil {
		return false, nil
	}
	var saved resumed
	next, err := k.store.restore(ctx, func(found resumed) error {
		if saved = found; found.Log == 0 {
			return errors.New("it is a snapshot, but no checkpoint")
		}
		return nil
	})
	if err != nil && ctx.Err() == nil && !errors.Is(err, ErrInvalid) {
		err = fmt.Errorf("%w. The checkpoint cannot be used: restore the directory from a backup; or move it away, to start from the source without the changes that it holds", err)
	}
	if next == nil {
		return false, k.store.explain(err)
	}
	next.ownVersions = !saved.Borrowed
	if err := k.replay(next, saved); err != nil {
		next.end()
		return false, k.store.explain(err)
	}
	if saved.Borrowed && k.service.options.Writable {
		if err = k.swap(next, saved.Source); err != nil {
			next.end()
		}
		return err == nil, err
	}
	k.head, k.fingerprint = next, saved.Source
	k.service.logBytes.Store(k.store.LogBytes())
	return true, next.install()
}

func (k *keeper) replay(next *draft, saved resumed) (err error) {
	if k.accepted, err = decodeAccepted(saved.note, &next.catalog); err != nil {
		return statedir.Damaged(err)
	}
	position := saved.version.Position
	err = next.change(position, func(e *Editor) (err error) {
		position, err = k.store.Replay(saved.Log, position, func(record []byte) error { return k.accepted.apply(e, record) }, k.service.warn)
		return err
	})
	next.version.Position = position
	return err
}

func (k *keeper) takeFingerprint(ctx context.Context) (map[string]string, error) {
	if k.store == nil || k.store.options.Fingerprint == nil {
		return nil, nil
	}
	return k.store.options.Fingerprint(ctx)
}

// compareSource says so if the source is not what the checkpoint was loaded from.
func (k *keeper) compareSource(ctx context.Context, loaded map[string]string) {
	if k.store.options.Fingerprint == nil {
		return
	}
	now, err := k.takeFingerprint(ctx)
	if ctx.Err() != nil || err == nil && maps.Equal(now, loaded) {
		return
	}
	if err != nil {
		err = fmt.Errorf("the source cannot be compared with what was loaded (%w)", err)
	} else {
		err = fmt.Errorf("the source has changed since it was loaded (%s)", differences(loaded, now))
	}
	// Holding off reloads keeps this from being said of a graph that has just been read.
	select {
	case k.reloading <- struct{}{}:
		defer func() { <-k.reloading }()
	case <-ctx.Done():
		return
	}
	if k.service.current.Load().resumed {
		k.service.complain(sourceChanged, fmt.Errorf("%w, and the graph in %s is used instead: "+
			"reload (SIGHUP) to read the source and keep the accepted changes on top of it", err, k.store.options.Dir))
	}
}

func differences(before, now map[string]string) string {
	const mostNamed = 5
	all := maps.Clone(now)
	if all == nil {
		all = map[string]string{}
	}
	maps.Copy(all, before)
	names := slices.DeleteFunc(slices.Sorted(maps.Keys(all)), func(name string) bool { return before[name] == now[name] })
	if len(names) > mostNamed {
		names = append(names[:mostNamed], fmt.Sprintf("and %d more", len(names)-mostNamed))
	}
	return strings.Join(names, ", ")
}
