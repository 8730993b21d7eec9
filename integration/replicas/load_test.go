package replicas

import (
	"context"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/plugin/host"
)

// longest is more than any test's chain grows to.
const longest = 200

// A naming says how a source writes a chain that only ever grows.
type naming struct{ node, path string }

var rdfChain = naming{"<urn:n:%d>", "<urn:next>+"}

// A measure asks how long the chain is.
type measure func(context.Context) (int, error)

// A load asks over and over until the test ends. It fails the test if an answer is lost,
// or is shorter than one that had come before its question.
type load struct {
	t       *testing.T
	newest  atomic.Int64
	answers []atomic.Int64
}

func startMeasures(t *testing.T, measures ...measure) *load {
	l := &load{t: t, answers: make([]atomic.Int64, len(measures))}
	var workers sync.WaitGroup
	t.Cleanup(workers.Wait)
	for i, measure := range measures {
		workers.Go(func() {
			for ctx := t.Context(); ; l.answers[i].Add(1) {
				seen := l.newest.Load()
				length, err := measure(ctx)
				if ctx.Err() != nil {
					return
				}
				if err != nil || int64(length) < seen {
					t.Errorf("question %d: %d after %d: %v", i, length, seen, err)
					return
				}
				for seen < int64(length) && !l.newest.CompareAndSwap(seen, int64(length)) {
					seen = l.newest.Load()
				}
				// The servers need the same few cores.
				time.Sleep(time.Millisecond)
			}
		})
	}
	return l
}

// await returns once the chain has been seen at this length, and each kind of question has had answers since.
func (l *load) await(length int) {
	l.t.Helper()
	eventually(l.t, fmt.Sprint("the chain has length ", length), func() bool { return l.newest.Load() >= int64(length) })
	for i := range l.answers {
		before := l.answers[i].Load()
		eventually(l.t, fmt.Sprint("question ", i, " is answered"), func() bool { return l.answers[i].Load() >= before+5 })
	}
}

// startLoad asks every kind of question that the Go client has.
func startLoad(t *testing.T, client *host.Client, n naming) *load {
	query, start := adapter.Query{Path: n.path}, []string{fmt.Sprintf(n.node, 0)}
	var nodes []string
	var pairs []adapter.Pair
	for i := range longest {
		nodes = append(nodes, fmt.Sprintf(n.node, i+1))
		pairs = append(pairs, adapter.Pair{From: start[0], To: nodes[i]})
	}
	lengthOf := func(reached []string, err error) (int, error) {
		if err == nil && !slices.Equal(slices.Sorted(slices.Values(reached)), slices.Sorted(slices.Values(nodes[:len(reached)]))) {
			err = fmt.Errorf("%q is not the start of the chain", reached)
		}
		return len(reached), err
	}
	byPairs := func(ask func(context.Context, adapter.Query, []adapter.Pair) ([]bool, adapter.Receipt, error)) measure {
		return func(ctx context.Context) (int, error) {
			answers, _, err := ask(ctx, query, pairs)
			return slices.Index(answers, false), err
		}
	}
	one, other := client.Stream(), client.Stream()
	t.Cleanup(one.Close)
	t.Cleanup(other.Close)
	return startMeasures(t, byPairs(client.Reachable), byPairs(one.Reachable), byPairs(other.Reachable),
		func(ctx context.Context) (int, error) {
			count, _, err := client.Count(ctx, query, adapter.Set{Nodes: start})
			return count, err
		},
		func(ctx context.Context) (int, error) {
			var reached []string
			_, err := client.Reach(ctx, query, adapter.Set{Nodes: start}, 0, func(chunk []string) error {
				reached = append(reached, chunk...)
				return nil
			})
			return lengthOf(reached, err)
		},
		func(ctx context.Context) (int, error) {
			var reached []string
			_, err := client.Between(ctx, query, start, nodes, 0, func(chunk []adapter.Pair) error {
				for _, pair := range chunk {
					reached = append(reached, pair.To)
				}
				return nil
			})
			return lengthOf(reached, err)
		},
		func(ctx context.Context) (int, error) {
			for length := 0; ; length++ {
				if witness, _, err := client.Witness(ctx, query, pairs[length]); len(witness.Edges) != length+1 {
					return length, err
				}
			}
		})
}
