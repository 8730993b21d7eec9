package adapter

import (
	"context"
	"runtime/debug"

	"github.com/lcr-adapter/lcr-adapter/adapter/internal/admission"
	"github.com/lcr-adapter/lcr-adapter/adapter/internal/readstate"
	"github.com/lcr-adapter/lcr-adapter/core"
)

// A Moment is one version of the graph, over ids, for the length of one request. It
// is for one goroutine at a time.
type Moment struct {
	state   *readstate.State
	ctx     context.Context
	readers []*core.Reader
}

// Dataset returns the graph with its names.
func (m *Moment) Dataset() *Dataset {
	m.state.File.Pin() // The caller may keep the result.
	return (*Dataset)(m.state.Data)
}

// Engine returns what prepares paths for the moment's readers.
func (m *Moment) Engine() *core.Engine {
	m.state.File.Pin()
	return m.state.Engine
}

// Prepare is [core.Engine.Prepare] with a cache that lasts as long as this version of the graph.
// It calls path only if the key is new, so a key must always stand for the same path.
func (m *Moment) Prepare(key string, path func() core.Path) (*core.Query, error) {
	return m.state.Plans.Query(key, path, m.state.Engine)
}

// Name is [Dataset.Name] without a copy. The result is valid only until the request ends.
func (m *Moment) Name(v core.Vertex) string { return m.state.Data.Names().Nodes.Name(v) }

// Names puts the Name of each vertex into a list of the same length, faster than a call for each.
func (m *Moment) Names(into []string, vertices []core.Vertex) {
	m.state.Data.Names().Nodes.NameAll(into, vertices)
}

// LabelName is [Dataset.LabelName] without a copy. The result is valid only until the request ends.
func (m *Moment) LabelName(label core.Label) string { return m.state.Data.Names().Labels.Name(label) }

// Version returns the graph's version token.
func (m *Moment) Version() string { return m.state.Token }

// Reader returns one more reader, which is closed for the caller when the request ends.
func (m *Moment) Reader() *core.Reader {
	reader := m.state.Engine.Reader(m.ctx)
	m.readers = append(m.readers, reader)
	return reader
}

// run calls read, and survives the fault or panic of reading a snapshot that is lost.
func (m *Moment) run(read func(context.Context, *Moment) error) error {
	if m.state.File == nil {
		return read(m.ctx, m)
	}
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	returned := false
	defer func() {
		if !returned && m.state.Lost() != nil {
			_ = recover()
		}
	}()
	err := read(m.ctx, m)
	returned = true
	return err
}

// close closes the readers, and returns the slowest tier that answered.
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
	return admission.NoTier
}

// Read runs a request of the caller's own making, such as a SPARQL query, on one
// version of the graph and under the service's limits. Kind names it for
// [Service.Observe], and atLeast is as in a [Query].
func (s *Service) Read(ctx context.Context, kind, atLeast string, read func(context.Context, *Moment) error) (Receipt, error) {
	return s.read(ctx, kind, func(ctx context.Context) (*readstate.State, error) { return s.store.AtLeast(ctx, atLeast, nil) }, read)
}

// read runs a request on the state that pick chooses.
func (s *Service) read(
	ctx context.Context, kind string, pick func(context.Context) (*readstate.State, error), read func(context.Context, *Moment) error,
) (receipt Receipt, err error) {
	err = s.gate.Run(ctx, kind, func(ctx context.Context) (string, error) {
		if err := ctx.Err(); err != nil {
			return admission.NoTier, err
		}
		state, err := readstate.Acquire(func() (*readstate.State, error) { return pick(ctx) })
		if err != nil {
			return admission.NoTier, err
		}
		defer state.File.Release()
		moment := &Moment{state: state, ctx: ctx}
		err = moment.run(read)
		if lost := state.Lost(); lost != nil {
			return admission.NoTier, lost
		}
		// This is not deferred: a panic may leave a reader's marks half cleared, and it must not be used again.
		tier := moment.close()
		if err == nil {
			receipt = Receipt{Version: state.Token, Tier: tier}
		}
		return tier, err
	})
	return receipt, err
}
