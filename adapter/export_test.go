package adapter

import (
	"context"
	"io"

	"github.com/lcr-adapter/lcr-adapter/adapter/internal/dataset"
	"github.com/lcr-adapter/lcr-adapter/adapter/internal/snapshot"
	"github.com/lcr-adapter/lcr-adapter/adapter/internal/statedir"
)

func (f *Feed) Snapshot(note []byte) (io.WriterTo, error) {
	state, err := f.service.store.Peek()
	if err != nil {
		return nil, err
	}
	return snapshot.Capture(*state.Data.Names(), state.Engine, state.Version, &snapshot.Checkpoint{Note: note})
}

// ReadCheckpoint returns what a follower would resume from.
func (s Snapshot) ReadCheckpoint(ctx context.Context) (at Version, note []byte, err error) {
	source := snapshot.Source{Path: s.Path, Notation: restoring(s.Notation), Accept: func(version dataset.Version, saved snapshot.Checkpoint) error {
		at, note = Version(version), saved.Note
		return nil
	}}
	err = source.Open(ctx, new(dataset.Loaded))
	return at, note, err
}

func (s *State) UseFiles(files statedir.FS) { s.files = files }

// Checkpoint writes one now, as a rebuild would have it done.
func (s *Service) Checkpoint() error { return s.writer.Checkpoint() }

// Compact drops the dead names now, however few they are.
func (s *Service) Compact() error {
	_ = s.WaitIndexed(context.Background())
	return s.writer.Compact(context.Background(), true)
}

// Commit passes a record to the writer unchecked.
func (s *Service) Commit(record []byte) error {
	_, err := s.writer.Submit(context.Background(), record)
	return err
}

// Rebuild does now what the service would do after a rest.
func (s *Service) Rebuild() {
	_ = s.WaitIndexed(context.Background())
	if state, err := s.store.Peek(); err == nil {
		state.Rebuilt(state.Live.Rebuild(context.Background()))
	}
}
