package core_test

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/core"
	"github.com/lcr-adapter/lcr-adapter/core/internal/graphtest"
)

func (g classGraph) randomExpr(random *rand.Rand, depth int) *core.Expr {
	labels := func() core.LabelSet {
		return core.LabelSet{Labels: append(someVertices(random, g.labels, 1), random.Uint32N(uint32(g.labels))), Except: random.IntN(6) == 0}
	}
	parts := func() (parts []*core.Expr) {
		for range []int{0, 1, 2, 2, 2, 2, 2, 3, 3, 4}[random.IntN(10)] {
			parts = append(parts, g.randomExpr(random, depth-1))
		}
		return parts
	}
	switch choice := random.IntN(7 + 18*min(depth, 1)); {
	case choice < 3:
		return &core.Expr{Forward: labels()}
	case choice < 4:
		return &core.Expr{Backward: labels()}
	case choice < 5:
		return &core.Expr{Forward: labels(), Backward: labels()}
	case choice < 6:
		return &core.Expr{Op: core.Stay, Test: core.Test{Classes: someVertices(random, 3, 2), Except: random.IntN(2) == 0}}
	case choice < 7:
		test := core.Test{Label: random.Uint32N(uint32(g.labels)), Objects: someVertices(random, g.vertices, 5), Except: random.IntN(2) == 0}
		return &core.Expr{Op: core.Stay, Test: test}
	case choice < 14:
		return sequence(parts()...)
	case choice < 17:
		return either(parts()...)
	case choice < 22:
		return repeat(g.randomExpr(random, depth-1), random.IntN(2), -1)
	}
	least := random.IntN(3)
	return repeat(g.randomExpr(random, depth-1), least, []int{-1, least, least + 1, least + 2}[random.IntN(4)])
}

func (g classGraph) randomPath(random *rand.Rand) core.Path {
	path := core.Path{Expr: g.randomExpr(random, 1+random.IntN(3))}
	switch random.IntN(12) {
	case 0:
		path = randomPath(random, graphtest.Edges{Vertices: g.vertices, Labels: g.labels})
	case 1:
		// Neither this nor its reverse has a small deterministic automaton.
		anything := &core.Expr{Forward: core.LabelSet{Except: true}}
		path.Expr = either(sequence(star(anything), hop(0), repeat(anything, 7, 7)), sequence(repeat(anything, 7, 7), path.Expr, star(anything)))
	}
	if random.IntN(6) == 0 {
		salt := random.Uint32N(4)
		path.Within = &core.EdgeSet{Key: fmt.Sprint(salt), Has: func(e core.Edge) bool { return (e.From+e.Label+2*e.To)%4 != salt }}
	}
	return path
}

// changed returns a graph with other edges and classes, and the changes that lead there.
func (g classGraph) changed(random *rand.Rand, adds, removes, classes bool) (classGraph, core.Changes) {
	if adds && random.IntN(2) == 0 {
		g.vertices, g.labels = g.vertices+random.IntN(2), g.labels+random.IntN(2)*random.IntN(2)
	}
	c := core.Changes{Vertices: g.vertices, Labels: g.labels}
	vertex := func() core.Vertex { return random.Uint32N(uint32(g.vertices)) }
	for range 1 + random.IntN(3) {
		if adds {
			c.Add = append(c.Add, core.Edge{From: vertex(), Label: random.Uint32N(uint32(g.labels)), To: vertex()})
		}
		if removes && len(g.edges) > 0 {
			c.Remove = append(c.Remove, g.edges[random.IntN(len(g.edges))])
		}
		if classes {
			c.Classify = append(c.Classify, core.Membership{Vertex: vertex(), Class: random.Uint32N(3)})
			c.Declassify = append(c.Declassify, core.Membership{Vertex: vertex(), Class: random.Uint32N(3)})
		}
	}
	g.edges, g.members = edited(g.edges, c.Add, c.Remove), edited(g.members, c.Classify, c.Declassify)
	return g, c
}

func edited[T comparable](list, add, remove []T) []T {
	list = slices.DeleteFunc(slices.Clone(list), func(item T) bool { return slices.Contains(remove, item) })
	for _, item := range add {
		if !slices.Contains(list, item) {
			list = append(list, item)
		}
	}
	return list
}

func randomClassGraph(random *rand.Rand) (classGraph, *core.Graph) {
	g := classGraph{vertices: 2 + random.IntN(6), labels: 1 + random.IntN(3)}
	for range 1 + random.IntN(8) {
		g, _ = g.changed(random, g.vertices < 10, false, true)
	}
	var builder core.Builder
	for _, edge := range g.edges {
		builder.Add(edge.From, edge.Label, edge.To)
	}
	for _, m := range g.members {
		builder.Classify(m)
	}
	return g, must(builder.Build(context.Background(), g.vertices, g.labels))
}

// A regularExam has the oracle's lengths for one path, and asks an engine every kind of question.
type regularExam struct {
	classGraph
	random  *rand.Rand
	path    core.Path
	lengths relation
	r       *core.Reader
	q       *core.Query
}

func (g classGraph) examine(t *testing.T, random *rand.Rand, engine *core.Engine, path core.Path) {
	t.Helper()
	e := regularExam{classGraph: g, random: random, path: path, lengths: g.world(path).evaluate(exprOfPath(path)), q: must(engine.Prepare(path))}
	e.r = engine.Reader(t.Context())
	defer e.r.Close()
	err := e.pairs()
	for range 3 {
		sources, targets := someVertices(random, g.vertices, 1+random.IntN(12)), someVertices(random, g.vertices, 1+random.IntN(20))
		err = errors.Join(err, e.sets(sources), e.between(sources, targets), e.subgraphs(sources, targets))
	}
	if err != nil {
		text, _ := json.Marshal(exprOfPath(path))
		t.Fatalf("%v\nthe path is %s, %+v\nthe graph is %+v", err, text, path, g)
	}
}

// distance is far if no walk matches within the hop bound.
func (e regularExam) distance(from, to core.Vertex) int {
	if d := e.lengths[from][to][0]; d <= cmp.Or(e.path.MaxHops, far) {
		return d
	}
	return far
}

func (e regularExam) checkWalk(from, to core.Vertex, walk []core.Edge) error {
	if len(walk) != e.distance(from, to) || !e.spells(e.path, from, to, walk) {
		return fmt.Errorf("%v is no shortest walk from %d to %d, which has %d edges", walk, from, to, e.distance(from, to))
	}
	return nil
}

func (e regularExam) pairs() error {
	for from := range core.Vertex(e.vertices) {
		for to := range core.Vertex(e.vertices) {
			walk, found, err := e.r.Witness(e.q, from, to)
			if want := e.distance(from, to) < far; err != nil || found != want || must(e.r.Reachable(e.q, from, to)) != want {
				return fmt.Errorf("from %d to %d: want %v; the witness is %v, %v, %w", from, to, want, walk, found, err)
			}
			if found && e.random.IntN(4) == 0 {
				if err := e.checkWalk(from, to, walk); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

func collect[T any](ask func(yield func([]T) error) error) (all []T) {
	must(0, ask(func(chunk []T) error { all = append(all, chunk...); return nil }))
	return all
}

func (e regularExam) sets(sources []core.Vertex) error {
	depths := map[core.Vertex]int{}
	for _, from := range sources {
		for to := range core.Vertex(e.vertices) {
			if known, has := depths[to]; e.distance(from, to) < far && (!has || e.distance(from, to) < known) {
				depths[to] = e.distance(from, to)
			}
		}
	}
	reached := collect(func(yield func([]core.Vertex) error) error { return e.r.Reach(e.q, sources, yield) })
	tree := collect(func(yield func([]core.Visit) error) error { return e.r.Tree(e.q, sources, yield) })
	slices.Sort(reached)
	if count := must(e.r.Count(e.q, sources)); !slices.Equal(reached, slices.Sorted(maps.Keys(depths))) || count != len(depths) || len(tree) != count {
		return fmt.Errorf("%v reach %v, counted as %d, with the tree %v; want %v", sources, reached, count, tree, depths)
	}
	for i, visit := range tree {
		edge := slices.Index(e.edges, visit.Edge)
		onShortest := func(from core.Vertex) bool { return edge >= 0 && e.lengths[from][visit.Vertex][1+edge] == visit.Depth }
		if depth, has := depths[visit.Vertex]; !has || depth != visit.Depth || i > 0 && depth < tree[i-1].Depth ||
			depth > 0 && (visit.Vertex != visit.Edge.From && visit.Vertex != visit.Edge.To || !slices.ContainsFunc(sources, onShortest)) {
			return fmt.Errorf("the tree from %v has %+v; the depths are %v", sources, visit, depths)
		}
		delete(depths, visit.Vertex)
	}
	return nil
}

func sameMembers[T comparable](list []T, set map[T]bool) bool {
	listed := map[T]bool{}
	for _, item := range list {
		listed[item] = true
	}
	return len(list) == len(set) && maps.Equal(listed, set)
}

func (e regularExam) between(sources, targets []core.Vertex) error {
	want := map[core.Pair]bool{}
	for _, from := range sources {
		for _, to := range targets {
			if e.distance(from, to) < far {
				want[core.Pair{From: from, To: to}] = true
			}
		}
	}
	pairs := collect(func(yield func([]core.Pair) error) error { return e.r.Between(e.q, sources, targets, yield) })
	var witnessed []core.Pair
	err := e.r.Witnesses(e.q, sources, targets, func(pair core.Pair, walk []core.Edge) error {
		witnessed = append(witnessed, pair)
		return e.checkWalk(pair.From, pair.To, walk)
	})
	if err == nil && (!sameMembers(pairs, want) || !sameMembers(witnessed, want)) {
		err = fmt.Errorf("between %v and %v: got %v, and witnesses for %v; want %v", sources, targets, pairs, witnessed, want)
	}
	return err
}

func (e regularExam) subgraphs(sources, targets []core.Vertex) error {
	for _, ends := range []core.Ends{{Sources: sources}, {Targets: targets}, {Sources: sources, Targets: targets}} {
		for _, ends.Shortest = range []bool{false, true} {
			want := map[core.Edge]bool{}
			for from := range core.Vertex(e.vertices) {
				for to := range core.Vertex(e.vertices) {
					if ends.Sources != nil && !slices.Contains(sources, from) || ends.Targets != nil && !slices.Contains(targets, to) {
						continue
					}
					for i, through := range e.lengths[from][to][1:] {
						if through < far && through <= cmp.Or(e.path.MaxHops, far) && (!ends.Shortest || through == e.distance(from, to)) {
							want[e.edges[i]] = true
						}
					}
				}
			}
			if got := collect(func(yield func([]core.Edge) error) error { return e.r.Subgraph(e.q, ends, yield) }); !sameMembers(got, want) {
				return fmt.Errorf("the subgraph for %+v is %v, want %v", ends, got, want)
			}
		}
	}
	return nil
}

func TestRegularPathsAgreeWithRelationAlgebra(t *testing.T) {
	for seed := range graphtest.Seeds(150) {
		t.Run(fmt.Sprint("seed", seed), func(t *testing.T) {
			t.Parallel()
			random := rand.New(rand.NewPCG(seed, 15))
			g, first := randomClassGraph(random)
			paths := []core.Path{g.randomPath(random), g.randomPath(random)}
			options := core.Options{Index: []core.Index{core.Auto, core.Views, core.Search, core.Auto, core.Pruned}[seed%5]}
			if options.Index == core.Auto && paths[0].Within == nil {
				options.Precompute = paths[:1]
			}
			l := live(t, built(t, first, options))
			for round := range 4 {
				engine := l.Engine()
				if random.IntN(4) == 0 {
					engine = built(t, must(core.Restore(t.Context(), copied(engine))), core.Options{})
				}
				for _, path := range paths {
					g.examine(t, random, engine, path)
				}
				path := paths[round%2].Reverse()
				path.MaxHops, path.Avoid = random.IntN(2)*random.IntN(7), someVertices(random, g.vertices, random.IntN(3))
				g.examine(t, random, engine, path)

				var changes core.Changes
				g, changes = g.changed(random, seed%4 != 1, seed%4 != 0, random.IntN(3) == 0)
				if must(0, l.Apply(changes)); random.IntN(4) == 0 {
					must(0, l.Rebuild(t.Context()))
				}
			}
		})
	}
}
