package adapter

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/lcr-adapter/lcr-adapter/adapter/internal/names"
	"github.com/lcr-adapter/lcr-adapter/core"
)

// ErrNotLoaded means that a question may use a label that the load left out.
var ErrNotLoaded = errors.New("the sidecar holds only some labels")

// A Walk is a [Query] whose nodes are numbers and whose labels need no parsing.
type Walk struct {
	Forward, Backward LabelSet
	NonEmpty          bool
	MaxHops           *int
	Avoid             []uint64
}

// Numbered asks about one walk on one version of the graph, for a host that knows
// its nodes by the numbers given to [Loader.Number]. Its methods mirror those of
// [Service], and are for one goroutine at a time.
type Numbered struct {
	request[uint64]
	service *Service
}

// ByNumber answers exactly as the source would at the given version or a later
// one, or fails. It waits for that version no longer than patience.
func (s *Service) ByNumber(ctx context.Context, walk Walk, atLeast Version, patience time.Duration) (*Numbered, error) {
	if err := s.options.Limits.checkBatch(len(walk.Avoid), "nodes to avoid"); err != nil {
		return nil, err
	}
	current, err := s.inEpoch(ctx, atLeast, patience)
	if err != nil {
		return nil, err
	}
	for _, set := range []LabelSet{walk.Forward, walk.Backward} {
		left := func(label string) bool { return !slices.Contains(current.only, label) }
		if current.only != nil && (set.Except || slices.ContainsFunc(set.Labels, left)) {
			return nil, fmt.Errorf("%w: %q", ErrNotLoaded, current.only)
		}
	}
	numbers := &current.dataset.numbers
	find := func(number uint64, _ *Warnings) (node[uint64], error) {
		vertex, known := numbers.ID(number)
		return node[uint64]{number, vertex, known}, nil
	}
	findAll := func(wanted []uint64, vertices []core.Vertex) {
		for i, number := range wanted {
			vertices[i] = names.Missing
			if vertex, known := numbers.ID(number); known {
				vertices[i] = vertex
			}
		}
	}
	path, _ := current.dataset.resolve(Path{Forward: walk.Forward, Backward: walk.Backward, NonEmpty: walk.NonEmpty})
	plan, err := newPlan(current.engine, path, walk.MaxHops, walk.Avoid, find)
	if err != nil {
		return nil, err
	}
	return &Numbered{request[uint64]{state: current, limits: &s.options.Limits, plan: plan, find: find, findAll: findAll, name: numbers.Number}, s}, nil
}

// inEpoch takes no later epoch, in which a number may stand for another node.
func (s *Service) inEpoch(ctx context.Context, atLeast Version, patience time.Duration) (*state, error) {
	current, err := s.state()
	switch {
	case err != nil:
	case current.ownVersions:
		return nil, fmt.Errorf("%w: the sidecar does not follow this database, as its source has no journal", ErrForeign)
	case current.version == atLeast:
		return current, nil
	}
	patient, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	current, err = s.await(patient, atLeast, func(*state, *health) bool { return false })
	if err != nil && ctx.Err() != nil {
		return nil, ctx.Err()
	}
	return current, err
}

func (n *Numbered) ask(ctx context.Context, question string, answer func(context.Context) error) error {
	_, err := n.service.call(ctx, question, func(context.Context) (*state, error) { return n.state, nil }, func(ctx context.Context, m *Moment) error {
		n.reader = m.Reader()
		return answer(ctx)
	})
	return err
}

// Version returns the version of the graph that answers.
func (n *Numbered) Version() Version { return n.version }

// Reachable says for each i whether a path leads from sources[i] to targets[i].
func (n *Numbered) Reachable(ctx context.Context, sources, targets []uint64) (answers []bool, err error) {
	if len(sources) != len(targets) {
		return nil, invalid("pairs", fmt.Errorf("%d sources but %d targets", len(sources), len(targets)))
	}
	err = n.ask(ctx, "reachable", func(ctx context.Context) (err error) {
		answers, err = n.reachable(ctx, len(sources), func(i int) (uint64, uint64) { return sources[i], targets[i] })
		return err
	})
	return answers, err
}

// Reach passes to yield each node that any source reaches.
func (n *Numbered) Reach(ctx context.Context, sources []uint64, yield func(nodes []uint64) error) error {
	return n.ask(ctx, "reach", func(ctx context.Context) error {
		_, err := n.reach(ctx, sources, 0, yield)
		return err
	})
}

// Count returns the number of nodes that Reach would give.
func (n *Numbered) Count(ctx context.Context, sources []uint64) (count int, err error) {
	err = n.ask(ctx, "count", func(ctx context.Context) (err error) {
		count, err = n.count(ctx, sources)
		return err
	})
	return count, err
}

// Between passes to yield each pair of a source and a target that a path joins.
func (n *Numbered) Between(ctx context.Context, sources, targets []uint64, yield func(pairs [][2]uint64) error) error {
	pair := func(from, to uint64) [2]uint64 { return [2]uint64{from, to} }
	return n.ask(ctx, "between", func(ctx context.Context) error {
		_, err := between(ctx, &n.request, sources, targets, pair, &output[[2]uint64]{yield: yield})
		return err
	})
}

// Witness passes to yield the edges of a shortest path, and reports whether there is one.
func (n *Numbered) Witness(ctx context.Context, source, target uint64, yield func(from uint64, label string, to uint64) error) (found bool, err error) {
	err = n.ask(ctx, "witness", func(ctx context.Context) (err error) {
		found, err = n.witness(ctx, source, target, func(edge core.Edge) error {
			return yield(n.name(edge.From), n.dataset.LabelName(edge.Label), n.name(edge.To))
		})
		return err
	})
	return found, err
}
