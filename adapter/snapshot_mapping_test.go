package adapter_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/core"
)

// mappings counts how often this process has the file mapped.
func mappings(t *testing.T, path string) int {
	t.Helper()
	if runtime.GOOS != "linux" {
		t.Skip("needs /proc")
	}
	list, err := os.ReadFile("/proc/self/maps")
	must(t, err)
	return strings.Count(string(list), path)
}

// wantMappings waits, because the last release unmaps in the background.
func wantMappings(t *testing.T, path string, want int, when string) {
	t.Helper()
	eventually(t, fmt.Sprintf("the file is mapped %d times %s", want, when), func() bool { return mappings(t, path) == want })
}

func withoutCollector(t *testing.T) {
	before := debug.SetGCPercent(-1)
	t.Cleanup(func() { debug.SetGCPercent(before) })
}

// mappable holds first -a-> second, in the graph g, with the numbers 1 and 2 and a view.
func mappable(t *testing.T) adapter.Snapshot {
	source := sourceFunc(func(_ context.Context, into *adapter.Loader) error {
		from, _ := into.Node([]byte("first"))
		to, _ := into.Node([]byte("second"))
		into.Number(from, 1)
		into.Number(to, 2)
		into.Quad(from, into.Label([]byte("a")), to, []byte("g"))
		into.At(at("e", 1))
		return nil
	})
	return onDisk(t, saved(t, startIndexed(t, source, adapter.Options{Precompute: []string{"a*"}}).Snapshot))
}

func TestCloseUnmapsWithoutTheCollectorAndEveryNameStaysValid(t *testing.T) {
	withoutCollector(t)
	source := mappable(t)
	service := startIndexed(t, source, adapter.Options{})
	ctx, query, first := t.Context(), adapter.Query{Path: "a+"}, adapter.Set{Nodes: []string{"first"}}
	var pairs []adapter.Pair
	_, betweenErr := service.Between(ctx, query, first.Nodes, []string{"second"}, 0, func(chunk []adapter.Pair) error {
		pairs = append(pairs, chunk...)
		return nil
	})
	witness, _, witnessErr := service.Witness(ctx, query, adapter.Pair{From: "first", To: "second"})
	near, _, nearErr := service.Neighbourhood(ctx, query, first, 5)
	found, _, findErr := service.FindNodes(ctx, "s", 5)
	labels, labelsErr := service.Labels()
	report, _, inspectErr := service.Inspect(ctx, "a*")
	must(t, errors.Join(betweenErr, witnessErr, nearErr, findErr, labelsErr, inspectErr))
	kept := []any{reachSorted(t, service, "a+", "first"), pairs, witness.Edges, near, found, labels, report.Forward, service.Status().Views[0].Forward}

	wantMappings(t, source.Path, 1, "before Close")
	service.Close()
	wantMappings(t, source.Path, 0, "after Close")
	const want = "[[second] [{first second}] [{first a second}] {[first] [first second] [] [{first a second}] 1 false} [first second] [{a 1}] [a] [a]]"
	if got := fmt.Sprint(kept); got != want {
		t.Errorf("got %s", got)
	}
}

func TestARequestKeepsItsSnapshotMappedThroughAReloadAndClose(t *testing.T) {
	withoutCollector(t)
	source := mappable(t)
	service := startIndexed(t, source, adapter.Options{})
	_, err := service.Read(t.Context(), "test", "", func(ctx context.Context, m *adapter.Moment) error {
		must(t, service.Reload(ctx))
		wantMappings(t, source.Path, 2, "after the reload")
		service.Close()
		wantMappings(t, source.Path, 1, "after Close")
		if m.Name(1) != "second" || m.LabelName(0) != "a" {
			t.Errorf("the node is %q, and the label %q", m.Name(1), m.LabelName(0))
		}
		return nil
	})
	must(t, err)
	wantMappings(t, source.Path, 0, "after the request")
}

func TestWhateverACallerKeepsStaysMappedUntilItIsDropped(t *testing.T) {
	ctx := t.Context()
	reaches := func(engine *core.Engine) string {
		query, err := engine.Prepare(core.Path{Forward: core.LabelSet{Except: true}})
		must(t, err)
		reader := engine.Reader(ctx)
		defer reader.Close()
		return fmt.Sprint(reader.Reachable(query, 0, 1))
	}
	inMoment := func(service *adapter.Service, keep func(*adapter.Moment)) {
		_, err := service.Read(ctx, "test", "", func(_ context.Context, m *adapter.Moment) error { keep(m); return nil })
		must(t, err)
	}
	load := func(source adapter.Source) *adapter.Dataset {
		dataset, err := adapter.Load(ctx, source, adapter.LoadOptions{})
		must(t, err)
		return dataset
	}
	// Each case keeps one value, and returns a use of it that must give "true".
	for name, keep := range map[string]func(adapter.Snapshot, *adapter.Service) func() string{
		"a loaded dataset": func(source adapter.Snapshot, _ *adapter.Service) func() string {
			dataset := load(source)
			return func() string { return fmt.Sprint(dataset.Name(1) == "second") }
		},
		"its graph alone": func(source adapter.Snapshot, _ *adapter.Service) func() string {
			graph := load(source).Graph()
			return func() string { return fmt.Sprint(graph.Has(core.Edge{To: 1})) }
		},
		"a named graph": func(source adapter.Snapshot, _ *adapter.Service) func() string {
			graph, _ := load(source).NamedGraph("g")
			return func() string { return fmt.Sprint(graph.Name() == "g" && graph.Has(core.Edge{To: 1})) }
		},
		"an engine of its graph": func(source adapter.Snapshot, _ *adapter.Service) func() string {
			engine, err := core.NewEngine(load(source).Graph(), core.Options{})
			must(t, err)
			engine.Close()
			return func() string { return reaches(engine) }
		},
		"a moment's dataset": func(_ adapter.Snapshot, service *adapter.Service) func() string {
			var dataset *adapter.Dataset
			inMoment(service, func(m *adapter.Moment) { dataset = m.Dataset() })
			return func() string { return fmt.Sprint(dataset.Name(1) == "second") }
		},
		"a moment's engine": func(_ adapter.Snapshot, service *adapter.Service) func() string {
			var engine *core.Engine
			inMoment(service, func(m *adapter.Moment) { engine = m.Engine() })
			return func() string { return reaches(engine) }
		},
		"a numbered walk": func(_ adapter.Snapshot, service *adapter.Service) func() string {
			numbered, err := service.ByNumber(ctx, overA, at("e", 1), 0)
			must(t, err)
			return func() string {
				answers, err := numbered.Reachable(ctx, []uint64{1}, []uint64{2})
				return fmt.Sprint(err == nil && answers[0])
			}
		},
		"an unwritten snapshot": func(_ adapter.Snapshot, service *adapter.Service) func() string {
			captured, err := service.Snapshot()
			must(t, err)
			return func() string {
				copied := saved(t, func() (io.WriterTo, error) { return captured, nil })
				return fmt.Sprint(load(streamed(copied)).Name(1) == "second")
			}
		},
	} {
		source := mappable(t)
		service := adapter.Start(source, adapter.Options{})
		must(t, service.WaitIndexed(ctx))
		use := keep(source, service)
		service.Close()
		must(t, os.Remove(source.Path))
		for range 3 {
			runtime.GC()
		}
		wantMappings(t, source.Path, 1, "for "+name)
		if got := use(); !strings.HasPrefix(got, "true") {
			t.Errorf("%s: got %s", name, got)
		}
		eventually(t, name+" is unmapped", func() bool { runtime.GC(); return mappings(t, source.Path) == 0 })
	}
}

func TestAFailedLoadLeavesNothingMapped(t *testing.T) {
	withoutCollector(t)
	source := mappable(t)
	noNotation := source
	noNotation.Notation = func([]byte) (adapter.Notation, error) { return nil, errors.New("no") }
	failsAfterwards := sourceFunc(func(ctx context.Context, into *adapter.Loader) error {
		_, err := source.Load(ctx, into)
		return errors.Join(err, errors.New("no"))
	})
	for i, service := range []*adapter.Service{
		adapter.Start(noNotation, adapter.Options{}),
		adapter.Start(failsAfterwards, adapter.Options{}),
		adapter.Start(source, adapter.Options{Precompute: []string{"no modifier"}}),
	} {
		if err := service.WaitReady(t.Context()); !errors.Is(err, adapter.ErrLoadFailed) {
			t.Errorf("case %d: %v", i, err)
		}
		service.Close()
	}
	wantMappings(t, source.Path, 0, "after the failures")
}

// A read of an unmapped page would end the process.
func TestReadersSurviveReloadsChangesAndCheckpointsOfAMappedGraph(t *testing.T) {
	random, _ := randomQuads(5, 400, 3, 2)
	original := startIndexed(t, random, adapter.Options{})
	source, want, dir := onDisk(t, saved(t, original.Snapshot)), reachSorted(t, original, "abAB*", "n0"), t.TempDir()
	for range 3 {
		service := startReady(t, source, kept(dir))
		var readers sync.WaitGroup
		for range 3 {
			readers.Go(func() {
				for {
					var got []string
					_, err := service.Reach(t.Context(), adapter.Query{Path: "abAB*"}, adapter.Set{Nodes: []string{"n0"}}, 0, func(nodes []string) error {
						got = append(got, nodes...)
						return nil
					})
					service.Status()
					if errors.Is(err, adapter.ErrClosed) {
						return
					}
					if slices.Sort(got); err != nil || !slices.Equal(got, want) {
						t.Errorf("got %d nodes, want %d; %v", len(got), len(want), err)
						return
					}
				}
			})
		}
		for i := range 8 {
			mustChange(t, service, fmt.Sprintf("n%d z new%d", i, i), "")
			must(t, service.Checkpoint())
			must(t, service.Reload(t.Context()))
		}
		service.Close()
		readers.Wait()
		wantMappings(t, source.Path, 0, "after Close")
		wantMappings(t, filepath.Join(dir, "checkpoint.lcr"), 0, "after Close")
	}
}
