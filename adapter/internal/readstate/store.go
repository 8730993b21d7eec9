package readstate

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"github.com/lcr-adapter/lcr-adapter/adapter/internal/dataset"
	"github.com/lcr-adapter/lcr-adapter/core"
)

// The errors of a store that cannot give the wanted state. Package adapter documents them.
var (
	ErrNotReady    = errors.New("not ready: the graph is still loading")
	ErrLoadFailed  = errors.New("load failed")
	ErrBuildFailed = errors.New("index build failed")
	ErrClosed      = errors.New("the service is closed")
	ErrBehind      = errors.New("the sidecar is behind its source")
	ErrForeign     = errors.New("the version is from another source")
)

// A Store holds the current state. It is safe for many goroutines.
type Store struct {
	// Warn reports something that the user should know.
	Warn func(message string)
	// Context ends with Close.
	Context context.Context
	cancel  context.CancelFunc

	// current is nil until the first load has succeeded.
	current atomic.Pointer[State]
	// loadErr is written before loaded is closed.
	loaded  chan struct{}
	loadErr error
	// publishing admits one new state at a time, and orders Close against them.
	publishing sync.Mutex

	// history is nil unless local versions were recovered from a state directory.
	history atomic.Pointer[dataset.History]

	health    atomic.Pointer[Health]
	reporting sync.Mutex
}

// NewStore returns a store that is not ready. Warn may be nil.
func NewStore(warn func(message string)) *Store {
	if warn == nil {
		warn = func(string) {}
	}
	s := &Store{Warn: warn, loaded: make(chan struct{})}
	s.Context, s.cancel = context.WithCancel(context.Background())
	s.health.Store(&Health{superseded: make(chan struct{})})
	return s
}

// Install publishes the first state of a generation, and stops the generation before it.
func (s *Store) Install(g *Generation, names dataset.Names, version dataset.Version) error {
	s.publishing.Lock()
	if s.Closed() {
		s.publishing.Unlock()
		return ErrClosed
	}
	before := s.current.Load()
	switch {
	case before == nil:
		g.Number = 1
	case g.Number == 0:
		g.Number = before.Number + 1
	}
	s.Report(func(h *Health) { h.UpToDate, h.Confirmed, h.Problems[SyncError] = g.LoadStarted, time.Time{}, "" })
	s.publish(g, names, version)
	s.publishing.Unlock()

	if before == nil {
		close(s.loaded)
	} else {
		before.Stop()
	}
	return nil
}

// Advance changes a generation's graph, and publishes the result if the generation is installed.
// No rebuild is published in between, with names that lack the change.
func (s *Store) Advance(g *Generation, changes core.Changes, names dataset.Names, version dataset.Version) error {
	s.publishing.Lock()
	defer s.publishing.Unlock()
	err := g.Live.Apply(changes)
	if err == nil && s.Installed(g) {
		s.publish(g, names, version)
	}
	return err
}

// republish puts a generation's new indexes in use, if it is installed.
func (s *Store) republish(g *Generation) bool {
	s.publishing.Lock()
	defer s.publishing.Unlock()
	if !s.Installed(g) {
		return false
	}
	before := s.current.Load()
	s.publish(g, *before.Data.Names(), before.Version)
	return true
}

// publish needs publishing. It reads the engine under that lock, so that no rebuild is missed.
func (s *Store) publish(g *Generation, names dataset.Names, version dataset.Version) {
	engine := g.Live.Engine()
	before := s.current.Swap(&State{
		Generation: g, Data: dataset.New(engine.Graph(), names), Engine: engine,
		Version: version, Token: version.Token(), superseded: make(chan struct{}),
	})
	if before != nil {
		close(before.superseded)
	}
}

// Installed reports whether the current state is one of the generation's.
func (s *Store) Installed(g *Generation) bool {
	current := s.current.Load()
	return current != nil && current.Generation == g
}

// Loaded reports whether the first load has ended.
func (s *Store) Loaded() bool { return isClosed(s.loaded) }

// Fail ends the first load without a state.
func (s *Store) Fail(cause error) {
	s.loadErr = fmt.Errorf("%w: %w", ErrLoadFailed, cause)
	close(s.loaded)
}

// Close refuses further requests and generations, and returns the last state, if there is one.
func (s *Store) Close() *State {
	s.publishing.Lock()
	defer s.publishing.Unlock()
	s.cancel()
	return s.current.Load()
}

// Closed reports whether Close has been called.
func (s *Store) Closed() bool { return s.Context.Err() != nil }

// Peek returns the current state without a reference, so its graph and names must not be read.
// A state whose snapshot has been lost comes with an error.
func (s *Store) Peek() (*State, error) {
	switch {
	case s.Closed():
		return nil, ErrClosed
	case !s.Loaded():
		return nil, ErrNotReady
	}
	current := s.current.Load()
	if current == nil {
		return nil, s.loadErr
	}
	return current, current.Lost()
}

// Acquire returns the state that pick chooses, with a reference to its File for the caller to release.
func Acquire(pick func() (*State, error)) (*State, error) {
	for {
		// A file is unmapped only after its state has been replaced or its store closed, so pick then gives another result.
		state, err := pick()
		if err != nil || state.File.Acquire() {
			return state, err
		}
	}
}

// WaitReady returns once the first load has ended, with its error.
func (s *Store) WaitReady(ctx context.Context) error {
	if err := s.wait(ctx, s.loaded); err != nil {
		return err
	}
	return s.loadErr
}

// WaitIndexed returns once a load and its first index build have ended, with the error of either.
func (s *Store) WaitIndexed(ctx context.Context) error {
	if err := s.WaitReady(ctx); err != nil {
		return err
	}
	for {
		g := s.current.Load().Generation
		if err := s.wait(ctx, g.built); err != nil {
			return err
		}
		// A new load cancels the build of the last one.
		if s.Installed(g) {
			return *g.buildErr.Load()
		}
	}
}

func (s *Store) wait(ctx context.Context, done <-chan struct{}) error {
	select {
	case <-done:
	case <-s.Context.Done():
	case <-ctx.Done():
		return ctx.Err()
	}
	if s.Closed() {
		return ErrClosed
	}
	return nil
}

func isClosed(channel <-chan struct{}) bool {
	select {
	case <-channel:
		return true
	default:
		return false
	}
}
