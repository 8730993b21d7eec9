package adapter

import (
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
	// Load follows the load. Its Warn also hears of unknown labels in Precompute.
	Load LoadOptions
	// Engine configures the indexes.
	Engine core.Options
	// Precompute lists paths, in the source's notation, whose views are built at
	// the start and never evicted.
	Precompute []string
}

// A Service answers questions about one source, by name.
type Service struct {
	cancel context.CancelFunc
	// current is nil until the load has succeeded. A request reads it once.
	current atomic.Pointer[state]

	// Each error is written before its channel is closed.
	loaded, built     chan struct{}
	loadErr, buildErr error

	// closing orders Close against the publication of a state.
	closing sync.Mutex
	closed  chan struct{}
}

// A state is everything that a request needs to see one graph.
type state struct {
	dataset  *Dataset
	engine   *core.Engine
	plans    *planCache
	loadTime time.Duration
}

// Start returns at once, and loads the source and then builds its indexes in the
// background. Questions get [ErrNotReady] until the load ends, and are answered by
// search until an index can take over. The caller must call Close.
func Start(source Source, options Options) *Service {
	ctx, cancel := context.WithCancel(context.Background())
	s := &Service{
		cancel: cancel,
		loaded: make(chan struct{}),
		built:  make(chan struct{}),
		closed: make(chan struct{}),
	}
	go s.run(ctx, source, options)
	return s
}

func (s *Service) run(ctx context.Context, source Source, options Options) {
	defer close(s.built)
	current, err := open(ctx, source, options)
	if err == nil {
		err = s.publish(current)
	}
	if err != nil {
		s.loadErr = fmt.Errorf("%w: %w", ErrLoadFailed, err)
		close(s.loaded)
		return
	}
	close(s.loaded)
	if err := current.engine.Build(ctx); err != nil {
		s.buildErr = fmt.Errorf("%w: %w", ErrBuildFailed, err)
	}
}

func open(ctx context.Context, source Source, options Options) (*state, error) {
	started := time.Now()
	dataset, err := Load(ctx, source, options.Load)
	if err != nil {
		return nil, err
	}
	engineOptions := options.Engine
	engineOptions.Precompute = append([]core.Path(nil), engineOptions.Precompute...)
	for _, text := range options.Precompute {
		path, unknownLabels, err := dataset.Path(text)
		if err != nil {
			return nil, invalid("path to precompute", err)
		}
		if options.Load.Warn != nil {
			for _, label := range unknownLabels {
				options.Load.Warn(fmt.Sprintf("unknown label %s in a path to precompute", label))
			}
		}
		engineOptions.Precompute = append(engineOptions.Precompute, path)
	}
	engine, err := core.NewEngine(dataset.graph, engineOptions)
	if err != nil {
		return nil, err
	}
	return &state{dataset: dataset, engine: engine, plans: newPlanCache(), loadTime: time.Since(started)}, nil
}

func (s *Service) publish(current *state) error {
	s.closing.Lock()
	defer s.closing.Unlock()
	if isClosed(s.closed) {
		current.engine.Close()
		return ErrClosed
	}
	s.current.Store(current)
	return nil
}

// WaitReady returns once the load has ended, with its error if it failed.
func (s *Service) WaitReady(ctx context.Context) error {
	if err := s.wait(ctx, s.loaded); err != nil {
		return err
	}
	return s.loadErr
}

// WaitIndexed returns once the load and the first index build have ended, with
// the error of either.
func (s *Service) WaitIndexed(ctx context.Context) error {
	if err := s.wait(ctx, s.built); err != nil {
		return err
	}
	if s.loadErr != nil {
		return s.loadErr
	}
	return s.buildErr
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

// Close stops all background work. It cancels a running load but does not wait for
// it, because a source may be blocked in a read that nothing can interrupt.
func (s *Service) Close() {
	s.closing.Lock()
	defer s.closing.Unlock()
	if isClosed(s.closed) {
		return
	}
	close(s.closed)
	s.cancel()
	if current := s.current.Load(); current != nil {
		<-s.built
		current.engine.Close()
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
