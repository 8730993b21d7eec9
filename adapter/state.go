package adapter

import (
	"context"

	"github.com/lcr-adapter/lcr-adapter/adapter/internal/statedir"
	"github.com/lcr-adapter/lcr-adapter/adapter/internal/writer"
)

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

func (s *State) config() *writer.StateConfig {
	if s == nil {
		return nil
	}
	return &writer.StateConfig{Dir: s.Dir, Files: s.files, Notation: restoring(s.Notation), Fingerprint: s.Fingerprint}
}
