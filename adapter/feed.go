package adapter

import (
	"context"

	"github.com/lcr-adapter/lcr-adapter/adapter/internal/dataset"
	"github.com/lcr-adapter/lcr-adapter/adapter/internal/readstate"
	"github.com/lcr-adapter/lcr-adapter/adapter/internal/snapshot"
	"github.com/lcr-adapter/lcr-adapter/adapter/internal/writer"
	"github.com/lcr-adapter/lcr-adapter/core"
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
type Feed struct{ service *Service }

// Load reads a whole source and puts it in the place of the present graph, which
// answers until then, and stays if the load fails.
func (f *Feed) Load(ctx context.Context, source Source) error {
	return f.service.writer.Load(ctx, loading(source, f.service.options.Load))
}

// Resume opens the checkpoint in the service's state directory in place of a load, and
// reports whether it did. Restore gets its version and the note given to
// [Feed.Checkpoint], and may refuse them. Questions see the graph from the next Confirm on.
// A checkpoint that cannot be used is a warning, since the source has all that it holds.
func (f *Feed) Resume(ctx context.Context, restore func(at Version, note []byte) error) bool {
	return f.service.writer.Resume(ctx, func(at dataset.Version, saved snapshot.Checkpoint) error { return restore(Version(at), saved.Note) })
}

// Change moves the graph to a later position of its epoch. Questions see all that
// edit does, or none of it. After an error the follower must load again.
func (f *Feed) Change(position uint64, edit func(*Editor) error) error {
	return f.service.writer.Apply(position, func(editor *writer.Editor) error { return edit(&Editor{editor}) })
}

// Confirm says that the source has been asked since the last Confirm or Load, and that
// the graph has all that it gave.
func (f *Feed) Confirm() { f.service.writer.Confirm() }

// Checkpoint saves the graph in the service's state directory, if it has one and a
// checkpoint is due: after a load or a rebuild, and once the context has ended. Only
// then does it ask for the follower's note. Call it between changes, and last of all.
func (f *Feed) Checkpoint(ctx context.Context, note func() []byte) {
	f.service.writer.OfferCheckpoint(ctx.Err() != nil, note)
}

// Stall says why the follower is not keeping up, until the next Load or Confirm.
// A new cause is also passed on as a warning.
func (f *Feed) Stall(cause error) { f.service.store.SetProblem(readstate.SyncError, cause) }

// Warn reports something that the user should know.
func (f *Feed) Warn(message string) { f.service.store.Warn(message) }

// An Editor collects one change. It is valid during the call that it is passed to.
type Editor struct{ editor *writer.Editor }

// Node is as [Loader.Node].
func (e *Editor) Node(name []byte) (id core.Vertex, isNew bool) { return e.editor.Node(name) }

// Label is as [Loader.Label].
func (e *Editor) Label(name []byte) core.Label { return e.editor.Label(name) }

// Number is as [Loader.Number].
func (e *Editor) Number(node core.Vertex, number uint64) { e.editor.Number(node, number) }

// Classes makes these the only classes of a node. It takes time in proportion to the number of all classes.
func (e *Editor) Classes(node core.Vertex, classes []string) { e.editor.SetClasses(node, classes) }

// Add puts an edge in the graph, and reports whether it was missing.
func (e *Editor) Add(edge core.Edge) bool { return e.editor.Add(edge) }

// Remove takes an edge out of the graph, and out of every named graph that has it.
func (e *Editor) Remove(edge core.Edge) { e.editor.Remove(edge) }
