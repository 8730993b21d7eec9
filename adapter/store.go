package adapter

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"

	"github.com/lcr-adapter/lcr-adapter/adapter/internal/statedir"
)

// ErrStorage means that the state directory cannot be written.
var ErrStorage = errors.New("the state directory cannot be written")

// A State is a directory in which a [Service] keeps its graph across restarts. It holds
// a checkpoint, which is a [Snapshot], and a log of the changes since. One process can
// have it open at a time.
//
// Unless the source is a [Follower], a checkpoint wins over the source, which is then
// not read before [Service.Reload].
type State struct {
	Dir string
	// Notation is as for a [Snapshot].
	Notation func(saved []byte) (Notation, error)
	// Fingerprint, unless nil, describes the source as a digest for each of its parts.
	// After a restart, [Status] names the parts that differ from those that were loaded.
	Fingerprint func(context.Context) (map[string]string, error)

	// files stands in for the disk in tests.
	files statedir.FS
}

// savedState is the section that makes a snapshot a checkpoint.
type savedState struct {
	// Log is the number of the first log that may hold a later change.
	Log uint64 `json:"log,omitempty"`
	// Borrowed says that the version is the source's own, which only a graph without changes can have.
	Borrowed bool `json:"borrowed,omitempty"`
	// Indexed says that the first index build had ended.
	Indexed bool              `json:"indexed"`
	Source  map[string]string `json:"source,omitempty"`
}

// resumed is what a checkpoint holds beside the graph.
type resumed struct {
	savedState
	version Version
	note    []byte
}

// A store is an open state directory.
type store struct {
	*statedir.Dir
	options *State
	service *Service
}

func (s *Service) openStore(follows bool) (opened *store, err error) {
	opened = &store{options: s.options.State, service: s}
	files, kind := opened.options.files, "files"
	if follows {
		kind = "database"
	}
	if files == nil {
		files, err = statedir.Disk(opened.options.Dir)
	}
	if err == nil {
		opened.Dir, err = statedir.Open(files, kind)
	}
	return opened, opened.explain(err)
}

func (s *store) explain(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("state directory %s: %w", s.options.Dir, err)
}

// restore returns nil if there is no checkpoint.
func (s *store) restore(ctx context.Context, resume func(resumed) error) (*draft, error) {
	file, err := s.OpenCheckpoint()
	if file == nil || err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }() // Nothing was written.
	snapshot := Snapshot{Path: filepath.Join(s.options.Dir, statedir.Checkpoint), Notation: s.options.Notation, resume: resume}
	if _, mappable := file.(*os.File); !mappable {
		snapshot.Stream = io.NewSectionReader(file, 0, math.MaxInt64)
	}
	next, err := s.service.draft(ctx, snapshot)
	if err == nil {
		next.resumed = true
	}
	return next, err
}

// capture returns a checkpoint of the draft as it is now, which can be written while it changes.
func (s *store) capture(d *draft, saved savedState, note []byte) (io.WriterTo, error) {
	saved.Indexed = isClosed(d.built)
	return d.state().snapshot(d.version, &saved, note)
}

func (s *store) save(checkpoint io.WriterTo) error {
	err := s.Save(checkpoint)
	if err == nil {
		s.service.checkpoints.Add(1)
	}
	return err
}

func (s *store) reportCheckpoint(err error) {
	if err != nil {
		err = s.explain(fmt.Errorf("write a checkpoint: %w", err))
	}
	s.service.complain(stateError, err)
}

func (s *Service) wantCheckpoint() {
	select {
	case s.checkpointDue <- struct{}{}:
	default:
	}
}
