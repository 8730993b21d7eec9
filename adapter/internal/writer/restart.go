package writer

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"time"

	"github.com/lcr-adapter/lcr-adapter/adapter/internal/admission"
	"github.com/lcr-adapter/lcr-adapter/adapter/internal/dataset"
	"github.com/lcr-adapter/lcr-adapter/adapter/internal/snapshot"
	"github.com/lcr-adapter/lcr-adapter/adapter/internal/statedir"
)

// openCheckpoint returns no graph if there is no checkpoint. An error from accept refuses it.
func (w *Writer) openCheckpoint(ctx context.Context, accept func(dataset.Version, snapshot.Checkpoint) error) (g *mutableGraph, saved snapshot.Checkpoint, err error) {
	if w.dir == nil {
		return nil, saved, nil
	}
	file, err := w.dir.OpenCheckpoint()
	if file == nil || err != nil {
		return nil, saved, err
	}
	defer func() { _ = file.Close() }() // Nothing was written.
	source := snapshot.Source{Path: filepath.Join(w.config.State.Dir, statedir.Checkpoint), Notation: w.config.State.Notation}
	source.Accept = func(version dataset.Version, found snapshot.Checkpoint) error {
		saved = found
		return accept(version, found)
	}
	if _, mappable := file.(*os.File); !mappable {
		source.Stream = io.NewSectionReader(file, 0, math.MaxInt64)
	}
	started := time.Now()
	var loaded dataset.Loaded
	if err := source.Open(ctx, &loaded); err != nil {
		return nil, saved, err
	}
	if g, err = w.newGraph(loaded, started, saved.Indexed); err != nil {
		return nil, saved, err
	}
	g.Resumed, g.fingerprint, g.parts = true, saved.Fingerprint, saved.Parts
	return g, saved, nil
}

// Resume makes a follower's checkpoint the head, and reports whether it did. Readers see it after Confirm.
// A checkpoint that cannot be used is only a warning, since the source has all that it holds.
func (w *Writer) Resume(ctx context.Context, accept func(dataset.Version, snapshot.Checkpoint) error) bool {
	next, _, err := w.openCheckpoint(ctx, accept)
	if err != nil && ctx.Err() == nil {
		w.store.Warn(w.inDir(err).Error() + "; reading the source anew")
	}
	if next == nil {
		return false
	}
	w.writing.Lock()
	defer w.writing.Unlock()
	w.setHead(next)
	return true
}

// recoverFromLog publishes the checkpoint with the logged changes on top. It returns no graph if there is no checkpoint.
func (w *Writer) recoverFromLog(ctx context.Context) (*mutableGraph, error) {
	next, saved, err := w.openCheckpoint(ctx, func(_ dataset.Version, found snapshot.Checkpoint) error {
		if found.FirstLog == 0 && w.dir.Source() == filesKind {
			return errors.New("it is a snapshot, but no checkpoint")
		}
		return nil
	})
	if err != nil && ctx.Err() == nil && !errors.Is(err, dataset.ErrInvalid) {
		err = fmt.Errorf("%w. The checkpoint cannot be used: restore the directory from a backup; or move it away, to start from the source without the changes that it holds", err)
	}
	if next == nil {
		return nil, w.inDir(err)
	}
	if w.dir.Source() == filesKind {
		if err := w.replay(next, saved); err != nil {
			w.discard(next)
			return nil, w.inDir(err)
		}
	}
	// Changes need local versions, and a checkpoint that says so.
	if saved.SourceVersion && w.config.Writable {
		return next, w.replaceHead(next)
	}
	w.writing.Lock()
	defer w.writing.Unlock()
	w.logBytes.Store(w.dir.LogBytes())
	w.setHead(next)
	return next, w.publishHead()
}

func (w *Writer) replay(g *mutableGraph, saved snapshot.Checkpoint) (err error) {
	if g.changes, err = decodeNetChanges(saved.Note, &g.catalog.Names); err != nil {
		return statedir.Damaged(err)
	}
	// The last position is known only once the log has been read.
	position := g.version.Position
	err = w.apply(g, position, func(e *Editor) (err error) {
		position, err = w.dir.Replay(saved.FirstLog, position, func(record []byte) error {
			// The first release logged such a change, and only then refused it.
			room := capacity{graph: e.graph, names: &e.Names}
			if err := room.admit(record); errors.Is(err, admission.ErrTooLarge) {
				w.store.Warn(w.inDir(fmt.Errorf("skipped a logged change that was refused when it was made: %w", err)).Error())
				return nil
			}
			return g.changes.apply(e, record)
		}, w.store.Warn)
		return err
	})
	g.version.Position, g.LocalVersions = position, !saved.SourceVersion
	if err == nil && g.LocalVersions {
		var history dataset.History
		history, g.version = w.dir.History().Until(g.version)
		w.history = &history
		w.store.SetHistory(history)
	}
	return err
}

// epoch returns the epoch of the versions that follow this one. After a restart that
// is a new one, which is saved before its first version. It needs writing.
func (w *Writer) epoch(last dataset.Version) (string, error) {
	if w.history == nil || w.history.Source != last.Source {
		return last.Epoch, nil
	}
	if !w.ownEpoch {
		next := w.history.Next(last.Position)
		if err := w.dir.SaveHistory(next); err != nil {
			return "", err
		}
		w.history, w.ownEpoch = &next, true
		w.store.SetHistory(next)
	}
	return w.history.Latest(), nil
}

// readDir publishes what a directory holds, and then lets go of the directory.
func (w *Writer) readDir(ctx context.Context) error {
	files, err := statedir.DiskToRead(w.config.State.Dir)
	if errors.Is(err, statedir.ErrInUse) {
		err = fmt.Errorf("%w: ask that sidecar for its graph, or stop it", err)
	}
	if err == nil {
		w.dir, err = statedir.OpenReadOnly(files)
	}
	if err != nil {
		return w.inDir(err)
	}
	recovered, err := w.recoverFromLog(ctx)
	if recovered == nil && err == nil {
		err = w.inDir(errors.New("it holds no graph, as no load has finished there"))
	}
	return errors.Join(err, w.dir.Close())
}
