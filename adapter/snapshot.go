package adapter

import (
	"context"
	"io"

	"github.com/lcr-adapter/lcr-adapter/adapter/internal/container"
	"github.com/lcr-adapter/lcr-adapter/adapter/internal/dataset"
	"github.com/lcr-adapter/lcr-adapter/adapter/internal/readstate"
	"github.com/lcr-adapter/lcr-adapter/adapter/internal/snapshot"
)

// A Snapshot is the [Source] for a file that [Service.Snapshot] wrote. It brings the
// saved indexes along: see [core.NewEngine] for how they meet the options.
//
// A file is mapped into memory for as long as its graph is in use, and there is nothing
// to close. Writing to the file does not change the graph: the file is shared with other
// processes only while the kernel can hold up a writer, and is otherwise copied.
type Snapshot struct {
	// Path is the file. With a Stream, it serves only to name that in errors.
	Path string
	// Stream, unless nil, is read into memory in place of the file.
	Stream io.Reader
	// Notation turns the JSON of the saved notation back into one. Its error should
	// match [errors.ErrUnsupported] for a kind that it does not know.
	Notation func(saved []byte) (Notation, error)
}

// IsSnapshot reports whether a file is a snapshot, intact or not, from its first 8 bytes.
func IsSnapshot(head []byte) bool { return container.Recognise(head) }

// Load implements [Source]. A snapshot must be all that the loader is given.
func (s Snapshot) Load(ctx context.Context, into *Loader) (Notation, error) {
	source := snapshot.Source{Path: s.Path, Stream: s.Stream, Notation: restoring(s.Notation)}
	if err := source.Open(ctx, &into.builder.Loaded); err != nil {
		return nil, err
	}
	notation, _ := into.builder.Notation.(Notation) // It fails only for nil.
	return notation, nil
}

// restoring gives a function that restores a notation the type that the internal packages take.
func restoring(restore func(saved []byte) (Notation, error)) func([]byte) (dataset.Notation, error) {
	if restore == nil {
		return nil
	}
	return func(saved []byte) (dataset.Notation, error) { return restore(saved) }
}

// Snapshot captures the graph, its names and the indexes that are in use now, for
// a [Snapshot] to open. The result writes them in one pass, without a copy in memory,
// and whatever the service does meanwhile. The [Notation] must be a [json.Marshaler].
func (s *Service) Snapshot() (io.WriterTo, error) {
	state, err := readstate.Acquire(s.store.Peek)
	if err != nil {
		return nil, err
	}
	defer state.File.Release()
	state.File.Pin() // The caller may keep the result.
	return capture(state)
}
