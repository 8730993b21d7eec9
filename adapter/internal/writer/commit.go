package writer

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/lcr-adapter/lcr-adapter/adapter/internal/readstate"
)

const (
	// groupBytes ends a group of changes that share one sync.
	groupBytes = 4 << 20
	// longestLog calls for a checkpoint though no rebuild has, which bounds the time of a restart.
	longestLog = 64 << 20
)

// A submission is a change on its way to the log.
type submission struct {
	record []byte
	token  string
	done   chan error
}

// Submit makes the change in a record, and returns the token of its version. The caller who gets
// the lock commits for all who wait. The context can end the call only before the change has
// joined a group, so that after the context's error it was certainly not made.
func (w *Writer) Submit(ctx context.Context, record []byte) (token string, err error) {
	own := &submission{record: record, done: make(chan error, 1)}
	select {
	case w.writing <- struct{}{}:
		defer w.writing.Unlock()
		w.commit(w.gather(own))
	case w.submissions <- own:
	case <-ctx.Done():
		return "", ctx.Err()
	case <-w.store.Context.Done():
		return "", readstate.ErrClosed
	}
	err = <-own.done
	return own.token, err
}

// gather adds the changes that have come during the last sync.
func (w *Writer) gather(first *submission) []*submission {
	group := []*submission{first}
	for bytes := len(first.record); bytes < groupBytes; {
		select {
		case next := <-w.submissions:
			group, bytes = append(group, next), bytes+len(next.record)
		default:
			return group
		}
	}
	return group
}

// commit gives each change of a group a position of its own, and publishes the last.
func (w *Writer) commit(group []*submission) {
	err := w.checkHead()
	if err == nil {
		group = w.admit(group)
	}
	if err == nil && len(group) > 0 {
		records := make([][]byte, len(group))
		for i, each := range group {
			records[i] = each.record
		}
		err = w.logAndApply(records)
	}
	for i, each := range group {
		if err == nil {
			version := w.head.version
			version.Position -= uint64(len(group) - 1 - i)
			each.token = version.Token()
		}
		each.done <- err
	}
}

// admit refuses each change that could not be applied, now or in a replay, and returns the others.
func (w *Writer) admit(group []*submission) []*submission {
	room := capacity{graph: w.head.Live.Engine().Graph(), names: &w.head.catalog.Names}
	room.beyond = size{int(w.droppedNodes.Load()), int(w.droppedLabels.Load())}
	return slices.DeleteFunc(group, func(each *submission) bool {
		err := room.admit(each.record)
		if err != nil {
			each.done <- err
		}
		return err != nil
	})
}

func (w *Writer) logAndApply(records [][]byte) error {
	err := w.log(records)
	if err == nil {
		err = w.applyLogged(records)
	}
	if err != nil {
		return err
	}
	w.accepted.Store(int64(len(w.head.changes)))
	if w.backlog != nil {
		w.backlog = append(w.backlog, records...)
	}
	w.noteRemovals(records)
	return nil
}

func (w *Writer) log(records [][]byte) (err error) {
	if !w.hasLog() {
		return nil
	}
	err = w.append(records)
	if err != nil {
		err = fmt.Errorf("%w: %w", ErrStorage, err)
		w.store.SetProblem(readstate.StateError, err)
	}
	w.logBytes.Store(w.dir.LogBytes())
	// A successful checkpoint deletes the old logs and clears the error.
	if err != nil || w.dir.LogBytes() > longestLog {
		w.requestCheckpoint()
	}
	return err
}

// checkFiles fails unless a restart would find all that has been acknowledged. It needs writing.
func (w *Writer) checkFiles() error {
	if cause := w.needsCheckpoint.Load(); cause != nil {
		return *cause
	}
	err := w.inDir(w.dir.Check())
	if err != nil {
		w.needsCheckpoint.Store(&err)
	}
	return err
}

// append also moves the head to the epoch that the records' versions will have.
func (w *Writer) append(records [][]byte) error {
	if err := w.checkFiles(); err != nil {
		return err
	}
	epoch, err := w.epoch(w.head.version)
	if err == nil {
		err = w.dir.Append(w.head.version.Position+1, records)
	}
	if err == nil {
		w.head.version.Epoch = epoch
	}
	return err
}

func (w *Writer) applyLogged(records [][]byte) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic: %v", cause)
		}
		if err != nil {
			err = fmt.Errorf("a change could not be made, and none is taken before a restart: %w", err)
			w.broken = err
			w.store.SetProblem(readstate.StateError, err)
		}
	}()
	return w.applyRecords(w.head, w.head.version.Position+uint64(len(records)), records)
}

func (w *Writer) applyRecords(g *mutableGraph, position uint64, records [][]byte) error {
	return w.apply(g, position, func(e *Editor) (err error) {
		for _, record := range records {
			err = errors.Join(err, g.changes.apply(e, record))
		}
		return err
	})
}

// Apply makes a follower's change, which moves the head to a later position of its epoch.
// The edit runs without a lock, as it may call the writer, and only its follower changes the head.
func (w *Writer) Apply(position uint64, edit func(*Editor) error) error {
	w.writing.Lock()
	g := w.head
	if g == nil {
		w.writing.Unlock()
		return errors.New("a change came before the first load")
	}
	w.unsaved = true
	g.File.Acquire()
	defer g.File.Release()
	w.writing.Unlock()
	return w.apply(g, position, edit)
}
