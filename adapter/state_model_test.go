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

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/core"
)

// A quadSet gives the graphs of each edge, "from label to", as sorted letters. "-" is the default graph.
type quadSet map[string]string

func (s quadSet) Load(_ context.Context, into *adapter.Loader) (adapter.Notation, error) {
	var batch adapter.Batch
	for _, edge := range slices.Sorted(maps.Keys(s)) {
		parts := strings.Fields(edge)
		for _, graph := range strings.Split(s[edge], "") {
			batch.Add([]byte(parts[0]), []byte(parts[1]), []byte(parts[2]), []byte(strings.Trim(graph, "-")))
		}
	}
	into.Take(&batch)
	return notation{}, nil
}

func quadsOf(t *testing.T, service *adapter.Service, atLeast string) (quads quadSet, version string) {
	t.Helper()
	quads = quadSet{}
	receipt, err := service.Read(t.Context(), "test", atLeast, func(_ context.Context, m *adapter.Moment) error {
		d := m.Dataset()
		for from := range core.Vertex(d.Graph().Vertices()) {
			for label, run := range d.Graph().Out(from) {
				for _, to := range run {
					graphs := d.Graphs(core.Edge{From: from, Label: label, To: to})
					if i := slices.Index(graphs, ""); i >= 0 {
						graphs[i] = "-"
					}
					slices.Sort(graphs)
					quads[d.Name(from)+" "+d.LabelName(label)+" "+d.Name(to)] = strings.Join(graphs, "")
				}
			}
		}
		return nil
	})
	must(t, err)
	return quads, receipt.Version
}

// A sidecarModel is what the docs promise: the file as it was loaded, less the edges that changes have removed
// from it, plus those that they have added.
type sidecarModel struct {
	loaded         quadSet
	removed, added edgeSet
}

func (m *sidecarModel) change(c adapter.Change) {
	for i, edge := range slices.Concat(c.Remove, c.Add) {
		text := edge.From + " " + edge.Label[:1] + " " + edge.To
		if m.added[text] = true; i < len(c.Remove) {
			delete(m.added, text)
			if m.loaded[text] != "" {
				m.removed[text] = true
			}
		}
	}
}

func (m *sidecarModel) reload(file quadSet) {
	m.loaded = file
	maps.DeleteFunc(m.removed, func(edge string, _ bool) bool { return file[edge] == "" })
}

func (m *sidecarModel) quads() quadSet {
	quads := maps.Clone(m.loaded)
	maps.DeleteFunc(quads, func(edge, _ string) bool { return m.removed[edge] })
	for edge := range m.added {
		if quads[edge] == "" {
			quads[edge] = "-"
		}
	}
	return quads
}

func (m *sidecarModel) accepted() int {
	all := maps.Clone(m.added)
	maps.Copy(all, m.removed)
	return len(all)
}

// tooManyLabels is past the limit of a graph that has few.
var tooManyLabels = sync.OnceValue(func() (c adapter.Change) {
	for i := range rune(524_300) {
		c.Add = append(c.Add, adapter.Edge{From: "x", Label: string(0x20000+i) + "1", To: "y"})
	}
	return c
})

// FuzzOperations runs a sequence of what users and operators do. The seed chooses the edges.
func FuzzOperations(f *testing.F) {
	for seed := range uint64(30) {
		random := rand.New(rand.NewPCG(seed, 14))
		operations := make([]byte, 80)
		for i := range operations {
			operations[i] = byte(random.IntN(255))
		}
		if seed == 0 && !testing.Short() {
			operations[40] = 255
		}
		f.Add(seed, operations)
	}
	f.Fuzz(func(t *testing.T, seed uint64, operations []byte) {
		run := startOperations(t, seed)
		defer func() { run.service.Close() }()
		for i, operation := range operations {
			run.do(operation)
			run.check(fmt.Sprintf("operation %d (%d)", i, operation))
		}
	})
}

type operationsRun struct {
	t       *testing.T
	random  *rand.Rand
	index   core.Index
	files   *crashFS
	file    quadSet
	service *adapter.Service
	model   sidecarModel
	// seen has the graph of each version so far, and versions lists them.
	seen     map[string]quadSet
	versions []string
}

const operationNodes = 5

func startOperations(t *testing.T, seed uint64) *operationsRun {
	r := &operationsRun{t: t, random: rand.New(rand.NewPCG(seed, 15)), files: newCrashFS(seed), seen: map[string]quadSet{}, versions: []string{""}}
	r.index = []core.Index{core.Auto, core.Pruned, core.Views, core.Search}[seed%4]
	r.editFile()
	r.model = sidecarModel{loaded: r.file, removed: edgeSet{}, added: edgeSet{}}
	r.start()
	return r
}

func (r *operationsRun) editFile() {
	r.file = quadSet{"n0 c n1": "g"}
	for range 20 {
		edge := fmt.Sprintf("n%d %c n%d", r.random.IntN(operationNodes), 'a'+r.random.IntN(2), r.random.IntN(operationNodes))
		r.file[edge] = []string{"-", "g", "gh", "-h"}[r.random.IntN(4)]
	}
}

func (r *operationsRun) Load(ctx context.Context, into *adapter.Loader) (adapter.Notation, error) {
	return r.file.Load(ctx, into)
}

func (r *operationsRun) start() {
	options := kept("state")
	options.State.UseFiles(r.files)
	options.Engine.Index, options.Limits.Batch = r.index, 600_000
	r.service = adapter.Start(r, options)
	must(r.t, r.service.WaitReady(r.t.Context()))
}

func (r *operationsRun) refuse(ctx context.Context, c adapter.Change, want error) {
	if _, err := r.service.Change(ctx, c); !errors.Is(err, want) {
		r.t.Fatalf("got %v, want %v", err, want)
	}
}

func (r *operationsRun) do(operation byte) {
	t, ctx := r.t, r.t.Context()
	c := randomChange(r.random, "n", operationNodes+r.random.IntN(3))
	if operation == 255 {
		r.refuse(ctx, adapter.Change{Add: slices.Concat(c.Add, tooManyLabels().Add), Remove: c.Remove}, adapter.ErrTooLarge)
		return
	}
	switch operation % 16 {
	default:
		_, err := r.service.Change(ctx, c)
		must(t, err)
		r.model.change(c)
	case 0:
		c.Add = append(c.Add, adapter.Edge{From: "n0", Label: "ab1", To: "n1"})
		r.refuse(ctx, c, adapter.ErrInvalid)
	case 1:
		r.files.set(func() { r.files.capacity = 1 })
		r.refuse(ctx, c, adapter.ErrStorage)
		r.files.set(func() { r.files.capacity = 0 })
	case 2:
		r.service.Close()
		r.files = r.files.restart(r.random.IntN(2) == 0)
		r.start()
	case 3:
		r.files = r.files.restart(r.random.IntN(2) == 0)
		r.service.Close()
		r.start()
	case 4:
		r.editFile()
	case 5:
		must(t, r.service.Reload(ctx))
		r.model.reload(r.file)
	case 6:
		file := r.file
		r.file = nil
		if err := r.service.Reload(ctx); err == nil || !strings.Contains(r.service.Status().ReloadError, "no edges any more") {
			t.Fatalf("a reload of an emptied file gives %v", err)
		}
		r.file = file
	case 7:
		must(t, r.service.Checkpoint())
	case 8:
		must(t, r.service.Compact())
	case 9:
		r.service.Rebuild()
	}
}

func (r *operationsRun) check(after string) {
	t := r.t
	got, version := quadsOf(t, r.service, r.versions[r.random.IntN(len(r.versions))])
	want := r.model.quads()
	if !maps.Equal(got, want) {
		t.Fatalf("after %s the quads are\n%v\nwant\n%v", after, got, want)
	}
	if earlier, known := r.seen[version]; known && !maps.Equal(earlier, got) {
		t.Fatalf("after %s, version %s names two graphs", after, version)
	}
	r.seen[version], r.versions = got, append(r.versions, version)
	graph, statements := edgeSet{}, 0
	for edge, graphs := range want {
		graph[edge], statements = true, statements+len(graphs)
	}
	if status := r.service.Status(); status.AcceptedChanges != r.model.accepted() || status.Edges != statements {
		t.Fatalf("after %s: %+v, want %d accepted changes and %d edges", after, status, r.model.accepted(), statements)
	}
	for range 3 {
		a, err := askAtRandom(t.Context(), r.service, r.random, operationNodes+2, version)
		if must(t, err); !a.holds(graph) {
			t.Fatalf("after %s an answer is wrong", after)
		}
	}
}
