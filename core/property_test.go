package core_test

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"

	"go.uber.org/goleak"

	"github.com/lcr-adapter/lcr-adapter/core"
	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
	"github.com/lcr-adapter/lcr-adapter/core/internal/graphtest"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

var indexes = []core.Index{core.Auto, core.Pruned, core.LIPlus, core.LI, core.Views, core.Search, core.BFS}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func graphOf(t testing.TB, edges graphtest.Edges) *core.Graph {
	var b core.Builder
	for _, e := range edges.List {
		b.Add(e.From, e.Label, e.To)
	}
	return must(b.Build(t.Context(), edges.Vertices, edges.Labels))
}

func unbuilt(t testing.TB, g *core.Graph, options core.Options) *core.Engine {
	engine := must(core.NewEngine(g, options))
	t.Cleanup(engine.Close)
	return engine
}

func built(t testing.TB, g *core.Graph, options core.Options) *core.Engine {
	engine := unbuilt(t, g, options)
	if err := engine.Build(t.Context()); err != nil {
		t.Fatal(err)
	}
	return engine
}

func someVertices(random *rand.Rand, vertices, most int) []core.Vertex {
	some := make([]core.Vertex, random.IntN(most+1))
	for i := range some {
		some[i] = core.Vertex(random.IntN(vertices))
	}
	return some
}

func randomPath(random *rand.Rand, g graphtest.Edges) core.Path {
	labels := func() core.LabelSet {
		set := core.LabelSet{Except: random.IntN(3) == 0}
		share := random.Float64()
		for label := range g.Labels {
			if random.Float64() < share {
				set.Labels = append(set.Labels, core.Label(label))
			}
		}
		if random.IntN(4) == 0 {
			set.Labels = someVertices(random, g.Labels, 3)
		}
		return set
	}
	path := core.Path{Forward: labels(), NonEmpty: random.IntN(3) == 0}
	switch random.IntN(8) {
	case 0:
		path.Backward = labels()
	case 1:
		path.Backward = path.Forward
	case 2, 3:
		path = path.Reverse()
	}
	if random.IntN(6) == 0 {
		path.MaxHops = 1 + random.IntN(6)
	}
	if random.IntN(6) == 0 {
		path.Avoid = someVertices(random, g.Vertices, 4)
	}
	return path
}

func allows(set core.LabelSet) func(uint32) bool {
	return func(label uint32) bool { return slices.Contains(set.Labels, label) != set.Except }
}

// exam holds random questions on one path with the naive answers.
type exam struct {
	edges            graphtest.Edges
	path             core.Path
	sources, targets []core.Vertex
	distances        map[core.Vertex]map[core.Vertex]int
}

func newExam(random *rand.Rand, edges graphtest.Edges) exam {
	most := []int{2, 8, 8, 100}
	e := exam{
		edges: edges, path: randomPath(random, edges), distances: map[core.Vertex]map[core.Vertex]int{},
		sources: someVertices(random, edges.Vertices, most[random.IntN(4)]), targets: someVertices(random, edges.Vertices, most[random.IntN(4)]),
	}
	naive := edges.Naive(graphtest.Walks{
		Forward: allows(e.path.Forward), Backward: allows(e.path.Backward),
		NonEmpty: e.path.NonEmpty, MaxHops: e.path.MaxHops, Avoid: e.path.Avoid,
	})
	for _, source := range e.sources {
		e.distances[source] = naive.Distances(source)
	}
	if len(e.sources) > 0 {
		e.targets = append(e.targets, e.sources[0])
	}
	return e
}

// sit asks every kind of question and returns the first wrong answer.
func (e exam) sit(t *testing.T, engine *core.Engine) error {
	q := must(engine.Prepare(e.path))
	r := engine.Reader(t.Context())
	defer r.Close()
	for _, check := range []func(*core.Reader, *core.Query) error{e.pairs, e.witnesses, e.sets, e.between, e.tree} {
		if err := check(r, q); err != nil {
			return fmt.Errorf("%+v: %w", e.path, err)
		}
	}
	return nil
}

func (e exam) pairs(r *core.Reader, q *core.Query) error {
	for _, from := range e.sources[:min(len(e.sources), 6)] {
		for to := range core.Vertex(e.edges.Vertices) {
			if _, want := e.distances[from][to]; must(r.Reachable(q, from, to)) != want {
				return fmt.Errorf("Reachable(%d, %d) is not %v", from, to, want)
			}
		}
	}
	return nil
}

func (e exam) witnesses(r *core.Reader, q *core.Query) error {
	for _, from := range e.sources[:min(len(e.sources), 3)] {
		for _, to := range e.targets[max(0, len(e.targets)-6):] {
			walk, found, err := r.Witness(q, from, to)
			length, want := e.distances[from][to]
			if must(0, err); found != want || len(walk) != length {
				return fmt.Errorf("Witness(%d, %d) = %v, %v; want %v and length %d", from, to, walk, found, want, length)
			}
			at := from
			for _, edge := range walk {
				switch {
				case !slices.Contains(e.edges.List, graph.Edge(edge)), slices.Contains(e.path.Avoid, edge.From), slices.Contains(e.path.Avoid, edge.To):
					return fmt.Errorf("witness %v uses %v", walk, edge)
				case edge.From == at && allows(e.path.Forward)(edge.Label):
					at = edge.To
				case edge.To == at && allows(e.path.Backward)(edge.Label):
					at = edge.From
				default:
					return fmt.Errorf("witness %v from %d breaks at %v", walk, from, edge)
				}
			}
			if found && at != to {
				return fmt.Errorf("witness %v does not end at %d", walk, to)
			}
		}
	}
	return nil
}

func (e exam) sets(r *core.Reader, q *core.Query) error {
	for _, sources := range [][]core.Vertex{e.sources[:min(len(e.sources), 1)], e.sources} {
		want := map[core.Vertex]int{}
		for _, source := range sources {
			maps.Copy(want, e.distances[source])
		}
		var got []core.Vertex
		must(0, r.Reach(q, sources, func(chunk []core.Vertex) error { got = append(got, chunk...); return nil }))
		slices.Sort(got)
		if count := must(r.Count(q, sources)); count != len(want) || !slices.Equal(got, slices.Sorted(maps.Keys(want))) {
			return fmt.Errorf("Reach(%v) = %v and Count = %d; want %v", sources, got, count, slices.Sorted(maps.Keys(want)))
		}
	}
	return nil
}

func (e exam) between(r *core.Reader, q *core.Query) error {
	want, got := map[core.Pair]int{}, map[core.Pair]int{}
	for _, from := range e.sources {
		for _, to := range e.targets {
			if _, reached := e.distances[from][to]; reached {
				want[core.Pair{From: from, To: to}] = 1
			}
		}
	}
	err := r.Between(q, e.sources, e.targets, func(chunk []core.Pair) error {
		for _, pair := range chunk {
			got[pair]++
		}
		return nil
	})
	if must(0, err); !maps.Equal(got, want) {
		return fmt.Errorf("Between(%v, %v) = %v; want %v", e.sources, e.targets, got, want)
	}
	return nil
}

// tree compares the order with a search that has one queue, and the depths with the naive distances.
func (e exam) tree(r *core.Reader, q *core.Query) error {
	var queue, want, got []core.Visit
	for _, v := range e.sources {
		if !slices.Contains(queue, core.Visit{Vertex: v}) && !slices.Contains(e.path.Avoid, v) {
			queue = append(queue, core.Visit{Vertex: v})
		}
	}
	seen := map[core.Vertex]bool{}
	for _, source := range queue {
		if !e.path.NonEmpty {
			seen[source.Vertex], want = true, append(want, source)
		}
	}
	steps := e.steps()
	for ; len(queue) > 0 && (e.path.MaxHops == 0 || queue[0].Depth < e.path.MaxHops); queue = queue[1:] {
		for _, step := range steps[queue[0].Vertex] {
			if !seen[step.Vertex] && !slices.Contains(e.path.Avoid, step.Vertex) {
				step.Depth = queue[0].Depth + 1
				seen[step.Vertex], queue, want = true, append(queue, step), append(want, step)
			}
		}
	}
	must(0, r.Tree(q, e.sources, func(chunk []core.Visit) error { got = append(got, chunk...); return nil }))
	if !slices.Equal(got, want) {
		return fmt.Errorf("Tree(%v) = %v; want %v", e.sources, got, want)
	}
	nearest, depths := map[core.Vertex]int{}, map[core.Vertex]int{}
	for _, distances := range e.distances {
		for v, distance := range distances {
			if known, ok := nearest[v]; !ok || distance < known {
				nearest[v] = distance
			}
		}
	}
	for _, visit := range got {
		depths[visit.Vertex] = visit.Depth
	}
	if !maps.Equal(depths, nearest) {
		return fmt.Errorf("Tree(%v) has the depths %v; want %v", e.sources, depths, nearest)
	}
	return nil
}

// steps lists where one hop leads from each vertex: forwards and then backwards, each by label and vertex.
func (e exam) steps() map[core.Vertex][]core.Visit {
	steps := map[core.Vertex][]core.Visit{}
	for direction, labels := range []core.LabelSet{e.path.Forward, e.path.Backward} {
		var hops []core.Visit
		for _, edge := range e.edges.List {
			if allows(labels)(edge.Label) {
				hops = append(hops, core.Visit{Vertex: [2]core.Vertex{edge.To, edge.From}[direction], Edge: core.Edge(edge)})
			}
		}
		slices.SortFunc(hops, func(a, b core.Visit) int {
			return cmp.Or(cmp.Compare(a.Edge.Label, b.Edge.Label), cmp.Compare(a.Vertex, b.Vertex))
		})
		for _, hop := range hops {
			start := [2]core.Vertex{hop.Edge.From, hop.Edge.To}[direction]
			steps[start] = append(steps[start], hop)
		}
	}
	return steps
}

func randomOptions(random *rand.Rand, index core.Index, vertices int) core.Options {
	options := core.Options{Index: index}
	if random.IntN(3) == 0 {
		options.Memory = 1 + random.Int64N(1<<(10+random.IntN(9)))
	}
	if random.IntN(2) == 0 {
		options.Landmarks = new([]int{0, 1, random.IntN(vertices + 1), random.IntN(vertices/8 + 1), vertices}[random.IntN(5)])
	}
	if random.IntN(2) == 0 {
		options.Entries = new(random.IntN(5))
	}
	return options
}

func checkBudget(engine *core.Engine) error {
	if s := engine.Status(); s.LandmarkBytes+s.ViewBytes > s.Memory {
		return fmt.Errorf("%d bytes of landmarks and %d of views exceed the budget of %d", s.LandmarkBytes, s.ViewBytes, s.Memory)
	}
	return nil
}

func TestEveryIndexAgreesWithNaiveSearch(t *testing.T) {
	for seed := range graphtest.Seeds(120) {
		t.Run(fmt.Sprint("seed", seed), func(t *testing.T) {
			t.Parallel()
			random := rand.New(rand.NewPCG(seed, 1))
			edges := graphtest.Random(random, []int{6, 30, 30, 150}[seed%4])
			g := graphOf(t, edges)
			exams := make([]exam, 16)
			for i := range exams {
				exams[i] = newExam(random, edges)
			}
			for _, index := range indexes {
				options := randomOptions(random, index, edges.Vertices)
				if (index == core.LI || index == core.LIPlus) && edges.Vertices > 40 && edges.Labels > 8 {
					options.Landmarks = new(random.IntN(4)) // each one costs thousands of label sets
				}
				engine := built(t, g, options)
				for _, exam := range exams {
					if err := exam.sit(t, engine); err != nil {
						t.Fatalf("%s: %v", index, err)
					}
				}
				if err := checkBudget(engine); err != nil {
					t.Errorf("%s: %v", index, err)
				}
			}
		})
	}
}

// Only on larger graphs do label sets explode, builds stop early, and searches run long enough to be guided.
func TestGuidedSearchesAgreeWithNaiveSearch(t *testing.T) {
	for seed := range graphtest.Seeds(3) {
		t.Run(fmt.Sprint("seed", seed), func(t *testing.T) {
			t.Parallel()
			random := rand.New(rand.NewPCG(seed, 9))
			edges := graphtest.Uniform(seed, 1200, 3+random.IntN(4), []int{14, 70, 600}[seed%3])
			for i := range edges.List {
				if e := &edges.List[i]; seed%3 > 0 && i%3 == 0 {
					e.From, e.To = e.From%uint32(1+random.IntN(1200)), e.To%uint32(1+random.IntN(40))
				}
			}
			engine := built(t, graphOf(t, edges), core.Options{Landmarks: new(1 + random.IntN(20)), Memory: 2 << 20})
			engine.Close() // no view must take the questions over
			for range 12 {
				if err := newExam(random, edges).sit(t, engine); err != nil {
					t.Fatal(err)
				}
			}
			if s := engine.Status(); s.IndexedLabels == edges.Labels || s.Answered.Landmarks == 0 || s.Answered.Search == 0 {
				t.Errorf("the graph is too easy: %+v", s)
			}
		})
	}
}

func TestAnswersHoldWhileIndexesComeAndGo(t *testing.T) {
	var builtViews, evicted int64
	for seed := range graphtest.Seeds(8) {
		random := rand.New(rand.NewPCG(seed, 2))
		edges := graphtest.Uniform(seed, 200, 2+int(seed%3), []int{3, 40}[seed%2])
		engine := unbuilt(t, graphOf(t, edges), core.Options{
			Index: []core.Index{core.Auto, core.Auto, core.Views}[seed%3], Memory: 16<<10 + random.Int64N(24<<10),
		})
		exams := make([]exam, 24)
		for i := range exams {
			exams[i] = newExam(random, edges)
		}
		var group sync.WaitGroup
		group.Go(func() {
			if err := engine.Build(t.Context()); err != nil {
				t.Error(err)
			}
		})
		for worker := range 3 {
			group.Go(func() {
				// Interest moves from one label set to the next, so old views lose their place.
				for round := range 8 * len(exams) {
					if err := errors.Join(exams[(round/8+worker*(round%2))%len(exams)].sit(t, engine), checkBudget(engine)); err != nil {
						t.Errorf("seed %d: %v", seed, err)
						return
					}
				}
			})
		}
		group.Wait()
		builtViews, evicted = builtViews+engine.Status().ViewsBuilt, evicted+engine.Status().ViewsEvicted
	}
	if builtViews == 0 || evicted == 0 {
		t.Errorf("the test built %d views and evicted %d, so it proves too little", builtViews, evicted)
	}
}
