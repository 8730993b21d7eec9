package adapter_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/core"
)

func (notation) MarshalJSON() ([]byte, error) { return []byte(`{"kind":"letters"}`), nil }

func letters([]byte) (adapter.Notation, error) { return notation{}, nil }

func saved(t testing.TB, capture func() (io.WriterTo, error)) []byte {
	t.Helper()
	snapshot, err := capture()
	if err != nil {
		t.Fatal(err)
	}
	var file bytes.Buffer
	if n, err := snapshot.WriteTo(&file); err != nil || n != int64(file.Len()) {
		t.Fatalf("wrote %d bytes and reported %d, %v", file.Len(), n, err)
	}
	return file.Bytes()
}

func onDisk(t testing.TB, data []byte) adapter.Snapshot {
	t.Helper()
	path := filepath.Join(t.TempDir(), "graph.lcr")
	if err := os.WriteFile(path, data, 0o600); err != nil {
		t.Fatal(err)
	}
	return adapter.Snapshot{Path: path, Notation: letters}
}

func streamed(data []byte) adapter.Snapshot {
	return adapter.Snapshot{Stream: bytes.NewReader(data), Notation: letters}
}

func startIndexed(t testing.TB, source adapter.Source, options adapter.Options) *adapter.Service {
	t.Helper()
	service := adapter.Start(source, options)
	t.Cleanup(service.Close)
	if err := service.WaitIndexed(t.Context()); err != nil {
		t.Fatal(err)
	}
	return service
}

// randomQuads returns a source, and the graphs that each of its edges stands in.
func randomQuads(seed uint64, nodes, labels, graphs int) (sourceFunc, map[adapter.Edge][]string) {
	random := rand.New(rand.NewPCG(seed, 3))
	model := map[adapter.Edge][]string{}
	var edges []adapter.Edge
	for range 2 * nodes {
		edge := adapter.Edge{From: fmt.Sprint("n", random.IntN(nodes)), Label: string(rune('a' + random.IntN(labels))), To: fmt.Sprint("n", random.IntN(1+random.IntN(nodes)))}
		if model[edge] == nil {
			edges = append(edges, edge)
		}
		for range 1 + random.IntN(3) {
			model[edge] = append(model[edge], strings.Repeat("g", random.IntN(graphs)))
		}
	}
	return func(_ context.Context, into *adapter.Loader) error {
		for _, edge := range edges {
			from, _ := into.Node([]byte(edge.From))
			to, _ := into.Node([]byte(edge.To))
			for _, graph := range model[edge] {
				if label := into.Label([]byte(edge.Label)); graph == "" {
					into.Edge(from, label, to)
				} else {
					into.Quad(from, label, to, []byte(graph))
				}
			}
		}
		return nil
	}, model
}

func reachSorted(t testing.TB, service *adapter.Service, path, from string) (reached []string) {
	t.Helper()
	_, err := service.Reach(t.Context(), adapter.Query{Path: path}, adapter.Set{Nodes: []string{from}}, 0, func(nodes []string) error {
		reached = append(reached, nodes...)
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	slices.Sort(reached)
	return reached
}

func TestReopenedServiceHasTheSameStatusAndAnswers(t *testing.T) {
	for seed, index := range []core.Index{core.Auto, core.Pruned, core.LIPlus, core.LI, core.Views, core.Search, core.BFS} {
		source, model := randomQuads(uint64(seed), 60, 3, 1+seed%3)
		options := adapter.Options{Engine: core.Options{Index: index}}
		if index == core.Auto || index == core.Views {
			options.Precompute = []string{"ab*"}
		}
		original := startIndexed(t, source, options)
		data := saved(t, original.Snapshot)
		dribbled := adapter.Snapshot{Stream: iotest.DataErrReader(iotest.OneByteReader(bytes.NewReader(data))), Notation: letters}
		for _, snapshot := range []adapter.Snapshot{onDisk(t, data), dribbled} {
			reopened := startIndexed(t, snapshot, adapter.Options{})
			got, want := reopened.Status(), original.Status()
			// A snapshot leaves out the room that the names had to grow.
			want.LoadSeconds, want.AgeSeconds, want.NameBytes = got.LoadSeconds, got.AgeSeconds, min(got.NameBytes, want.NameBytes)
			want.Version, want.Snapshot, want.MemoryUsedBytes = got.Version, got.Snapshot, got.MemoryUsedBytes
			if !reflect.DeepEqual(got, want) {
				t.Errorf("status %+v, want %+v", got, want)
			}
			for start := range model {
				want := []string{start.From}
				for i := 0; i < len(want); i++ {
					for edge := range model {
						if edge.From == want[i] && edge.Label != "c" && !slices.Contains(want, edge.To) {
							want = append(want, edge.To)
						}
					}
				}
				if slices.Sort(want); !slices.Equal(reachSorted(t, reopened, "ab*", start.From), want) {
					t.Fatalf("%s: %s does not reach %v", index, start.From, want)
				}
			}
		}
	}
}

func TestNamedGraphsAreKept(t *testing.T) {
	// The last snapshot spans several checksum blocks.
	for seed, nodes := range []int{3, 10, 300, 12_000} {
		source, model := randomQuads(uint64(seed), nodes, 2, []int{2, 1, 3, 4}[seed])
		data := saved(t, startIndexed(t, source, adapter.Options{Engine: core.Options{Index: core.Search}}).Snapshot)
		for _, source := range []adapter.Source{source, onDisk(t, data), streamed(data)} {
			dataset, err := adapter.Load(t.Context(), source, adapter.LoadOptions{})
			must(t, err)
			statements := 0
			for named, graphs := range model {
				from, _, _ := dataset.Vertex(named.From)
				to, _, _ := dataset.Vertex(named.To)
				path, _, _ := dataset.Path(named.Label + "*")
				got, want := dataset.Graphs(core.Edge{From: from, Label: path.Forward.Labels[0], To: to}), slices.Compact(slices.Sorted(slices.Values(graphs)))
				if slices.Sort(got); !slices.Equal(got, want) {
					t.Fatalf("%v is in %q, want %q", named, got, want)
				}
				statements += len(want)
			}
			if absent := dataset.Graphs(core.Edge{Label: 9}); dataset.Edges() != statements || absent != nil {
				t.Errorf("%d statements, want %d; a missing edge is in %q", dataset.Edges(), statements, absent)
			}
		}
	}
}

type fullAfter int

var errFull = errors.New("full")

func (room *fullAfter) Write(data []byte) (int, error) {
	n := min(len(data), int(*room))
	if *room -= fullAfter(n); n < len(data) {
		return n, errFull
	}
	return n, nil
}

func TestFailedWriteIsReported(t *testing.T) {
	source, _ := randomQuads(1, 3000, 2, 2)
	service := startIndexed(t, source, adapter.Options{})
	size := len(saved(t, service.Snapshot))
	snapshot, err := service.Snapshot()
	must(t, err)
	for _, room := range []int{0, 100, size / 2, size - 5, size - 1} {
		if n, err := snapshot.WriteTo(new(fullAfter(room))); n != int64(room) || !errors.Is(err, errFull) {
			t.Errorf("with room for %d bytes: wrote %d, %v", room, n, err)
		}
	}
}

func TestSnapshotDoesNotMixWithOtherData(t *testing.T) {
	other := edgeSource(adapter.Edge{From: "x", Label: "a", To: "y"})
	snapshot := onDisk(t, saved(t, startIndexed(t, other, adapter.Options{}).Snapshot))
	for _, sources := range [][]adapter.Source{{snapshot, other}, {other, snapshot}} {
		_, err := adapter.Load(t.Context(), sourceFunc(func(ctx context.Context, into *adapter.Loader) error {
			_, first := sources[0].Load(ctx, into)
			_, second := sources[1].Load(ctx, into)
			return errors.Join(first, second)
		}), adapter.LoadOptions{})
		if err == nil || !strings.Contains(err.Error(), "together with other data") {
			t.Errorf("got %v", err)
		}
	}
}
