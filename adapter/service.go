package adapter

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/lcr-adapter/lcr-adapter/adapter/internal/admission"
	"github.com/lcr-adapter/lcr-adapter/adapter/internal/dataset"
	"github.com/lcr-adapter/lcr-adapter/adapter/internal/readstate"
	"github.com/lcr-adapter/lcr-adapter/adapter/internal/statedir"
	"github.com/lcr-adapter/lcr-adapter/adapter/internal/writer"
	"github.com/lcr-adapter/lcr-adapter/core"
)

// Options configures a [Service]. The zero value picks indexes automatically.
type Options struct {
	// Load follows the load. Its Warn also gets the unknown labels in Precompute,
	// and the warnings of Engine if that has no Warn of its own.
	Load LoadOptions
	// Engine configures the indexes.
	Engine core.Options
	// Precompute lists paths, in the source's notation, whose views are built at
	// the start and never evicted. They follow their labels by name as the graph changes.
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
	source  Source
	follows bool
	gate    admission.Gate
	store   *readstate.Store
	writer  *writer.Writer
	// loadStage follows each load, and buildStage the first index build after it.
	loadStage, buildStage stageTracker
}

// Start returns at once, and loads the source and then builds its indexes in the
// background. Questions get [ErrNotReady] until the load ends, and are answered by
// search until an index can take over. A source that is a [Follower] goes on to
// keep the graph up to date. The caller must call Close.
func Start(source Source, options Options) *Service {
	if options.State != nil && options.State.ReadOnly {
		source, options.Writable = nil, false
	}
	follower, follows := source.(Follower)
	s := &Service{
		options: options, source: source, follows: follows, store: readstate.NewStore(options.Load.Warn),
		gate: admission.Gate{Batch: options.Limits.Batch, Concurrent: options.Limits.Concurrent, Time: options.Limits.Time},
	}
	s.options.Load = s.loadStage.followLoad(options.Load)
	s.writer = writer.New(s.store, writer.Config{
		Follows: follows, Writable: options.Writable && !follows, NewEngine: s.newEngine, Resolver: precomputeResolver, State: options.State.config(),
	})
	go s.writer.Run(func(ctx context.Context) error {
		if follows {
			return follower.Follow(ctx, &Feed{s})
		}
		return s.writer.Serve(ctx, loading(source, s.options.Load))
	})
	return s
}

func (s *Service) newEngine(data *dataset.Data) (*core.Engine, error) {
	options := s.options.Engine
	if options.Warn == nil {
		options.Warn = s.options.Load.Warn
	}
	s.buildStage.set(stage{})
	options.Progress = s.buildStage.following(options.Progress)
	options.PrecomputeNamed, options.Resolve = nil, precomputeResolver(data)
	for _, text := range s.options.Precompute {
		name, unknownLabels, err := precomputeName(data, text)
		if errors.Is(err, ErrNotLoaded) {
			s.store.Warn("a path to precompute cannot be asked: " + err.Error())
			err = nil
		}
		if err != nil {
			return nil, dataset.Invalid("path to precompute", err)
		}
		for _, label := range unknownLabels {
			s.store.Warn(fmt.Sprintf("unknown label %s in a path to precompute", label))
		}
		options.PrecomputeNamed = append(options.PrecomputeNamed, name)
	}
	engine, err := core.NewEngine(data.Graph(), options)
	if err != nil {
		return nil, dataset.Invalid("index options", err)
	}
	return engine, nil
}

// WaitReady returns once the load has ended, with its error if it failed.
func (s *Service) WaitReady(ctx context.Context) error { return s.store.WaitReady(ctx) }

// WaitIndexed returns once a load and its first index build have ended, with the
// error of either.
func (s *Service) WaitIndexed(ctx context.Context) error { return s.store.WaitIndexed(ctx) }

// Ready returns why the service should not be given questions now, or nil. That is
// before its load, after Close, and while it lags by more than [Options.MaxLag].
func (s *Service) Ready() error {
	if _, err := s.store.Peek(); err != nil {
		return err
	}
	health := s.store.Health()
	lag, problem := time.Since(health.UpToDate), health.Problems[readstate.SyncError]
	following := problem != "" || !health.Confirmed.IsZero()
	if !following || s.options.MaxLag == 0 || lag <= s.options.MaxLag {
		return nil
	}
	err := fmt.Errorf("%w: it was last up to date %v ago", ErrBehind, lag.Round(time.Second))
	if problem != "" {
		err = fmt.Errorf("%w: %s", err, problem)
	}
	return err
}

// Close stops all background work, and releases the state directory. It cancels a
// first load but does not wait for it, because a source may be blocked in a read that
// nothing can interrupt.
func (s *Service) Close() { s.writer.Close() }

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
	// ReadOnly serves the graph that the directory holds, whatever its source, and changes nothing there.
	// The service reads no source, takes no changes, and lets go of the directory once it is ready.
	ReadOnly bool

	// files stands in for the disk in tests.
	files statedir.FS
}

func (s *State) config() *writer.StateConfig {
	if s == nil {
		return nil
	}
	return &writer.StateConfig{Dir: s.Dir, Files: s.files, Notation: restoring(s.Notation), Fingerprint: s.Fingerprint, ReadOnly: s.ReadOnly}
}
