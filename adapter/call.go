package adapter

import (
	"context"
	"time"

	"github.com/lcr-adapter/lcr-adapter/core"
)

// A Moment is one version of the graph, over ids, for the length of one request. It
// is for one goroutine at a time.
type Moment struct {
	state   *state
	ctx     context.Context
	readers []*core.Reader
}

// Dataset returns the graph with its names.
func (m *Moment) Dataset() *Dataset { return m.state.dataset }

// Engine returns what prepares paths for the moment's readers.
func (m *Moment) Engine() *core.Engine { return m.state.engine }

// Version returns the graph's version token.
func (m *Moment) Version() string { return m.state.token }

// Reader returns one more reader, which is closed for the caller when the request ends.
func (m *Moment) Reader() *core.Reader {
	reader := m.state.engine.Reader(m.ctx)
	m.readers = append(m.readers, reader)
	return reader
}

const noTier = "none"

// close returns the slowest tier that answered.
func (m *Moment) close() (tier string) {
	var all core.Tiers
	for _, reader := range m.readers {
		own := reader.Answered()
		all = core.Tiers{View: all.View + own.View, Landmarks: all.Landmarks + own.Landmarks, Search: all.Search + own.Search}
		reader.Close()
	}
	switch {
	case all.Search > 0:
		return "search"
	case all.Landmarks > 0:
		return "landmarks"
	case all.View > 0:
		return "view"
	}
	return noTier
}

// Read runs a request of the caller's own making, such as a SPARQL query, on one
// version of the graph and under the service's limits. Question names its kind for
// [Service.Observe], and atLeast is as in a [Query].
func (s *Service) Read(ctx context.Context, question, atLeast string, read func(context.Context, *Moment) error) (Receipt, error) {
	return s.call(ctx, question, func(ctx context.Context) (*state, error) { return s.atLeast(ctx, atLeast, nil) }, read)
}

func (s *Service) call(
	ctx context.Context, question string, pick func(context.Context) (*state, error), read func(context.Context, *Moment) error,
) (Receipt, error) {
	ctx, done, err := s.Admit(ctx)
	if err != nil {
		return Receipt{}, err
	}
	defer done()
	started := time.Now()
	moment := &Moment{ctx: ctx}
	if err = ctx.Err(); err == nil {
		moment.state, err = pick(ctx)
	}
	if err == nil {
		err = read(ctx, moment)
	}
	// This is not deferred: a panic may leave a reader's marks half cleared, and it must not be used again.
	tier := moment.close()
	s.observe(Call{Question: question, Tier: tier, Took: time.Since(started), Err: err})
	if err != nil {
		return Receipt{}, s.options.Limits.explainDeadline(ctx, err)
	}
	return Receipt{Version: moment.state.token, Tier: tier}, nil
}

// A Call is a request that has ended.
type Call struct {
	// Question is its kind, such as "reachable" or "change".
	Question string
	// Tier is as in a [Receipt].
	Tier string
	Took time.Duration
	Err  error
}

// Observe has hear called after each request, on that request's goroutine, in place
// of any earlier function.
func (s *Service) Observe(hear func(Call)) { s.observer.Store(&hear) }

func (s *Service) observe(call Call) {
	if hear := s.observer.Load(); hear != nil {
		(*hear)(call)
	}
}
