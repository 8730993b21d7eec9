package adapter

import (
	"context"
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"github.com/lcr-adapter/lcr-adapter/core"
)

// A generation is one load of the source, with all the changes after it.
type generation struct {
	live     *core.Live
	number   int64
	loadTime time.Duration
	// only lists the labels that were loaded. It is nil if all were.
	only []string
	// ownVersions says that the versions are the service's, and mean nothing to the source.
	ownVersions bool
	// resumed says that the load was that of a checkpoint.
	resumed bool
	// outlived is an epoch that is known to have ended before this generation's.
	outlived atomic.Pointer[string]

	stopBuild context.CancelFunc
	// buildErr is that of the last build, and is first stored before built is closed.
	built    chan struct{}
	buildErr atomic.Pointer[error]
}

// A state is everything that a request needs to see one graph.
type state struct {
	*generation
	dataset *Dataset
	engine  *core.Engine
	version Version
	token   string
	plans   func() *planCache
	// superseded is closed when a later state is published.
	superseded chan struct{}
}

func newState(g *generation, dataset *Dataset, engine *core.Engine, version Version) *state {
	return &state{
		generation: g, dataset: dataset, engine: engine, version: version, token: version.Token(),
		plans: sync.OnceValue(newPlanCache), superseded: make(chan struct{}),
	}
}

func newEngine(dataset *Dataset, options Options) (*core.Engine, error) {
	engineOptions := options.Engine
	if engineOptions.Warn == nil {
		engineOptions.Warn = options.Load.Warn
	}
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
		return nil, invalid("index options", err)
	}
	return engine, nil
}

// start begins the generation's background work. With saveBuild, the end of the first
// build calls for a checkpoint, as every rebuild does.
func (g *generation) start(s *Service, engine *core.Engine, saveBuild bool) {
	ctx, cancel := context.WithCancel(context.Background())
	g.stopBuild, g.built = cancel, make(chan struct{})
	g.live = core.NewLive(engine, func(err error) { s.rebuilt(g, err) })
	go func() {
		g.recordBuild(engine.Build(ctx))
		close(g.built)
		if saveBuild && ctx.Err() == nil {
			s.wantCheckpoint()
		}
	}()
}

// rebuilt puts a generation's new indexes in use.
func (s *Service) rebuilt(g *generation, err error) {
	g.recordBuild(err)
	s.publishing.Lock()
	defer s.publishing.Unlock()
	if before := s.current.Load(); before != nil && before.generation == g {
		dataset, engine := *before.dataset, g.live.Engine()
		dataset.graph = engine.Graph()
		s.publish(newState(g, &dataset, engine, before.version))
		s.wantCheckpoint()
	}
}

// publish needs s.publishing.
func (s *Service) publish(next *state) {
	if before := s.current.Swap(next); before != nil {
		close(before.superseded)
	}
}

func (g *generation) recordBuild(err error) {
	if err != nil {
		err = fmt.Errorf("%w: %w", ErrBuildFailed, err)
	}
	g.buildErr.Store(&err)
}

// end stops the generation's background work. Requests that hold one of its states go on.
func (g *generation) end() {
	g.stopBuild()
	<-g.built
	g.live.Close()
}
