package writer

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/lcr-adapter/lcr-adapter/adapter/internal/readstate"
	"github.com/lcr-adapter/lcr-adapter/adapter/internal/snapshot"
)

// checkpointPause follows a failed checkpoint, and separates the checks of the directory's files.
const checkpointPause = 2 * time.Second

func (w *Writer) requestCheckpoint() { signal(w.checkpointDue) }

// capture takes a checkpoint of the head or of its successor, and begins a new log if there
// is one. It needs checkpointing and writing. The caller must call save, which needs only checkpointing.
func (w *Writer) capture(g *mutableGraph, followerNote []byte) (save func() error, err error) {
	if err := g.Lost(); err != nil {
		return nil, err
	}
	checkpoint := &snapshot.Checkpoint{Note: followerNote, Parts: g.parts}
	checkpoint.Indexed, _ = g.Built()
	if w.hasLog() {
		if err := w.checkUsable(); err != nil {
			return nil, err
		}
		var lastLogged uint64
		if w.head != nil && w.head.LocalVersions && g.LocalVersions {
			lastLogged = w.head.version.Position
		}
		if checkpoint.FirstLog, err = w.dir.Rotate(lastLogged); err != nil {
			return nil, err
		}
		w.logBytes.Store(0)
		checkpoint.SourceVersion, checkpoint.Fingerprint, checkpoint.Note = !g.LocalVersions, g.fingerprint, g.changes.encode()
	}
	w.unsaved = false
	file, err := snapshot.Capture(g.catalog.Freeze(), g.Live.Engine(), g.version, checkpoint)
	if err != nil {
		return nil, err
	}
	g.File.Acquire()
	droppedNodes, droppedLabels := w.droppedNodes.Load(), w.droppedLabels.Load()
	return func() error {
		defer g.File.Release()
		if err := w.dir.Save(file); err != nil {
			return err
		}
		w.checkpoints.Add(1)
		w.droppedNodes.Add(-droppedNodes)
		w.droppedLabels.Add(-droppedLabels)
		w.needsCheckpoint.Store(nil)
		if w.hasLog() {
			w.dir.Trim(checkpoint.FirstLog)
		}
		return nil
	}, nil
}

// captureHead needs checkpointing. It holds up changes only until it returns, and leaves any error to save.
func (w *Writer) captureHead(followerNote []byte) (save func() error) {
	w.writing.Lock()
	defer w.writing.Unlock()
	if w.head == nil {
		return func() error { return readstate.ErrClosed }
	}
	save, err := w.capture(w.head, followerNote)
	if err != nil {
		return func() error { return err }
	}
	return save
}

func (w *Writer) reportCheckpoint(err error) {
	if err != nil {
		err = w.inDir(fmt.Errorf("write a checkpoint: %w", err))
	}
	w.store.SetProblem(readstate.StateError, err)
}

// Checkpoint saves the head of a writer that has a log.
func (w *Writer) Checkpoint() error {
	w.checkpointing.Lock()
	defer w.checkpointing.Unlock()
	return w.captureHead(nil)()
}

// keepCheckpointing writes each checkpoint that is due, for a writer that has a log.
func (w *Writer) keepCheckpointing(ctx context.Context) {
	due, retry := w.checkpointDue, (<-chan time.Time)(nil)
	watch := time.NewTicker(checkpointPause)
	defer watch.Stop()
	for {
		select {
		case <-watch.C:
			if retry != nil || w.filesAreIntact() {
				continue
			}
		case <-due:
		case <-retry:
		case <-ctx.Done():
			return
		}
		err := w.Checkpoint()
		if errors.Is(err, readstate.ErrClosed) {
			return
		}
		w.reportCheckpoint(err)
		due, retry = w.checkpointDue, nil
		if err != nil {
			due, retry = nil, time.After(checkpointPause)
		}
	}
}

// filesAreIntact warns if they are not, so that an operator need not wait for a change to be refused.
func (w *Writer) filesAreIntact() bool {
	w.writing.Lock()
	defer w.writing.Unlock()
	err := w.checkFiles()
	if err != nil {
		w.store.SetProblem(readstate.StateError, err)
	}
	return err == nil
}

// OfferCheckpoint starts a checkpoint if one is due. A follower calls it between changes, as
// only then does its note match the head. The last offer also saves whatever is unsaved.
func (w *Writer) OfferCheckpoint(last bool, note func() []byte) {
	w.writing.Lock()
	hasHead, unsaved := w.head != nil, w.unsaved
	w.writing.Unlock()
	switch {
	case w.dir == nil || !hasHead:
		return
	case last:
		w.checkpointing.Lock()
	case !w.checkpointing.TryLock():
		return
	}
	select {
	case <-w.checkpointDue:
	default:
		if failed := w.store.Health().Problems[readstate.StateError] != ""; !last || !unsaved && !failed {
			w.checkpointing.Unlock()
			return
		}
	}
	save := w.captureHead(note())
	go func() {
		defer w.checkpointing.Unlock()
		w.reportCheckpoint(save())
	}()
}
