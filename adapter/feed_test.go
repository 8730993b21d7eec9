package adapter_test

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/core"
)

// puppet is a follower that hands its feed to the test.
type puppet struct {
	sourceFunc
	feed chan *adapter.Feed
}

func (p puppet) Follow(ctx context.Context, feed *adapter.Feed) error {
	p.feed <- feed
	<-ctx.Done()
	return ctx.Err()
}

func startFed(t *testing.T) (*adapter.Service, *adapter.Feed) {
	p := puppet{feed: make(chan *adapter.Feed)}
	service := adapter.Start(p, adapter.Options{})
	t.Cleanup(service.Close)
	return service, <-p.feed
}

func at(epoch string, position uint64) adapter.Version {
	return adapter.Version{Source: "db", Epoch: epoch, Position: position}
}

// empty is a source with no edges, at the start of an epoch.
func empty(epoch string, only ...string) sourceFunc {
	return func(_ context.Context, into *adapter.Loader) error {
		into.At(at(epoch, 0))
		into.Only(only)
		return nil
	}
}

// edit adds or removes an edge between the nodes that are named after their numbers.
func edit(e *adapter.Editor, from uint64, label string, to uint64, add bool) (wasMissing bool) {
	node := func(number uint64) core.Vertex {
		vertex, _ := e.Node(fmt.Append(nil, "n", number))
		e.Number(vertex, number)
		return vertex
	}
	edge := core.Edge{From: node(from), Label: e.Label([]byte(label)), To: node(to)}
	if add {
		return e.Add(edge)
	}
	e.Remove(edge)
	return false
}

var overA = adapter.Walk{Forward: adapter.LabelSet{Labels: []string{"a"}}}

func TestEveryAnswerIsThatOfTheVersionThatItReports(t *testing.T) {
	const nodes, versions, spacing = 40, 400, 1 << 30
	type edge struct {
		from, to uint64
		label    string
	}
	random := rand.New(rand.NewPCG(1, 1))
	history := []map[edge]bool{{}}
	batches := make([][]edge, versions+1)
	for position := 1; position <= versions; position++ {
		edges := maps.Clone(history[position-1])
		for range 4 {
			// The graph grows, and the same edges come and go.
			from := random.Uint64N(uint64(1 + position*nodes/versions))
			e := edge{from * spacing, (from + random.Uint64N(4)) % nodes * spacing, []string{"a", "a", "b"}[random.IntN(3)]}
			edges[e], batches[position] = !edges[e], append(batches[position], e)
		}
		history = append(history, edges)
	}
	reached := func(position, from uint64) []uint64 {
		found := []uint64{from}
		for i := 0; i < len(found); i++ {
			for e, present := range history[position] {
				if present && e.label == "a" && e.from == found[i] && !slices.Contains(found, e.to) {
					found = append(found, e.to)
				}
			}
		}
		return slices.Sorted(slices.Values(found))
	}

	service, feed := startFed(t)
	must(t, feed.Load(t.Context(), empty("e")))
	var readers sync.WaitGroup
	for reader := range uint64(3) {
		readers.Go(func() {
			for wanted := uint64(1); wanted <= versions; wanted++ {
				graph, err := service.ByNumber(t.Context(), overA, at("e", wanted), time.Minute)
				if err != nil {
					t.Error(err)
					return
				}
				from, position := (wanted*7+reader)%nodes*spacing, graph.Version().Position
				var got []uint64
				err = graph.Reach(t.Context(), []uint64{from}, func(chunk []uint64) error { got = append(got, chunk...); return nil })
				if slices.Sort(got); err != nil || position < wanted || !slices.Equal(got, reached(position, from)) {
					t.Errorf("asked for %d, got %v at %d, want %v; %v", wanted, got, position, reached(position, from), err)
				}
			}
		})
	}
	present := map[edge]bool{}
	for position := uint64(1); position <= versions; position++ {
		must(t, feed.Change(position, func(editor *adapter.Editor) error {
			for _, e := range batches[position] {
				if present[e] = !present[e]; edit(editor, e.from, e.label, e.to, present[e]) != present[e] {
					t.Errorf("Add took %v for present", e)
				}
			}
			return nil
		}))
		count, _, err := service.Count(t.Context(), adapter.Query{Path: "a*"}, adapter.Set{Nodes: []string{"n0"}})
		if err != nil || count != len(reached(position, 0)) {
			t.Fatalf("at %d n0 reaches %d nodes by name, want %d; %v", position, count, len(reached(position, 0)), err)
		}
	}
	readers.Wait()
}

func TestByNumberRefusesWhatItCannotPromise(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		service, feed := startFed(t)
		refused := func(walk adapter.Walk, version adapter.Version, want error, text string) {
			t.Helper()
			if _, err := service.ByNumber(t.Context(), walk, version, time.Second); !errors.Is(err, want) || !strings.Contains(fmt.Sprint(err), text) {
				t.Errorf("got %v, want %v with %q", err, want, text)
			}
		}
		feed.Stall(errors.New("no route"))
		refused(overA, at("e", 0), adapter.ErrNotReady, "no route")
		must(t, feed.Load(t.Context(), empty("e", "a")))
		refused(overA, at("e", 1), adapter.ErrBehind, "")
		refused(overA, at("later", 0), adapter.ErrBehind, "")
		refused(overA, adapter.Version{Source: "other", Epoch: "e"}, adapter.ErrForeign, "follows db, not other")
		refused(adapter.Walk{Backward: adapter.LabelSet{Labels: []string{"a", "b"}}}, at("e", 0), adapter.ErrNotLoaded, `["a"]`)
		refused(adapter.Walk{Forward: adapter.LabelSet{Except: true}}, at("e", 0), adapter.ErrNotLoaded, "")
		refused(overA, at("e", 0), nil, "")
		must(t, feed.Load(t.Context(), edgeSource()))
		refused(overA, adapter.Version{}, adapter.ErrForeign, "no journal")
	})
}

func TestFailuresLeaveTheLastGraphInUse(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		service, feed := startFed(t)
		must(t, feed.Load(t.Context(), edgeSource(adapter.Edge{From: "n1", Label: "a", To: "n2"})))
		broken := errors.New("broken")
		loadErr := feed.Load(t.Context(), sourceFunc(func(context.Context, *adapter.Loader) error { return broken }))
		changeErr := feed.Change(1, func(editor *adapter.Editor) error {
			edit(editor, 1, "a", 2, false)
			return broken
		})
		time.Sleep(time.Minute)
		feed.Stall(broken)
		answers, _, err := service.Reachable(t.Context(), adapter.Query{Path: "a*"}, []adapter.Pair{{From: "n1", To: "n2"}})
		must(t, err)
		s := service.Status()
		if !errors.Is(loadErr, broken) || !errors.Is(changeErr, broken) || !answers[0] || s.SyncError != "broken" || s.AgeSeconds != 60 || s.Loads != 1 {
			t.Errorf("%v, %v, %v, %+v", loadErr, changeErr, answers, s)
		}
		must(t, feed.Load(t.Context(), edgeSource()))
		must(t, service.WaitIndexed(t.Context()))
		if s := service.Status(); s.SyncError != "" || s.AgeSeconds != 0 || s.Loads != 2 || s.Edges != 0 {
			t.Errorf("after a new load: %+v", s)
		}
	})
}

func TestANumberMovesToAnotherNode(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		service, feed := startFed(t)
		must(t, feed.Load(t.Context(), empty("e")))
		must(t, feed.Change(1, func(editor *adapter.Editor) error { edit(editor, 1, "a", 2, true); return nil }))
		before, err := service.ByNumber(t.Context(), overA, at("e", 1), 0)
		must(t, err)
		must(t, feed.Change(2, func(editor *adapter.Editor) error {
			vertex, _ := editor.Node([]byte("n1"))
			editor.Number(vertex, 9)
			return nil
		}))
		time.Sleep(time.Minute)
		if s := service.Status(); s.Rebuilds != 1 || s.OverlayEdges != 0 || s.Journal != at("e", 2) {
			t.Errorf("after a minute: %+v", s)
		}
		after, err := service.ByNumber(t.Context(), overA, at("e", 2), 0)
		must(t, err)
		for graph, want := range map[*adapter.Numbered][]bool{before: {true, false}, after: {false, true}} {
			if got, err := graph.Reachable(t.Context(), []uint64{1, 9}, []uint64{2, 2}); err != nil || !slices.Equal(got, want) {
				t.Errorf("at %v: %v, %v", graph.Version(), got, err)
			}
		}
	})
}
