package readstate

import "time"

// A Problem is a kind of lasting failure that the status shows.
type Problem int

// The problems, named as in the status.
const (
	SyncError Problem = iota
	ReloadError
	SourceChanged
	StateError
	problemKinds
)

// Health is how well the graph keeps up with its source and its state directory.
// One that is published never changes.
type Health struct {
	// UpToDate is when the graph was last known to be as new as its source.
	UpToDate time.Time
	// Confirmed is zero unless a follower confirms. The graph has every change that the source had then.
	Confirmed time.Time
	// Problems has the text of each, or "".
	Problems   [problemKinds]string
	superseded chan struct{}
}

// Health returns the latest report.
func (s *Store) Health() *Health { return s.health.Load() }

// Report publishes a changed copy of the health.
func (s *Store) Report(change func(*Health)) {
	s.reporting.Lock()
	defer s.reporting.Unlock()
	before := s.health.Load()
	next := *before
	next.superseded = make(chan struct{})
	change(&next)
	s.health.Store(&next)
	close(before.superseded)
}

// SetProblem shows a cause in the status, or clears it if that is nil. A new cause is also a warning.
func (s *Store) SetProblem(kind Problem, cause error) {
	text := ""
	if cause != nil {
		text = cause.Error()
	}
	if s.Health().Problems[kind] == text {
		return
	}
	s.Report(func(h *Health) { h.Problems[kind] = text })
	if cause != nil {
		s.Warn(text)
	}
}
