package core_test

import (
	"context"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/lcr-adapter/lcr-adapter/core"
	"github.com/lcr-adapter/lcr-adapter/core/internal/graphtest"
)

// BenchmarkChanges compares the cost of an insertion with a rebuild, and then
// questions under 1,000 changes a second with search on a flat graph.
func BenchmarkChanges(b *testing.B) {
	for _, size := range []struct {
		name     string
		vertices int
		periods  int
	}{{"er 100k", 1e5, 10}, {"er 1M", 1e6, 25}} {
		b.Run(size.name, func(b *testing.B) {
			edges := graphtest.Uniform(1, size.vertices, 6, 6)
			start := time.Now()
			l := core.NewLive(built(b, graphOf(b, edges), core.Options{}), nil)
			rebuild := time.Since(start)
			defer l.Close()

			ctx, stop := context.WithCancel(b.Context())
			var writer sync.WaitGroup
			var insertion time.Duration
			var rate float64
			writer.Go(func() { insertion, rate = keepChanging(ctx, l, edges) })
			var total, worst [2]float64
			for range size.periods {
				for kind, ratio := range takeTurns(b, l.Engine()) {
					total[kind], worst[kind] = total[kind]+ratio, max(worst[kind], ratio)
				}
			}
			stop()
			writer.Wait()

			flat := searchOnly(l.Engine())
			for kind, requests := range drawRequests(b, flat) {
				for _, request := range requests {
					if request.ask(b, l.Engine()) != kind*len(request.pairs) {
						b.Fatal("the overlay and the flat graph disagree")
					}
				}
			}
			b.Run("auto", func(b *testing.B) {
				b.ReportMetric(rebuild.Seconds(), "rebuild-s")
				b.ReportMetric(float64(insertion), "insertion-ns")
				b.ReportMetric(rate, "changes/s")
				b.ReportMetric(float64(l.Engine().Status().Rebuilds), "rebuilds")
				for kind, name := range []string{"false", "true"} {
					b.ReportMetric(total[kind]/float64(size.periods), name+"-mean")
					b.ReportMetric(worst[kind], name+"-worst")
				}
			})
		})
	}
}

// keepChanging adds and removes one edge in turn, and returns the mean time of an insertion.
func keepChanging(ctx context.Context, l *core.Live, edges graphtest.Edges) (insertion time.Duration, rate float64) {
	random, start, done := rand.New(rand.NewPCG(2, 2)), time.Now(), 0
	for ; ctx.Err() == nil; done += 2 {
		time.Sleep(time.Until(start.Add(time.Duration(done) * time.Millisecond)))
		old := &edges.List[random.IntN(len(edges.List))]
		must(0, l.Apply(core.Changes{Remove: []core.Edge{core.Edge(*old)}}))
		old.From, old.To = random.Uint32N(uint32(edges.Vertices)), random.Uint32N(uint32(edges.Vertices))
		before := time.Now()
		must(0, l.Apply(core.Changes{Add: []core.Edge{core.Edge(*old)}}))
		insertion += time.Since(before)
	}
	return insertion / time.Duration(done/2), float64(done) / time.Since(start).Seconds()
}

// A request is a batch of pairs, asked of one version of the graph.
type request struct {
	path  core.Path
	pairs []core.Pair
}

func (r request) ask(b *testing.B, engine *core.Engine) (found int) {
	q, reader := must(engine.Prepare(r.path)), engine.Reader(b.Context())
	defer reader.Close()
	for _, pair := range r.pairs {
		if must(reader.Reachable(q, pair.From, pair.To)) {
			found++
		}
	}
	return found
}

// drawRequests returns, for sets of two and three labels, the pairs that are false and those that are true.
func drawRequests(b *testing.B, engine *core.Engine) (requests [2][]request) {
	random, vertices := rand.New(rand.NewPCG(3, 3)), uint32(engine.Graph().Vertices())
	for _, labels := range [][]core.Label{{0, 1}, {2, 3, 4}} {
		path := core.Path{Forward: core.LabelSet{Labels: labels}}
		var pairs [2][]core.Pair
		for wanted := [2]int{1000, 50}; len(pairs[0]) < wanted[0] || len(pairs[1]) < wanted[1]; {
			pair := core.Pair{From: random.Uint32N(vertices), To: random.Uint32N(vertices)}
			if kind := (request{path, []core.Pair{pair}}).ask(b, engine); len(pairs[kind]) < wanted[kind] {
				pairs[kind] = append(pairs[kind], pair)
			}
		}
		for kind := range requests {
			requests[kind] = append(requests[kind], request{path, pairs[kind]})
		}
	}
	return requests
}

// searchOnly returns the baseline: search on a flat copy of the engine's graph.
func searchOnly(engine *core.Engine) *core.Engine {
	return must(core.NewEngine(engine.Graph(), core.Options{Index: core.Search}))
}

// takeTurns returns the median ratio of times over two seconds, for false and true pairs.
// Both sides answer for one version of the graph, while the writer carries on.
func takeTurns(b *testing.B, changed *core.Engine) (medians [2]float64) {
	baseline := searchOnly(changed)
	requests := drawRequests(b, baseline)
	var ratios [2][]float64
	for start := time.Now(); time.Since(start) < 2*time.Second; {
		for kind := range requests {
			var times [2]time.Duration
			for side, engine := range []*core.Engine{changed, baseline} {
				before := time.Now()
				for _, request := range requests[kind] {
					request.ask(b, engine)
				}
				times[side] = time.Since(before)
			}
			ratios[kind] = append(ratios[kind], float64(times[0])/float64(times[1]))
		}
	}
	for kind := range ratios {
		slices.Sort(ratios[kind])
		medians[kind] = ratios[kind][len(ratios[kind])/2]
	}
	return medians
}
