package adapter_test

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/core"
)

func position(t *testing.T, version string) int {
	t.Helper()
	number, err := strconv.Atoi(version[strings.LastIndexByte(version, ':')+1:])
	if err != nil {
		t.Error(err)
	}
	return number
}

// distances is a plain breadth-first search over a path of the test's notation.
func (s edgeSet) distances(from, letters string) map[string]int {
	found := map[string]int{from: 0}
	for queue := []string{from}; len(queue) > 0; queue = queue[1:] {
		for edge := range s {
			parts := strings.Fields(edge)
			for letter, ends := range map[string][2]string{parts[1]: {parts[0], parts[2]}, strings.ToUpper(parts[1]): {parts[2], parts[0]}} {
				if _, seen := found[ends[1]]; !seen && ends[0] == queue[0] && strings.Contains(letters, letter) {
					found[ends[1]], queue = found[queue[0]]+1, append(queue, ends[1])
				}
			}
		}
	}
	return found
}

// An answer is judged once all changes are known.
type answer struct {
	version string
	holds   func(edgeSet) bool
}

func askAtRandom(ctx context.Context, service *adapter.Service, random *rand.Rand, nodes int, atLeast string) (answer, error) {
	letters := []string{"a", "b", "ab", "aB"}[random.IntN(4)]
	query := adapter.Query{Path: letters + "*", AtLeast: atLeast}
	pair := adapter.Pair{From: fmt.Sprint("n", random.IntN(nodes)), To: fmt.Sprint("n", random.IntN(nodes))}
	set := adapter.Set{Nodes: []string{pair.From}}
	switch random.IntN(4) {
	case 0:
		got, receipt, err := service.Reachable(ctx, query, []adapter.Pair{pair})
		return answer{receipt.Version, func(s edgeSet) bool { _, want := s.distances(pair.From, letters)[pair.To]; return got[0] == want }}, err
	case 1:
		got, receipt, err := service.Count(ctx, query, set)
		return answer{receipt.Version, func(s edgeSet) bool { return got == len(s.distances(pair.From, letters)) }}, err
	case 2:
		got, receipt, err := service.Witness(ctx, query, pair)
		return answer{receipt.Version, func(s edgeSet) bool {
			length, found := s.distances(pair.From, letters)[pair.To]
			return got.Found == found && len(got.Edges) == length && !slices.ContainsFunc(got.Edges, func(e adapter.Edge) bool { return !s[e.From+" "+e.Label+" "+e.To] })
		}}, err
	}
	var got []string
	summary, err := service.Reach(ctx, query, set, 0, func(nodes []string) error { got = append(got, nodes...); return nil })
	slices.Sort(got)
	return answer{summary.Version, func(s edgeSet) bool {
		return slices.Equal(got, slices.Sorted(maps.Keys(s.distances(pair.From, letters))))
	}}, err
}

func TestConcurrentChangesQuestionsRebuildsAndReloadsAgreeWithAModel(t *testing.T) {
	const nodes, loaded = 12, "n0 a n1, n1 a n2, n2 b n3, n3 b n0, n4 a n5, n5 b n6"
	for seed, index := range []core.Index{core.Auto, core.Pruned, core.Views, core.LIPlus} {
		options := kept("state")
		options.State.UseFiles(newCrashFS(0))
		options.Engine.Index = index
		service := startReady(t, graphOf(loaded), options)

		var mu sync.Mutex
		changes, answers := map[int]adapter.Change{}, []answer{}
		var clients, upkeep sync.WaitGroup
		var done atomic.Bool
		for client := range uint64(6) {
			random := rand.New(rand.NewPCG(uint64(seed), client))
			clients.Go(func() {
				var seen string
				for i := range 250 {
					var a answer
					c, err := randomChange(random, "n", nodes), error(nil)
					// Stretches without changes let the rebuilt indexes answer.
					if i/25%2 == 0 && random.IntN(6) == 0 {
						c.Add = c.Add[:min(1, len(c.Add))]
						a.version, err = service.Change(t.Context(), c)
					} else {
						a, err = askAtRandom(t.Context(), service, random, nodes, seen)
					}
					if err != nil || seen != "" && position(t, a.version) < position(t, seen) {
						t.Errorf("after %s came %s, %v", seen, a.version, err)
						return
					}
					if seen = a.version; i%50 == 25 {
						service.Rebuild()
					}
					mu.Lock()
					if a.holds == nil {
						changes[position(t, seen)] = c
					} else {
						answers = append(answers, a)
					}
					mu.Unlock()
				}
			})
		}
		upkeep.Go(func() {
			for !done.Load() {
				service.Rebuild()
				if err := errors.Join(service.Compact(), service.Checkpoint(), service.Compact(), service.Reload(t.Context())); err != nil {
					t.Error(err)
				}
			}
		})
		clients.Wait()
		done.Store(true)
		upkeep.Wait()

		history := []edgeSet{nil, edgeSet{}.after(change(loaded, ""))}
		for last := position(t, service.Status().Version); len(history) <= last; {
			history = append(history, history[len(history)-1].after(changes[len(history)]))
		}
		for _, a := range answers {
			if graph := history[position(t, a.version)]; !a.holds(graph) {
				t.Fatalf("%s: a wrong answer at %s, where the edges are %v", index, a.version, graph)
			}
		}
		wantEdges(t, service, "", history[len(history)-1].String())
	}
}

func TestABadEdgeKeepsTheWholeChangeOut(t *testing.T) {
	service := startReady(t, graphOf("x a y"), adapter.Options{Writable: true})
	before := service.Status().Version
	for phrase, bad := range map[string]adapter.Edge{
		`edge 2 to add: start "": empty name`:     {Label: "a1", To: "x"},
		`edge 2 to add: end "": empty name`:       {From: "x", Label: "a1"},
		`label "a*": it is a path, not one label`: {From: "x", Label: "a*", To: "x"},
		`label "A1": it is a path, not one label`: {From: "x", Label: "A1", To: "x"},
		`edge 2 to add: it is not UTF-8`:          {From: "\xff", Label: "a1", To: "x"},
	} {
		c := change("y a z", "x a y")
		c.Add = append(c.Add, bad)
		if _, err := service.Change(t.Context(), c); !errors.Is(err, adapter.ErrInvalid) || !strings.Contains(err.Error(), phrase) {
			t.Errorf("got %v, want %q", err, phrase)
		}
	}
	if wantEdges(t, service, "", "x a y"); service.Status().Version != before {
		t.Error("the version has moved")
	}
	if _, err := startReady(t, graphOf(""), adapter.Options{}).Change(t.Context(), change("x a y", "")); !errors.Is(err, adapter.ErrReadOnly) {
		t.Errorf("without Writable: %v", err)
	}
}

func TestAMalformedRecordIsRefusedBeforeItIsLogged(t *testing.T) {
	dir := t.TempDir()
	service := startReady(t, graphOf("x a y"), kept(dir))
	if err := service.Commit([]byte("\x01\x01y\x01a\x01z\x07")); err == nil || !strings.Contains(err.Error(), "malformed") {
		t.Errorf("got %v", err)
	}
	version := mustChange(t, service, "y b z", "")
	service.Close()
	wantEdges(t, startReady(t, nil, kept(dir)), version, "x a y, y b z")
}

func TestAReloadKeepsChangesMadeDuringItAndAFailedOneKeepsTheGraph(t *testing.T) {
	var load atomic.Value
	load.Store(graphOf("x a y"))
	var warnings atomic.Int32
	options := adapter.Options{Writable: true, Load: adapter.LoadOptions{Warn: func(string) { warnings.Add(1) }}}
	service := startReady(t, sourceFunc(func(ctx context.Context, into *adapter.Loader) error { return load.Load().(sourceFunc)(ctx, into) }), options)

	load.Store(sourceFunc(func(ctx context.Context, into *adapter.Loader) error {
		return errors.Join(graphOf("half a read")(ctx, into), errors.New("line 2 is broken"))
	}))
	for range 2 {
		if err := service.Reload(t.Context()); err == nil || !strings.Contains(service.Status().ReloadError, "line 2 is broken") || service.Ready() != nil {
			t.Errorf("got %v, with the status %+v", err, service.Status())
		}
	}
	if wantEdges(t, service, "", "x a y"); warnings.Load() != 2 {
		t.Errorf("%d warnings for 2 failures", warnings.Load())
	}

	var version string
	load.Store(sourceFunc(func(ctx context.Context, into *adapter.Loader) error {
		version = mustChange(t, service, "during a load", "x a y")
		return graphOf("x a y, y a z")(ctx, into)
	}))
	must(t, service.Reload(t.Context()))
	wantEdges(t, service, version, "during a load, y a z")
	if status := service.Status(); status.ReloadError != "" || status.Loads != 2 || position(t, status.Version) != position(t, version)+1 {
		t.Errorf("the status is %+v", status)
	}
}
