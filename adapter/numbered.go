package adapter

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/lcr-adapter/lcr-adapter/core"
)

// The errors of [Service.ByNumber], beside those of any other call.
var (
	// ErrBehind means that the graph has not reached a version in time.
	ErrBehind = errors.New("the sidecar is behind its source")
	// ErrForeign means that a version belongs to another source than the graph's.
	ErrForeign = errors.New("the sidecar does not follow this database")
	// ErrNotLoaded means that a walk may use a label that the load left out.
	ErrNotLoaded = errors.New("the sidecar holds only some labels")
)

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
type Numbered struct{ request[uint64] }

// ByNumber answers exactly as the source would at the given version or a later
// one, or fails. It waits for that version no longer than patience.
func (s *Service) ByNumber(ctx context.Context, walk Walk, atLeast Version, patience time.Duration) (*Numbered, error) {
	current, err := s.await(ctx, atLeast, patience)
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
	path, _ := current.dataset.resolve(Path{Forward: walk.Forward, Backward: walk.Backward, NonEmpty: walk.NonEmpty})
	plan, err := newPlan(current.engine, path, walk.MaxHops, walk.Avoid, find)
	if err != nil {
		return nil, err
	}
	return &Numbered{request[uint64]{state: current, plan: plan, find: find, name: numbers.Number}}, nil
}

func (s *Service) await(ctx context.Context, atLeast Version, patience time.Duration) (*state, error) {
	var timeout <-chan time.Time
	for {
		current, err := s.state()
		changed := s.loaded
		switch {
		case errors.Is(err, ErrNotReady):
		case err != nil:
			return nil, err
		case current.version.Source == "":
			return nil, fmt.Errorf("%w: its source has no journal", ErrForeign)
		case current.version.Source != atLeast.Source:
			return nil, fmt.Errorf("%w: it follows %s, not %.200s", ErrForeign, current.version.Source, atLeast.Source)
		case current.version.Epoch == atLeast.Epoch && current.version.Position >= atLeast.Position:
			return current, nil
		default:
			changed, err = current.superseded, ErrBehind
		}
		if timeout == nil {
			timeout = time.After(patience)
		}
		select {
		case <-changed:
		case <-s.closed:
		case <-ctx.Done():
			return nil, ctx.Err()
		case <-timeout:
			if problem := s.health.Load().problem; problem != "" {
				err = fmt.Errorf("%w: %s", err, problem)
			}
			return nil, err
		}
	}
}

// Version returns the version of the graph that answers.
func (n *Numbered) Version() Version { return n.version }

// Reachable says for each i whether a path leads from sources[i] to targets[i].
func (n *Numbered) Reachable(ctx context.Context, sources, targets []uint64) ([]bool, error) {
	if len(sources) != len(targets) {
		return nil, invalid("pairs", fmt.Errorf("%d sources but %d targets", len(sources), len(targets)))
	}
	return n.reachable(ctx, len(sources), func(i int) (uint64, uint64) { return sources[i], targets[i] })
}

// Reach passes to yield each node that any source reaches.
func (n *Numbered) Reach(ctx context.Context, sources []uint64, yield func(nodes []uint64) error) error {
	_, err := n.reach(ctx, sources, 0, yield)
	return err
}

// Count returns the number of nodes that Reach would give.
func (n *Numbered) Count(ctx context.Context, sources []uint64) (int, error) {
	return n.count(ctx, sources)
}

// Between passes to yield each pair of a source and a target that a path joins.
func (n *Numbered) Between(ctx context.Context, sources, targets []uint64, yield func(pairs [][2]uint64) error) error {
	pair := func(from, to uint64) [2]uint64 { return [2]uint64{from, to} }
	_, err := between(ctx, &n.request, sources, targets, pair, &output[[2]uint64]{yield: yield})
	return err
}

// Witness passes to yield the edges of a shortest path, and reports whether there is one.
func (n *Numbered) Witness(ctx context.Context, source, target uint64, yield func(from uint64, label string, to uint64) error) (bool, error) {
	return n.witness(ctx, source, target, func(edge core.Edge) error {
		return yield(n.name(edge.From), n.dataset.LabelName(edge.Label), n.name(edge.To))
	})
}
