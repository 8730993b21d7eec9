package cover

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/core/internal/automaton"
	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
	"github.com/lcr-adapter/lcr-adapter/core/internal/graphtest"
	"github.com/lcr-adapter/lcr-adapter/core/internal/metering"
	"github.com/lcr-adapter/lcr-adapter/core/internal/product"
	"github.com/lcr-adapter/lcr-adapter/core/internal/search"
	"github.com/lcr-adapter/lcr-adapter/core/internal/stored"
)

func randomChain(random *rand.Rand, labels int) *automaton.Automaton {
	chain := &automaton.Expr{Op: automaton.Sequence}
	for range 1 + random.IntN(3) {
		part := new(automaton.Expr)
		part.Step[random.IntN(4)/3] = automaton.Labels{List: []uint32{random.Uint32N(uint32(min(labels, 3)))}, Except: labels > 1 && random.IntN(2) == 0}
		chain.Parts = append(chain.Parts, &automaton.Expr{Op: automaton.Repeat, Parts: []*automaton.Expr{part}, Min: random.IntN(2), Max: []int{-1, -1, 1, 2}[random.IntN(4)]})
	}
	a, _, _, _ := automaton.Compile(chain, labels)
	return a
}

func listed(meter *metering.Meter, ask func(out *search.Output[uint32])) (all []uint32) {
	out := search.NewOutput(meter, new([]uint32), func(chunk []uint32) error { all = append(all, chunk...); return nil })
	ask(&out)
	_ = out.Finish()
	slices.Sort(all)
	return all
}

// The search of the product is the judge here. Package core tests that against relation algebra, on smaller graphs.
func TestViewsAgreeWithTheSearchOfTheProduct(t *testing.T) {
	meter := metering.New(t.Context())
	searcher, w := product.New(meter), NewWalker(meter)
	kinds, undecided := map[int]bool{}, 0
	for seed := range graphtest.Seeds(120) {
		random := rand.New(rand.NewPCG(seed, 16))
		edges := graphtest.Random(random, []int{40, 400, 6000}[seed%3])
		if seed%5 == 0 {
			// A dense graph without cycles has more exits than a pair follows.
			edges = graphtest.Uniform(seed, 500, 20, 2)
			edges.List = slices.DeleteFunc(edges.List, func(e graph.Edge) bool { return e.From >= e.To })
		}
		g := edges.Build(t)
		a := randomChain(random, g.Labels())
		made, err := Build(t.Context(), g, a, nil, []Config{Default, {Steps: 1, Words: 1000}, {Steps: 1}, {Steps: 1 << 20}}[seed%4])
		v := new(View)
		if err != nil || stored.Read(stored.Write(made.Fields), v.Fields) != nil || v.Attach(g) != nil {
			t.Fatalf("seed %d: %v, or the view is not restored", seed, err)
		}
		for _, s := range v.halves[0].shared {
			kinds[s.kind()] = true
		}
		itself := func(uint32) bool { return a.MatchesEmpty(nil) }
		for round := range 30 {
			backward := round%2 == 1
			rules := &product.Rules{Sides: [2]*automaton.Side{&a.Sides[round%2], &a.Sides[1-round%2]}, MaxHops: search.Unbounded}
			var sources []uint32
			for _, source := range random.Perm(g.Vertices)[:min(g.Vertices, 1+round/20*random.IntN(200))] {
				sources = append(sources, uint32(source))
			}
			want := listed(meter, func(out *search.Output[uint32]) { searcher.Reach(g, rules, sources, out) })
			got := listed(meter, func(out *search.Output[uint32]) { w.Reach(v, backward, sources, itself, out, true) })
			counted := search.NewOutput(meter, new([]uint32), nil)
			if w.Reach(v, backward, sources, itself, &counted, false); !slices.Equal(got, want) || counted.Count != len(want) {
				t.Fatalf("seed %d, round %d: listed %d and counted %d, want %d", seed, round, len(got), counted.Count, len(want))
			}
			for i := 0; len(sources) == 1 && i < 50; i++ {
				from, to := sources[0], random.Uint32N(uint32(g.Vertices))
				if i%2 == 0 && len(want) > 0 {
					to = want[random.IntN(len(want))]
				}
				joined := slices.Contains(want, to)
				if searcher.Reachable(g, rules, from, to) != joined {
					t.Fatalf("seed %d: the search from both ends is wrong for %d and %d", seed, from, to)
				}
				if backward {
					from, to = to, from
				}
				switch verdict := w.Reachable(v, from, to); {
				case verdict == graph.Unknown:
					undecided++
				case from != to && (verdict == graph.Yes) != joined:
					t.Fatalf("seed %d: from %d to %d should be %v", seed, from, to, joined)
				}
			}
		}
	}
	if !testing.Short() && (len(kinds) != 3 || undecided == 0) {
		t.Errorf("the sets were of the kinds %v, and %d pairs were left open", kinds, undecided)
	}
}

func TestADamagedViewIsRefusedOrStaysInsideItsArrays(t *testing.T) {
	meter := metering.New(t.Context())
	for seed := range graphtest.Seeds(20) {
		random := rand.New(rand.NewPCG(seed, 17))
		g := graphtest.Random(random, 300).Build(t)
		made, _ := Build(t.Context(), g, randomChain(random, g.Labels()), nil, Config{Steps: 2, Words: 100})
		for range 100 {
			parts := stored.Write(made.Fields)
			i := random.IntN(len(parts))
			if parts[i] = append(make([]byte, 0, len(parts[i])+8), parts[i]...); len(parts[i]) > 0 {
				parts[i][random.IntN(len(parts[i]))] ^= 1 << random.IntN(8)
			}
			v, w := new(View), NewWalker(meter)
			if stored.Read(parts, v.Fields) != nil || v.Attach(g) != nil {
				continue
			}
			for from := range uint32(min(g.Vertices, 40)) {
				w.Reachable(v, from, random.Uint32N(uint32(g.Vertices)))
				for _, reached := range listed(meter, func(out *search.Output[uint32]) {
					w.Reach(v, from%2 == 0, []uint32{from}, func(uint32) bool { return false }, out, true)
				}) {
					if int(reached) >= g.Vertices {
						t.Fatalf("seed %d: it lists vertex %d", seed, reached)
					}
				}
			}
		}
	}
}
