// Package writer is the one write path of a service. See [Writer].
package writer

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"

	"github.com/lcr-adapter/lcr-adapter/adapter/internal/dataset"
	"github.com/lcr-adapter/lcr-adapter/adapter/internal/readstate"
	"github.com/lcr-adapter/lcr-adapter/adapter/internal/statedir"
	"github.com/lcr-adapter/lcr-adapter/core"
)

// ErrStorage means that the state directory cannot be written.
var ErrStorage = errors.New("the state directory cannot be written")

// The kinds of source that a state directory is made for.
const filesKind, databaseKind = "files", "database"

// A Source reads a whole graph.
type Source func(context.Context) (dataset.Loaded, error)

// Config is what a Writer needs of its service.
type Config struct {
	// Follows says that changes come from a follower, and Writable that they come from Submit.
	Follows, Writable bool
	// NewEngine makes the engine of a graph that has just been loaded.
	NewEngine func(*dataset.Data) (*core.Engine, error)
	// Resolver, unless nil, looks up the paths to precompute in a graph that has changed.
	Resolver func(*dataset.Data) core.Resolver
	// State, unless nil, keeps the graph across restarts.
	State *StateConfig
}

// StateConfig describes a state directory.
type StateConfig struct {
	Dir string
	// ReadOnly serves what the directory holds, and changes nothing in it.
	ReadOnly bool
	// Files, unless nil, stands in for the disk.
	Files statedir.FS
	// Notation restores a checkpoint's notation.
	Notation func(saved []byte) (dataset.Notation, error)
	// Fingerprint, unless nil, describes the source as a digest for each of its parts.
	Fingerprint func(context.Context) (map[string]string, error)
}

// A Writer makes every change to a service's graph, whether a user submits it, or a
// follower (Neo4j, a feeding host) reports it.
//
// # Steps
//
//  1. Validate. The caller turns a user's change into a record, and the writer checks that the graph can
//     hold it. A follower's edit runs against an [Editor], and has no effect on the graph if it fails.
//  2. Log. With a state directory that is still in place, the records that are waiting are appended and
//     synced together. A follower's changes are not logged, as its source can give them again.
//  3. Apply. The head's catalog takes the new names, and its core.Live the edges.
//  4. Publish. Readers get a new state, and only then does the caller get the version.
//  5. Checkpoint. After a load, an index build or a long log, the head is captured
//     between two changes and saved in the background. The logs before it are then deleted.
//
// A load builds a new head beside the old one, which goes on taking changes. It applies the
// net effect of all submitted changes to it, saves it if there is a log, and publishes it.
// A compaction also builds a new head beside the old one, to drop dead names: see compact.go.
//
// # Invariants
//
//   - A published state never changes, and has all of a change or none of it.
//   - With a log, every published version is on disk: the checkpoint and the logs that it
//     names replay to it.
//   - No version is given to two graphs: see [dataset.History].
//   - Only a bug can keep a logged change from being applied. The head then differs from the log,
//     so nothing more is changed or saved until a restart.
//   - The writer holds one reference to the head's mapped file, and so do a follower's
//     edit, and a checkpoint until it is saved.
//
// # Lock order
//
// reloading, checkpointing, writing, and last the store's own locks. Readers take none of them.
// A rebuild takes only the store's, so the writer may wait for one to end.
type Writer struct {
	config Config
	store  *readstate.Store
	// ended is closed once the graph and the directory are released.
	ended chan struct{}
	// dir is nil without a state directory. It is set before the first load.
	dir *statedir.Dir

	// reloading admits one reload or compaction, and checkpointing one checkpoint from capture to save.
	reloading                    lock
	checkpointing                sync.Mutex
	checkpointDue, compactionDue chan struct{}
	// needsCheckpoint, unless nil, is why the log cannot continue what is on disk: a file has been lost, or the
	// checkpoint may be that of a graph that was never published. Changes are refused until the next checkpoint.
	needsCheckpoint       atomic.Pointer[error]
	checkpoints, logBytes atomic.Int64
	// These count the names that compaction has dropped since the last checkpoint. A replay would still hold them.
	droppedNodes, droppedLabels atomic.Int64
	// accepted is the size of the head's net changes.
	accepted atomic.Int64

	// submissions passes changes to whichever caller of Submit holds writing.
	submissions chan *submission
	// writing guards the rest, and dir's log. A follower edits the head's content without it.
	writing lock
	head    *mutableGraph
	// backlog is not nil during a compaction, and holds the records that it has not seen.
	backlog [][]byte
	// unsaved says that the head has changed since it was last captured.
	unsaved bool
	// history is that of the versions that were recovered from the log. It is nil if none were.
	// ownEpoch says that its last epoch is this process's.
	history  *dataset.History
	ownEpoch bool
	// broken, unless nil, is why a logged change was not applied.
	broken error
}

// A lock is a mutex that a select can wait for.
type lock chan struct{}

func (l lock) Lock()   { l <- struct{}{} }
func (l lock) Unlock() { <-l }

// lockUnless reports false if done is closed first.
func (l lock) lockUnless(done <-chan struct{}) bool {
	select {
	case l <- struct{}{}:
		return true
	case <-done:
		return false
	}
}

// signal wakes whoever waits on a channel with room for one, now or next.
func signal(due chan<- struct{}) {
	select {
	case due <- struct{}{}:
	default:
	}
}

// New returns a writer that publishes to the store. The caller must call Run and Close.
func New(store *readstate.Store, config Config) *Writer {
	return &Writer{
		config: config, store: store, ended: make(chan struct{}),
		reloading: make(lock, 1), writing: make(lock, 1), submissions: make(chan *submission),
		checkpointDue: make(chan struct{}, 1), compactionDue: make(chan struct{}, 1),
	}
}

// Run opens the state directory and calls work, which is Serve or a follower. It returns
// after Close, or after an error, which it reports to the store.
func (w *Writer) Run(work func(context.Context) error) {
	defer close(w.ended)
	ctx := w.store.Context
	err := w.openDir()
	if err == nil {
		err = work(ctx)
	}
	// A follower may have nothing more to do, but the directory stays locked.
	if err == nil && w.store.Loaded() {
		<-ctx.Done()
	}
	w.release()
	switch {
	case !w.store.Loaded():
		w.store.Fail(cmp.Or(err, errors.New("the source gave no graph")))
	case err != nil && ctx.Err() == nil:
		w.store.SetProblem(readstate.SyncError, err)
	}
}

func (w *Writer) openDir() (err error) {
	state := w.config.State
	if state == nil || state.ReadOnly {
		return nil
	}
	files, kind := state.Files, filesKind
	if w.config.Follows {
		kind = databaseKind
	}
	if files == nil {
		files, err = statedir.Disk(state.Dir)
	}
	if errors.Is(err, statedir.ErrInUse) {
		err = fmt.Errorf("%w: stop that one, or give each its own directory", err)
	}
	if err == nil {
		w.dir, err = statedir.Open(files, kind)
	}
	return w.inDir(err)
}

// release waits for a checkpoint that is being saved, and lets go of the head and the directory.
func (w *Writer) release() {
	w.checkpointing.Lock()
	defer w.checkpointing.Unlock()
	w.writing.Lock()
	defer w.writing.Unlock()
	w.setHead(nil)
	if w.dir == nil || w.config.State.ReadOnly {
		return
	}
	if err := w.dir.Close(); err != nil {
		w.store.Warn(w.inDir(err).Error())
	}
}

// Close stops all background work. It does not wait for a first load, or for a follower that has
// no checkpoint to write, because a source may be blocked in a read that nothing can interrupt.
func (w *Writer) Close() {
	last := w.store.Close()
	if last == nil {
		return
	}
	last.Stop()
	if w.config.State != nil || !w.config.Follows {
		<-w.ended
	}
}

// Counts returns the number of checkpoints written, and the size of the log since the last.
func (w *Writer) Counts() (checkpoints, logBytes int64) {
	return w.checkpoints.Load(), w.logBytes.Load()
}

func (w *Writer) hasLog() bool { return w.dir != nil && !w.config.Follows && !w.config.State.ReadOnly }

// checkUsable needs writing.
func (w *Writer) checkUsable() error {
	if w.store.Closed() {
		return readstate.ErrClosed
	}
	return w.broken
}

// checkHead is checkUsable for work that reads the head.
func (w *Writer) checkHead() error {
	if err := w.checkUsable(); err != nil {
		return err
	}
	return w.head.Lost()
}

// inDir names the state directory in an error, unless that is nil.
func (w *Writer) inDir(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("state directory %s: %w", w.config.State.Dir, err)
}

// Accepted returns how many edges the submitted changes have added to the source or removed from it.
func (w *Writer) Accepted() int { return int(w.accepted.Load()) }
