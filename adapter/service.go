package adapter

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"github.com/lcr-adapter/lcr-adapter/core"
)

// The errors of a [Service] wrap one of these, or a context's error, whenever the
// cause is one that a caller can act on.
var (
	// ErrNotReady means that the first load has not ended. Asking again later helps.
	ErrNotReady = errors.New("not ready: the graph is still loading")
	// ErrLoadFailed means that there is no graph to answer from.
	ErrLoadFailed = errors.New("load failed")
	// ErrBuildFailed means that an index could not be built. Questions are still answered.
	ErrBuildFailed = errors.New("index build failed")
	// ErrInvalid means that a path, a node or a bound is malformed.
	ErrInvalid = errors.New("invalid")
	// ErrClosed means that the service has been closed.
	ErrClosed = errors.New("the service is closed")
)

// Options configures a [Service]. The zero value picks indexes automatically.
type Options struct {
	// Load follows the load. Its Warn also hears of unknown labels in Precompute,
	// and stands in for that of Engine.
	Load LoadOptions
	// Engine configures the indexes.
	Engine core.Options
	// Precompute lists paths, in the source's notation, whose views are built at
	// the start and never evicted.
	Precompute []string

	// State, unless nil, keeps the graph across restarts.
	State *State
	// Writable allows [Service.Change], unless the source is a [Follower].
	Writable bool
	Limits   Limits
	// MaxLag, unless zero, is how long a [Follower] may be out of touch before [Service.Ready] says so.
	MaxLag time.Duration
}

// A Service answers questions about one source, by name.
type Service struct {
	options Options
	// life ends with Close.
	life   context.Context
	cancel context.CancelFunc
	// keeper is nil if the source is a Follower.
	keeper *keeper

	// current is nil until the load has succeeded. A request reads it once.
	current atomic.Pointer[state]

	health    atomic.Pointer[health]
	reporting sync.Mutex

	running  atomic.Int64
	observer atomic.Pointer[func(Call)]

	checkpointDue         chan struct{}
	checkpoints, logBytes atomic.Int64

	// loadErr is written before loaded is closed.
	loaded  chan struct{}
	loadErr error

	// publishing admits one new state at a time, and orders Close against them.
	publishing sync.Mutex
	closed     chan struct{}
	// ended is closed once the source and the state directory are let go.
	ended chan struct{}
}

// Start returns at once, and loads the source and then builds its indexes in the
// background. Questions get [ErrNotReady] until the load ends, and are answered by
// search until an index can take over. A source that is a [Follower] goes on to
// keep the graph up to date. The caller must call Close.
func Start(source Source, options Options) *Service {
	ctx, cancel := context.WithCancel(context.Background())
	s := &Service{
		options: options, life: ctx, cancel: cancel, checkpointDue: make(chan struct{}, 1),
		loaded: make(chan struct{}), closed: make(chan struct{}), ended: make(chan struct{}),
	}
	s.health.Store(&health{superseded: make(chan struct{})})
	if _, follows := source.(Follower); !follows {
		s.keeper = newKeeper(s, source)
	}
	go func() {
		defer close(s.ended)
		switch err := s.run(source); {
		case !isClosed(s.loaded):
			s.loadErr = fmt.Errorf("%w: %w", ErrLoadFailed, cmp.Or(err, errors.New("the source gave no graph")))
			close(s.loaded)
		case err != nil && ctx.Err() == nil:
			s.complain(syncError, err)
		}
	}()
	return s
}

func (s *Service) run(source Source) (err error) {
	follower, follows := source.(Follower)
	var opened *store
	if s.options.State != nil {
		if opened, err = s.openStore(follows); err != nil {
			return err
		}
		defer func() {
			// A follower may have nothing more to do, but the directory stays this service's.
			if isClosed(s.loaded) && err == nil {
				<-s.life.Done()
			}
			if err := opened.Close(); err != nil {
				s.warn(opened.explain(err).Error())
			}
		}()
	}
	if follows {
		return s.follow(s.life, follower, opened)
	}
	return s.keeper.serve(s.life, opened)
}

// WaitReady returns once the load has ended, with its error if it failed.
func (s *Service) WaitReady(ctx context.Context) error {
	if err := s.wait(ctx, s.loaded); err != nil {
		return err
	}
	return s.loadErr
}

// WaitIndexed returns once a load and its first index build have ended, with the
// error of either.
func (s *Service) WaitIndexed(ctx context.Context) error {
	if err := s.WaitReady(ctx); err != nil {
		return err
	}
	for {
		g := s.current.Load().generation
		if err := s.wait(ctx, g.built); err != nil {
			return err
		}
		// A new load cuts the build of the last one short.
		if s.current.Load().generation == g {
			return *g.buildErr.Load()
		}
	}
}

func (s *Service) wait(ctx context.Context, done <-chan struct{}) error {
	select {
	case <-done:
	case <-s.closed:
	case <-ctx.Done():
		return ctx.Err()
	}
	if isClosed(s.closed) {
		return ErrClosed
	}
	return nil
}

// Close stops all background work, and lets go of the state directory. It cancels a
// first load but does not wait for it, because a source may be blocked in a read that
// nothing can interrupt.
func (s *Service) Close() {
	s.publishing.Lock()
	if !isClosed(s.closed) {
		close(s.closed)
	}
	s.publishing.Unlock()
	s.cancel()
	if current := s.current.Load(); current != nil {
		current.end()
		if s.options.State != nil {
			<-s.ended
		}
	}
}

// state returns what a request is answered from, or why there is nothing.
func (s *Service) state() (*state, error) {
	if isClosed(s.closed) {
		return nil, ErrClosed
	}
	if !isClosed(s.loaded) {
		return nil, ErrNotReady
	}
	return s.current.Load(), s.loadErr
}

func isClosed(channel <-chan struct{}) bool {
	select {
	case <-channel:
		return true
	default:
		return false
	}
}

func invalid(what string, cause error) error {
	return fmt.Errorf("%w %s: %w", ErrInvalid, what, cause)
}
