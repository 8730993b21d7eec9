package adapter

import (
	"context"
	"fmt"
	"time"

	"github.com/lcr-adapter/lcr-adapter/adapter/internal/dataset"
	"github.com/lcr-adapter/lcr-adapter/adapter/internal/question"
	"github.com/lcr-adapter/lcr-adapter/adapter/internal/readstate"
)

// Numbered asks about one walk on one version of the graph, for a host that knows
// its nodes by the numbers given to [Loader.Number]. Its methods mirror those of
// [Service], and are for one goroutine at a time.
type Numbered struct {
	service *Service
	state   *readstate.State
	plan    *question.Plan[uint64]
}

// ByNumber answers exactly as the source would at the given version or a later
// one, or fails. It waits for that version no longer than patience.
func (s *Service) ByNumber(ctx context.Context, walk Walk, atLeast Version, patience time.Duration) (*Numbered, error) {
	if err := s.gate.CheckBatch(len(walk.Avoid), "nodes to avoid"); err != nil {
		return nil, err
	}
	state, err := readstate.Acquire(func() (*readstate.State, error) { return s.store.InEpoch(ctx, dataset.Version(atLeast), patience) })
	if err != nil {
		return nil, err
	}
	defer state.File.Release()
	plan, err := question.Prepare(ctx, walk.question(), question.ByNumber(state.Data), state.Engine)
	if err != nil {
		return nil, err
	}
	state.File.Pin() // The caller may keep the result.
	return &Numbered{s, state, plan}, nil
}

func (n *Numbered) ask(ctx context.Context, kind string, answer func(context.Context, *question.Request[uint64]) error) error {
	pick := func(context.Context) (*readstate.State, error) { return n.state, nil }
	_, err := n.service.read(ctx, kind, pick, func(ctx context.Context, m *Moment) error {
		return answer(ctx, n.plan.Request(m.Reader(), &n.service.gate))
	})
	return err
}

// Version returns the version of the graph that answers.
func (n *Numbered) Version() Version { return Version(n.state.Version) }

// Reachable says for each i whether a path leads from sources[i] to targets[i].
func (n *Numbered) Reachable(ctx context.Context, sources, targets []uint64) (answers []bool, err error) {
	if len(sources) != len(targets) {
		return nil, dataset.Invalid("pairs", fmt.Errorf("%d sources but %d targets", len(sources), len(targets)))
	}
	err = n.ask(ctx, "reachable", func(ctx context.Context, r *question.Request[uint64]) (err error) {
		answers, err = r.Reachable(ctx, len(sources), func(i int) (uint64, uint64) { return sources[i], targets[i] })
		return err
	})
	return answers, err
}

// Reach passes to yield each node that any source reaches.
func (n *Numbered) Reach(ctx context.Context, sources []uint64, yield func(nodes []uint64) error) error {
	return n.ask(ctx, "reach", func(ctx context.Context, r *question.Request[uint64]) error {
		return r.Reach(ctx, sources, &question.Output[uint64]{Yield: yield})
	})
}

// Count returns the number of nodes that Reach would give.
func (n *Numbered) Count(ctx context.Context, sources []uint64) (count int, err error) {
	err = n.ask(ctx, "count", func(ctx context.Context, r *question.Request[uint64]) (err error) {
		count, err = r.Count(ctx, sources)
		return err
	})
	return count, err
}

// Between passes to yield each pair of a source and a target that a path joins.
func (n *Numbered) Between(ctx context.Context, sources, targets []uint64, yield func(pairs [][2]uint64) error) error {
	pair := func(from, to uint64) [2]uint64 { return [2]uint64{from, to} }
	return n.ask(ctx, "between", func(ctx context.Context, r *question.Request[uint64]) error {
		return question.Between(ctx, r, sources, targets, pair, &question.Output[[2]uint64]{Yield: yield})
	})
}

// Witness passes to yield the edges of a shortest path, and reports whether there is one.
func (n *Numbered) Witness(ctx context.Context, source, target uint64, yield func(from uint64, label string, to uint64) error) (found bool, err error) {
	err = n.ask(ctx, "witness", func(ctx context.Context, r *question.Request[uint64]) (err error) {
		found, err = r.Witness(ctx, source, target, yield)
		return err
	})
	return found, err
}
