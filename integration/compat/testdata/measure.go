// BenchmarkRelease compiles this program against each tree, so it uses only the release's API.
// Its arguments are that tree's binary, a generated graph, and a snapshot of the graph.
//
// It prints the names of its cases. For each name that it then reads, it times that case
// briefly, and prints the nanoseconds of one operation and a checksum of the answers.
package main

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"log"
	"math/rand/v2"
	"os"
	"os/exec"
	"runtime"
	"sync"
	"time"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/core"
	"github.com/lcr-adapter/lcr-adapter/plugin/host"
	"github.com/lcr-adapter/lcr-adapter/sparql"
)

const (
	sampleTime = 100 * time.Millisecond
	// pinnedPath has a view in the snapshot.
	pinnedPath = "(<urn:p:0>|<urn:p:1>|<urn:p:3>)*"
)

var (
	ctx                         = context.Background()
	binary, graphFile, snapshot = os.Args[1], os.Args[2], os.Args[3]
	pinnedQuery                 = adapter.Query{Path: pinnedPath}
)

// A work makes some operations, and returns how many and a checksum of their answers.
type work func() (operations, checksum int)

var cases = []struct {
	name  string
	setUp func() work
}{
	{"pair/core/search", func() work { return corePairs(core.Search, mixedPaths()) }},
	{"pair/core/pruned", func() work { return corePairs(core.Pruned, mixedPaths()) }},
	{"pair/core/li+", func() work { return corePairs(core.LIPlus, mixedPaths()) }},
	{"pair/core/auto", func() work { return corePairs(core.Auto, mixedPaths()) }},
	{"pair/core/view", func() work { return corePairs(core.Views, []core.Path{pinned()}) }},
	{"pair/core/prepare", prepareAndAsk},
	{"pair/core/witness", witnesses},
	{"pair/core/between", between},
	{"pair/service/single", func() work { return namedPairs(service(), 1) }},
	{"pair/service/batch", func() work { return namedPairs(service(), 10_000) }},
	{"pair/child/batch", func() work { return namedPairs(child(), 10_000) }},
	{"pair/sparql", func() work { return query("ASK { " + largeSet().Nodes[0] + " " + pinnedPath + " <urn:v:7> }") }},
	{"set/core/search", func() work { return coreSet(core.Search) }},
	{"set/core/view", func() work { return coreSet(core.Views) }},
	{"set/core/count", coreCount},
	{"set/service", func() work { return namedSet(service()) }},
	{"set/child", func() work { return namedSet(child()) }},
	{"set/sparql", func() work { return query("SELECT ?x { " + largeSet().Nodes[0] + " " + pinnedPath + " ?x }") }},
	{"load/ntriples", func() work { return func() (int, int) { return 1, loadRDF("ntriples").Edges() } }},
	{"load/turtle", func() work { return func() (int, int) { return 1, loadRDF("turtle").Edges() } }},
	{"load/landmarks", func() work { return func() (int, int) { return 1, build(core.Pruned).Status().Landmarks } }},
	{"load/view", func() work { return func() (int, int) { return 1, len(build(core.Views).Status().Views) } }},
	{"load/command", func() work { return loadCommand }},
	{"load/snapshot", func() work { return openAndClose }},
}

func main() {
	setUps := map[string]func() work{}
	for _, c := range cases {
		setUps[c.name] = sync.OnceValue(c.setUp)
		fmt.Print(c.name, " ")
	}
	fmt.Println()
	for names := bufio.NewScanner(os.Stdin); names.Scan(); {
		run := setUps[names.Text()]()
		runtime.GC()
		var total, operations, checksum int
		start := time.Now()
		for time.Since(start) < sampleTime {
			operations, checksum = run()
			total += operations
		}
		fmt.Println(float64(time.Since(start))/float64(total), checksum)
	}
	if launched != nil {
		check(launched.Close())
	}
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func must[T any](value T, err error) T {
	check(err)
	return value
}

func loadRDF(format string) *adapter.Dataset {
	return must(adapter.Load(ctx, sparql.Files{Paths: []string{graphFile}, Format: format}, adapter.LoadOptions{}))
}

var dataset = sync.OnceValue(func() *adapter.Dataset { return loadRDF("ntriples") })

func pinned() core.Path {
	path, _, err := dataset().Path(pinnedPath)
	return must(path, err)
}

func mixedPaths() (paths []core.Path) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 64 {
		var labels []core.Label
		for _, label := range random.Perm(8)[:2+random.IntN(5)] {
			labels = append(labels, core.Label(label))
		}
		paths = append(paths, core.Path{Forward: core.LabelSet{Labels: labels}})
	}
	return paths
}

func randomPairs(count int) (pairs [][2]core.Vertex) {
	random, vertices := rand.New(rand.NewPCG(2, 2)), uint32(dataset().Graph().Vertices())
	for range count {
		pairs = append(pairs, [2]core.Vertex{random.Uint32N(vertices), random.Uint32N(vertices)})
	}
	return pairs
}

func build(index core.Index) *core.Engine {
	options := core.Options{Index: index}
	switch index {
	case core.Views:
		options.Precompute = []core.Path{pinned()}
	case core.LIPlus:
		options.Landmarks, options.Entries = new(20), new(2) // The default takes too long for each round.
	}
	engine := must(core.NewEngine(dataset().Graph(), options))
	check(engine.Build(ctx))
	// It still answers, but makes no view in the background, which would change the work.
	engine.Close()
	return engine
}

var engines = map[core.Index]*core.Engine{}

func engine(index core.Index) *core.Engine {
	if engines[index] == nil {
		engines[index] = build(index)
	}
	return engines[index]
}

func count(answers ...bool) (trues int) {
	for _, answer := range answers {
		if answer {
			trues++
		}
	}
	return trues
}

func corePairs(index core.Index, paths []core.Path) work {
	var queries []*core.Query
	for _, path := range paths {
		queries = append(queries, must(engine(index).Prepare(path)))
	}
	reader, pairs := engine(index).Reader(ctx), randomPairs(4000)
	return func() (operations, trues int) {
		for i, pair := range pairs {
			trues += count(must(reader.Reachable(queries[i%len(queries)], pair[0], pair[1])))
		}
		return len(pairs), trues
	}
}

// prepareAndAsk has the cost of a request with one pair.
func prepareAndAsk() work {
	e, paths, pairs := engine(core.Pruned), mixedPaths(), randomPairs(4000)
	return func() (operations, trues int) {
		for i, pair := range pairs {
			reader := e.Reader(ctx)
			trues += count(must(reader.Reachable(must(e.Prepare(paths[i%len(paths)])), pair[0], pair[1])))
			reader.Close()
		}
		return len(pairs), trues
	}
}

func pinnedReader(index core.Index) (*core.Reader, *core.Query) {
	return engine(index).Reader(ctx), must(engine(index).Prepare(pinned()))
}

func witnesses() work {
	reader, query := pinnedReader(core.Search)
	pairs := randomPairs(500)
	return func() (operations, edges int) {
		for _, pair := range pairs {
			walk, _, err := reader.Witness(query, pair[0], pair[1])
			edges += len(must(walk, err))
		}
		return len(pairs), edges
	}
}

func between() work {
	reader, query := pinnedReader(core.Search)
	var sources, targets []core.Vertex
	for _, pair := range randomPairs(16) {
		sources, targets = append(sources, pair[0]), append(targets, pair[1])
	}
	return func() (operations, connected int) {
		check(reader.Between(query, sources, targets, func(chunk []core.Pair) error { connected += len(chunk); return nil }))
		return 1, connected
	}
}

// largeSource returns a vertex that reaches a tenth of the graph or more.
var largeSource = sync.OnceValue(func() []core.Vertex {
	reader, query := pinnedReader(core.Search)
	for _, pair := range randomPairs(1000) {
		if must(reader.Count(query, pair[:1])) > dataset().Graph().Vertices()/10 {
			return pair[:1]
		}
	}
	panic("the graph has no large set")
})

func largeSet() adapter.Set { return adapter.Set{Nodes: []string{dataset().Name(largeSource()[0])}} }

func coreSet(index core.Index) work {
	reader, query := pinnedReader(index)
	sources := largeSource()
	return func() (operations, sum int) {
		check(reader.Reach(query, sources, func(chunk []core.Vertex) error {
			for _, vertex := range chunk {
				sum += int(vertex)
			}
			return nil
		}))
		return 1, sum
	}
}

func coreCount() work {
	reader, query := pinnedReader(core.Views)
	pairs := randomPairs(200)
	return func() (operations, sum int) {
		for i := range pairs {
			sum += must(reader.Count(query, pairs[i][:1]))
		}
		return len(pairs), sum
	}
}

func openSnapshot() *adapter.Service {
	notation := func(saved []byte) (adapter.Notation, error) { return sparql.RestoreNotation(saved, nil) }
	opened := adapter.Start(adapter.Snapshot{Path: snapshot, Notation: notation}, adapter.Options{})
	check(opened.WaitIndexed(ctx))
	return opened
}

var service = sync.OnceValue(openSnapshot)

var launched *host.Client

func child() *host.Client {
	if launched == nil {
		launched = must(host.Launch(ctx, host.Config{Binary: binary, Flags: []string{"--data", snapshot}}))
		check(launched.WaitIndexed(ctx))
	}
	return launched
}

// An answerer is the service in this process, or a child.
type answerer interface {
	Reachable(context.Context, adapter.Query, []adapter.Pair) ([]bool, adapter.Receipt, error)
	Reach(context.Context, adapter.Query, adapter.Set, int, func([]string) error) (adapter.Summary, error)
}

func namedPairs(asked answerer, batch int) work {
	var pairs []adapter.Pair
	for _, pair := range randomPairs(10_000) {
		pairs = append(pairs, adapter.Pair{From: dataset().Name(pair[0]), To: dataset().Name(pair[1])})
	}
	return func() (operations, trues int) {
		for i := 0; i < len(pairs); i += batch {
			answers, _, err := asked.Reachable(ctx, pinnedQuery, pairs[i:i+batch])
			trues += count(must(answers, err)...)
		}
		return len(pairs), trues
	}
}

func namedSet(asked answerer) work {
	set := largeSet()
	return func() (operations, size int) {
		return 1, must(asked.Reach(ctx, pinnedQuery, set, 0, func([]string) error { return nil })).Count
	}
}

type byteCounter struct{ bytes int }

func (c *byteCounter) Write(content []byte) (int, error) {
	c.bytes += len(content)
	return len(content), nil
}

func query(text string) work {
	asked := service()
	return func() (operations, bytes int) {
		var result byteCounter
		must(sparql.Query{Text: text}.Run(ctx, asked, &result))
		return 1, result.bytes
	}
}

func loadCommand() (operations, checksum int) {
	load := exec.Command(binary, "load", "--index", "search", "--data", graphFile, "-o", "-")
	load.Stdout = io.Discard
	check(load.Run())
	return 1, 0
}

func openAndClose() (operations, edges int) {
	opened := openSnapshot()
	defer opened.Close()
	return 1, opened.Status().Edges
}
