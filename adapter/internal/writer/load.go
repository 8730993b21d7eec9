package writer

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/lcr-adapter/lcr-adapter/adapter/internal/dataset"
	"github.com/lcr-adapter/lcr-adapter/adapter/internal/readstate"
	"github.com/lcr-adapter/lcr-adapter/adapter/internal/statedir"
)

// Serve is the work of a writer with no follower. It starts from the state directory or else
// from the source, and returns when the context ends, or with the error of that first load.
func (w *Writer) Serve(ctx context.Context, source Source) error {
	if state := w.config.State; state != nil && state.ReadOnly {
		return w.readDir(ctx)
	}
	var background sync.WaitGroup
	defer background.Wait()
	recovered, err := w.recoverFromLog(ctx)
	switch {
	case err != nil:
		return err
	case recovered != nil:
		background.Go(func() { w.compareSource(ctx, recovered.fingerprint) })
		signal(w.compactionDue)
	default:
		if err := w.Load(ctx, source); err != nil {
			return err
		}
	}
	if w.config.Writable {
		background.Go(func() { w.keepCompacting(ctx) })
	}
	if w.hasLog() {
		w.keepCheckpointing(ctx)
	}
	return nil
}

// Load reads a whole source and makes it the head. The old head answers and takes changes
// until then, and stays if the load fails.
func (w *Writer) Load(ctx context.Context, source Source) error {
	// A fingerprint from before the load can only err towards reporting a change. If it fails, so does the load, with a better message.
	fingerprint, _ := w.fingerprint(ctx)
	started := time.Now()
	loaded, err := source(ctx)
	if err != nil {
		return err
	}
	next, err := w.newGraph(loaded, started, false)
	if err != nil {
		return err
	}
	next.fingerprint = fingerprint
	return w.replaceHead(next)
}

// replaceHead publishes a graph in the place of the head, or discards it.
func (w *Writer) replaceHead(next *mutableGraph) error {
	// Without a log nothing is saved here, so a checkpoint that is being written need not end first.
	if w.hasLog() {
		w.checkpointing.Lock()
		defer w.checkpointing.Unlock()
	}
	w.writing.Lock()
	defer w.writing.Unlock()
	err := w.checkUsable()
	if err == nil {
		err = w.checkNotEmptied(next)
	}
	if err == nil {
		err = w.carryOver(next)
	}
	if err == nil {
		err = w.saveNewHead(next)
	}
	if err != nil {
		w.discard(next)
		return err
	}
	w.setHead(next)
	return w.publishHead()
}

// carryOver gives a new graph its version, and the changes that were submitted so far.
func (w *Writer) carryOver(next *mutableGraph) error {
	hasChanges := w.head != nil && len(w.head.changes) > 0
	// A graph that may differ from its source cannot use the source's versions.
	if next.version.Source == "" || w.config.Writable || hasChanges {
		next.LocalVersions, next.version = true, dataset.NewLocalHistory()
		if before, _ := w.store.Peek(); before != nil && before.LocalVersions {
			epoch, err := w.epoch(before.Version)
			if err != nil {
				return w.inDir(err)
			}
			next.version = dataset.Version{Source: before.Version.Source, Epoch: epoch, Position: before.Version.Position + 1}
		}
	}
	if !hasChanges {
		return nil
	}
	// The names of a lost snapshot read as zeros, and it may be lost while they are read.
	var record []byte
	if w.head.Lost() == nil {
		record = w.head.changes.record(&w.head.catalog.Names)
	}
	if err := w.head.Lost(); err != nil {
		return fmt.Errorf("the accepted changes cannot be carried over, so restart: %w", err)
	}
	return w.apply(next, next.version.Position, func(e *Editor) error { return next.changes.apply(e, record) })
}

// saveNewHead writes the checkpoint that the log will continue. Without a log it can wait.
func (w *Writer) saveNewHead(next *mutableGraph) error {
	if !w.hasLog() {
		w.unsaved = true
		w.requestCheckpoint()
		return nil
	}
	save, err := w.capture(next, nil)
	if err != nil {
		return w.inDir(err)
	}
	err = save()
	if errors.Is(err, statedir.ErrUnsure) {
		w.needsCheckpoint.Store(new(err))
		w.requestCheckpoint()
	}
	return w.inDir(err)
}

// Reload is Load on a user's request. It reports the outcome in the status.
func (w *Writer) Reload(ctx context.Context, source Source) error {
	if !w.reloading.lockUnless(ctx.Done()) {
		return ctx.Err()
	}
	defer w.reloading.Unlock()
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	defer context.AfterFunc(w.store.Context, cancel)()
	err := w.Load(dataset.ForReload(ctx), source)
	switch {
	case err == nil:
		w.store.SetProblem(readstate.SourceChanged, nil)
	case ctx.Err() != nil:
		return err
	default:
		err = fmt.Errorf("the reload failed, and the graph from before stays in use: %w", err)
	}
	// Clearing it first makes a repeated failure warn again.
	w.store.SetProblem(readstate.ReloadError, nil)
	w.store.SetProblem(readstate.ReloadError, err)
	return err
}

// Confirm says that the head has all that the follower's source had when it was last asked.
// It publishes a head that came from Resume.
func (w *Writer) Confirm() {
	w.writing.Lock()
	defer w.writing.Unlock()
	now := time.Now()
	var confirmed time.Time
	if g := w.head; g != nil {
		if !w.store.Installed(g.Generation) && w.publishHead() != nil {
			return
		}
		// The source was asked at some time after the Confirm before this one.
		confirmed, g.lastConfirm = g.lastConfirm, now
	}
	w.store.Report(func(h *readstate.Health) {
		h.UpToDate, h.Confirmed, h.Problems[readstate.SyncError] = now, confirmed, ""
	})
}
