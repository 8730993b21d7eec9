// Package readstate holds what readers see: the current version of the graph, and how well
// it keeps up with its source. The writer publishes to a [Store]. A request takes one [State]
// from it without a lock, reads only that, and releases it.
package readstate

import (
	"context"
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"github.com/lcr-adapter/lcr-adapter/adapter/internal/dataset"
	"github.com/lcr-adapter/lcr-adapter/adapter/internal/mapped"
	"github.com/lcr-adapter/lcr-adapter/adapter/internal/question"
	"github.com/lcr-adapter/lcr-adapter/core"
)

// A State is one version of the graph, with everything that a request needs. It never changes.
type State struct {
	*Generation
	Data    *dataset.Data
	Engine  *core.Engine
	Version dataset.Version
	Token   string
	Plans   question.Cache
	// superseded is closed when a later state is published.
	superseded chan struct{}
}

// A Generation is one load of the source, with the changes after it up to the next compaction. Its exported
// fields do not change once one of its states is published.
type Generation struct {
	Live *core.Live
	// Rebuilt is what Live calls after each rebuild.
	Rebuilt func(error)
	// File, unless nil, is the mapped snapshot that the generation's states lie in.
	File *mapped.File
	// Number counts the loads so far.
	Number      int64
	LoadStarted time.Time
	LoadTime    time.Duration
	// LocalVersions says that the versions are the service's own, and mean nothing to the source.
	LocalVersions bool
	// Resumed says that the load was that of a checkpoint.
	Resumed bool
	// Stop ends the background work and waits for that. Requests that hold a state go on.
	Stop func()

	// earlierEpoch is an epoch that is known to have ended before this generation's.
	earlierEpoch atomic.Pointer[string]
	// built is closed when the first build has ended, and buildErr is the error of the latest.
	built    chan struct{}
	buildErr atomic.Pointer[error]
}

// Start begins to build a generation's indexes, and rebuilds them as the graph changes. It calls
// indexed when new ones are in use. The caller must hold a reference to File, and must call Stop.
func (s *Store) Start(g *Generation, engine *core.Engine, indexed func(first bool)) {
	s.start(g, engine, engine.Build, indexed)
}

// Continue starts a generation that is the same load as an earlier one, with other ids.
// Its engine has been built, with the given error. Otherwise it is as Start.
func (s *Store) Continue(earlier *Generation, engine *core.Engine, buildErr error, indexed func(first bool)) *Generation {
	g := &Generation{
		Number: earlier.Number, LoadStarted: earlier.LoadStarted, LoadTime: earlier.LoadTime,
		LocalVersions: earlier.LocalVersions, Resumed: earlier.Resumed,
	}
	s.start(g, engine, func(context.Context) error { return buildErr }, indexed)
	<-g.built
	return g
}

func (s *Store) start(g *Generation, engine *core.Engine, build func(context.Context) error, indexed func(first bool)) {
	ctx, cancel := context.WithCancel(context.Background())
	g.File.Acquire() // For the background work, and for readers to take theirs from.
	g.File.Notify(s.Warn)
	g.built = make(chan struct{})
	g.Rebuilt = func(err error) {
		g.recordBuild(err)
		if s.republish(g) {
			indexed(false)
		}
	}
	g.Live = core.NewLive(engine, g.Rebuilt)
	g.Stop = sync.OnceFunc(func() {
		cancel()
		<-g.built
		g.Live.Close()
		g.File.Notify(nil)
		g.File.Release()
	})
	go func() {
		g.recordBuild(build(ctx))
		close(g.built)
		if ctx.Err() == nil {
			indexed(true)
		}
	}()
}

func (g *Generation) recordBuild(err error) {
	if err != nil {
		err = fmt.Errorf("%w: %w", ErrBuildFailed, err)
	}
	g.buildErr.Store(&err)
}

// Built reports whether the first build has ended, and if so the error of the latest.
func (g *Generation) Built() (bool, error) {
	if !isClosed(g.built) {
		return false, nil
	}
	return true, *g.buildErr.Load()
}
