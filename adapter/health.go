package adapter

import (
	"fmt"
	"time"
)

// health is how well a service keeps up with its source and its state directory.
// One that is published never changes.
type health struct {
	// current is when the graph was last known to be up to date.
	current time.Time
	// settled is zero unless a follower confirms. The graph has all that the source had then.
	settled time.Time
	problem string

	reloadError, sourceChanged, stateError string

	superseded chan struct{}
}

func (s *Service) report(change func(*health)) {
	s.reporting.Lock()
	defer s.reporting.Unlock()
	before := s.health.Load()
	next := *before
	next.superseded = make(chan struct{})
	change(&next)
	s.health.Store(&next)
	close(before.superseded)
}

// complain keeps a cause in the status until it is called without one. A new cause is also a warning.
func (s *Service) complain(field func(*health) *string, cause error) {
	text := ""
	if cause != nil {
		text = cause.Error()
	}
	if *field(s.health.Load()) == text {
		return
	}
	s.report(func(h *health) { *field(h) = text })
	if cause != nil {
		s.warn(text)
	}
}

func syncError(h *health) *string     { return &h.problem }
func reloadError(h *health) *string   { return &h.reloadError }
func sourceChanged(h *health) *string { return &h.sourceChanged }
func stateError(h *health) *string    { return &h.stateError }

func (s *Service) warn(message string) {
	if s.options.Load.Warn != nil {
		s.options.Load.Warn(message)
	}
}

// Ready returns why the service should not be given questions now, or nil. That is
// before its load, after Close, and while it lags by more than [Options.MaxLag].
func (s *Service) Ready() error {
	if _, err := s.state(); err != nil {
		return err
	}
	h := s.health.Load()
	lag, follows := time.Since(h.current), h.problem != "" || !h.settled.IsZero()
	if !follows || s.options.MaxLag == 0 || lag <= s.options.MaxLag {
		return nil
	}
	err := fmt.Errorf("%w: it was last up to date %v ago", ErrBehind, lag.Round(time.Second))
	if h.problem != "" {
		err = fmt.Errorf("%w: %s", err, h.problem)
	}
	return err
}
