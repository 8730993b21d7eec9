package adapter

import (
	"io"

	"github.com/lcr-adapter/lcr-adapter/adapter/internal/statedir"
)

func (f *Feed) Snapshot(note []byte) (io.WriterTo, error) {
	return f.head.state().snapshot(f.head.version, &savedState{}, note)
}

func (s *Snapshot) OnResume(hear func(at Version, note []byte)) {
	s.resume = func(found resumed) error { hear(found.version, found.note); return nil }
}

func (s *State) UseFiles(files statedir.FS) { s.files = files }

// Checkpoint writes one now, as a rebuild would have it done.
func (s *Service) Checkpoint() error { return s.keeper.checkpoint() }

// Commit passes a record to the writer unchecked.
func (s *Service) Commit(record []byte) error {
	_, err := s.keeper.write(s.life, record)
	return err
}

// Rebuild does now what the service would do after a rest.
func (s *Service) Rebuild() {
	g := s.current.Load().generation
	<-g.built
	if err := g.live.Rebuild(s.life); s.life.Err() == nil {
		s.rebuilt(g, err)
	}
}
