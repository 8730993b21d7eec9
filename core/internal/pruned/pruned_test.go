package pruned

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
	"github.com/lcr-adapter/lcr-adapter/core/internal/graphtest"
	"github.com/lcr-adapter/lcr-adapter/core/internal/metering"
	"github.com/lcr-adapter/lcr-adapter/core/internal/search"
	"github.com/lcr-adapter/lcr-adapter/core/internal/stored"
)

func configFor(landmarks int) Config {
	return Config{Memory: 1 << 30, Landmarks: landmarks, Progress: func(int64, int64) {}}
}

func mustBuild(t *testing.T, g *graph.Graph, config Config) (*Index, string) {
	t.Helper()
	x, stopped, err := Build(t.Context(), g, config)
	if err != nil {
		t.Fatal(err)
	}
	return x, stopped
}

// buildWithClasses builds what Build falls back to when more classes do not fit.
func buildWithClasses[E entry](t *testing.T, g *graph.Graph, classes, landmarks int) *Index {
	config := configFor(landmarks)
	x, _ := newBuilder[E](t.Context(), g, rankVertices(t.Context(), g), classify(g, classes), config).run(t.Context(), config)
	return x
}

// tally counts how pairs were decided, so that a test can see that it reached each way.
type tally struct{ codes, table, lists, blockedSearch, plainSearch int }

// check compares all that the index says about one label set with naive search, for every pair.
func (n *tally) check(t *testing.T, x *Index, edges graphtest.Edges, s *search.Searcher, allowed dense.Bits) {
	t.Helper()
	f, naive := x.Filter(allowed), edges.Naive(graphtest.Walks{Forward: allowed.Has})
	for from := range uint32(edges.Vertices) {
		distances := naive.Distances(from)
		for to := range uint32(edges.Vertices) {
			if from == to {
				continue
			}
			_, want := distances[to]
			expect := func(method string, got bool, count *int) {
				if got != want {
					t.Fatalf("labels %b, %d to %d: %s says %v", allowed, from, to, method, got)
				}
				*count++
			}
			if f.Codes != nil && f.Codes.Match(from, to) != 0 {
				expect("Codes", f.Codes.Match(from, to)&graph.Connected != 0, &n.codes)
			}
			if verdict := f.Lookup(from, to); verdict != graph.Unknown {
				expect("Lookup", verdict == graph.Yes, &n.table)
			}
			switch verdict, blocked, _ := f.Join(from, to); {
			case verdict != graph.Unknown:
				expect("Join", verdict == graph.Yes, &n.lists)
			case f.Exact():
				t.Fatalf("labels %b, %d to %d: an exact filter does not know", allowed, from, to)
			case blocked != nil:
				s.Start(search.Closure(allowed), from, to, blocked)
				expect("a search around the landmarks", s.Finish(), &n.blockedSearch)
			default:
				n.plainSearch++
			}
			for _, triedCodes := range []bool{false, true} {
				if f.Exact() {
					found, _ := f.Reachable(from, to, triedCodes)
					expect("Reachable", found, &n.lists)
				}
			}
		}
	}
}

// checkLabelSets tries every label set of up to 6 labels, and otherwise 12 random ones.
func (n *tally) checkLabelSets(t *testing.T, x *Index, edges graphtest.Edges, g *graph.Graph) {
	t.Helper()
	s := search.New(g, metering.New(t.Context()))
	if edges.Labels <= 6 {
		for set := range uint64(1) << edges.Labels {
			n.check(t, x, edges, s, dense.Bits{set})
		}
		return
	}
	random := rand.New(rand.NewPCG(1, 1))
	for i := range 12 {
		allowed := dense.NewBits(edges.Labels)
		for label := range uint32(edges.Labels) {
			if random.IntN(12) <= i {
				allowed.Add(label)
			}
		}
		n.check(t, x, edges, s, allowed)
	}
}

func TestCompleteIndexDecidesEveryPairUnderEveryLabelSet(t *testing.T) {
	var n tally
	for seed := range graphtest.Seeds(40) {
		random := rand.New(rand.NewPCG(seed, 1))
		edges := graphtest.Random(random, 40)
		edges.Labels = 1 + int(seed%6)
		for i := range edges.List {
			edges.List[i].Label %= uint32(edges.Labels)
		}
		g := edges.Build(t)
		x, stopped := mustBuild(t, g, configFor(edges.Vertices))
		if g.Edges == 0 {
			continue
		}
		if stopped != Complete || x.Landmarks != edges.Vertices || !x.NearlyComplete(g) {
			t.Fatalf("seed %d: %d of %d landmarks, because %s", seed, x.Landmarks, edges.Vertices, stopped)
		}
		n.checkLabelSets(t, x, edges, g)
	}
	if min(n.codes, n.table, n.lists) == 0 || n.blockedSearch+n.plainSearch > 0 {
		t.Errorf("pairs were decided by %+v", n)
	}
}

func TestFewLandmarksLeaveOnlyWalksThatAvoidThem(t *testing.T) {
	var n tally
	for seed := range graphtest.Seeds(30) {
		edges := graphtest.Uniform(seed, 40, 1+int(seed%3), []int{1, 3, 5, 14}[seed%4])
		g, landmarks := edges.Build(t), []int{1, 2, 9, 39, 20}[seed%5]
		x, stopped := mustBuild(t, g, configFor(landmarks))
		if stopped != LimitReached || x.Landmarks != landmarks || x.LandmarkSet.Count() != landmarks || x.NearlyComplete(g) {
			t.Fatalf("seed %d: %d landmarks, want %d; stopped because %s", seed, x.Landmarks, landmarks, stopped)
		}
		n.checkLabelSets(t, x, edges, g)
	}
	if n.blockedSearch == 0 || n.plainSearch > 0 {
		t.Errorf("pairs were decided by %+v", n)
	}
}

func TestSharedClassesBoundTheAnswerFromBothSides(t *testing.T) {
	var n tally
	for seed := range graphtest.Seeds(24) {
		edges := graphtest.Uniform(seed, 30, 3, []int{5, 6, 70}[seed%3])
		g, classes, landmarks := edges.Build(t), 1+int(seed%4), []int{30, 30, 30, 4, 11}[seed%5]
		build := buildWithClasses[uint32]
		if seed%2 == 1 {
			build = buildWithClasses[uint64]
		}
		x := build(t, g, classes, landmarks)
		if x.Labels() != classes-1 || x.shared == nil {
			t.Fatalf("seed %d: %d labels have a class of their own, want %d", seed, x.Labels(), classes-1)
		}
		n.checkLabelSets(t, x, edges, g)
	}
	if min(n.table, n.lists, n.blockedSearch, n.plainSearch) == 0 {
		t.Errorf("pairs were decided by %+v", n)
	}
}

func TestMoreLabelsThanAnEntryHasBits(t *testing.T) {
	edges := graphtest.Uniform(1, 100, 1, 300)
	g := edges.Build(t)
	x, _ := mustBuild(t, g, configFor(edges.Vertices))
	if x.shared == nil || x.lists64[outSide].slots == nil {
		t.Fatalf("%d classes for %d labels", x.classes, len(g.CommonLabels()))
	}
	new(tally).checkLabelSets(t, x, edges, g)
}

func TestIndexFitsItsMemory(t *testing.T) {
	edges := graphtest.Uniform(2, 80, 4, 8)
	g := edges.Build(t)
	whole, _ := mustBuild(t, g, configFor(edges.Vertices))
	var none, fewerLandmarks, fewerLabels int
	for memory := int64(1024); memory < whole.Bytes(); memory += memory / 3 {
		config := configFor(edges.Vertices)
		config.Memory = memory
		x, stopped := mustBuild(t, g, config)
		if x == nil {
			none++
			if stopped != OutOfMemory {
				t.Errorf("no index in %d bytes, because %s", memory, stopped)
			}
			continue
		}
		cutShort := x.Landmarks < edges.Vertices || x.Labels() < edges.Labels
		if x.Bytes() > memory || cutShort != strings.Contains(stopped, "memory") {
			t.Errorf("%d of %d bytes hold %d landmarks and %d labels, because %s", x.Bytes(), memory, x.Landmarks, x.Labels(), stopped)
		}
		fewerLandmarks, fewerLabels = fewerLandmarks+dense.One(x.Landmarks < edges.Vertices), fewerLabels+dense.One(x.Labels() < edges.Labels)
		new(tally).checkLabelSets(t, x, edges, g)
	}
	if min(none, fewerLandmarks, fewerLabels) == 0 {
		t.Errorf("%d budgets gave no index, %d fewer landmarks and %d fewer labels", none, fewerLandmarks, fewerLabels)
	}
}

func TestIndexIsTheSameForAnyNumberOfWorkers(t *testing.T) {
	for seed := range graphtest.Seeds(4) {
		g, config := graphtest.Uniform(seed, 1500, 2, 2+int(seed%4)).Build(t), configFor(1500>>(seed%2))
		var want [][]byte
		for _, config.Workers = range []int{1, 2, 7} {
			x, _ := mustBuild(t, g, config)
			if config.Workers == 1 {
				want = stored.Write(x.Fields)
			} else if !reflect.DeepEqual(stored.Write(x.Fields), want) {
				t.Errorf("seed %d: %d workers build another index than one", seed, config.Workers)
			}
		}
	}
}

// restore reads a copy of the index's parts, and applies damage to it before the check.
func restore(x *Index, g *graph.Graph, damage func(*Index)) (*Index, error) {
	parts := stored.Write(x.Fields)
	for i, part := range parts {
		parts[i] = append(make([]byte, 0, len(part)+16), part...)
	}
	restored := new(Index)
	if err := stored.Read(parts, restored.Fields); err != nil {
		return nil, err
	}
	damage(restored)
	return restored, restored.Attach(g)
}

func TestRestoredIndexAgreesWithNaiveSearch(t *testing.T) {
	for seed := range graphtest.Seeds(12) {
		edges := graphtest.Uniform(seed, 30, 2, []int{3, 5, 40}[seed%3])
		g := edges.Build(t)
		x, _ := mustBuild(t, g, configFor([]int{30, 5}[seed%2]))
		if seed%4 == 3 {
			x = buildWithClasses[uint32](t, g, 2, 30)
		}
		restored, err := restore(x, g, func(*Index) {})
		if err != nil || !reflect.DeepEqual(restored, x) {
			t.Fatalf("seed %d: the restored index differs: %v", seed, err)
		}
		new(tally).checkLabelSets(t, restored, edges, g)
	}
}

func TestMalformedIndexIsRefused(t *testing.T) {
	g := graphtest.Uniform(1, 70, 2, 3).Build(t)
	x, _ := mustBuild(t, g, configFor(10))
	for i, c := range []struct {
		what   string
		damage func(*Index)
	}{
		{"label classes", func(x *Index) { x.classes++ }},
		{"label classes", func(x *Index) { x.single[0] = 3 }},
		{"label classes", func(x *Index) { x.bitLabels[5] = nil }},
		{"landmarks", func(x *Index) { x.LandmarkSet.Add(70) }},
		{"landmarks", func(x *Index) { x.LandmarkSet = x.LandmarkSet[:1] }},
		{"tables", func(x *Index) { x.table.bits = maxTableBits + 1 }},
		{"tables", func(x *Index) { x.table.central = nil }},
		{"tables", func(x *Index) { x.table.codes = x.table.codes[1:] }},
		{"lists", func(x *Index) { x.lists32[inSide].slots = x.lists32[inSide].slots[1:] }},
		{"lists", func(x *Index) { x.lists32[outSide].slots = nil }},
		{"lists", func(x *Index) { x.lists32[outSide].entries = x.lists32[outSide].entries[1:] }},
		{"lists", func(x *Index) { x.lists32[outSide].slots[3].first = 1 << 30 }},
		{"lists", func(x *Index) { x.lists32[inSide].slots[3].key = 1 << 31 }},
		{"lists", func(x *Index) { x.table.sides[inSide].rows = nil }},
	} {
		if _, err := restore(x, g, c.damage); fmt.Sprint(err) != "its "+c.what+" are malformed" {
			t.Errorf("case %d: got %v, want malformed %s", i, err, c.what)
		}
	}
	if _, err := restore(x, graphtest.Uniform(1, 71, 2, 3).Build(t), func(*Index) {}); err == nil {
		t.Error("the index was attached to a larger graph")
	}
	parts := stored.Write(x.Fields)
	for i, part := range parts {
		shortened := slices.Clone(parts)
		shortened[i] = part[:0]
		if stored.Read(slices.Delete(slices.Clone(parts), i, i+1), new(Index).Fields) == nil {
			t.Errorf("part %d is not missed", i)
		}
		if len(part) > 0 && stored.Read(shortened, new(Index).Fields) == nil {
			t.Errorf("part %d may be empty", i)
		}
	}
}

func TestCancelledBuildGivesNoIndex(t *testing.T) {
	g, config := graphtest.Uniform(1, 600, 3, 4).Build(t), configFor(600)
	config.Workers = 1
	want, _ := mustBuild(t, g, config)
	for checks := int64(0); ; checks++ {
		x, _, err := Build(graphtest.CancelAfter(checks), g, config)
		if err == nil {
			if checks < 10 || !reflect.DeepEqual(x, want) {
				t.Errorf("the build ended after %d checks of its context; the index is right: %v", checks, reflect.DeepEqual(x, want))
			}
			return
		}
		if x != nil || !errors.Is(err, context.Canceled) {
			t.Fatalf("after %d checks: got an index: %v, and %v", checks, x != nil, err)
		}
	}
}
