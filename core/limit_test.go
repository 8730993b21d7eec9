package core_test

import (
	"context"
	"errors"
	"maps"
	"math/rand/v2"
	"runtime"
	"runtime/debug"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/lcr-adapter/lcr-adapter/core"
	"github.com/lcr-adapter/lcr-adapter/core/internal/graphtest"
	"github.com/lcr-adapter/lcr-adapter/core/internal/ledger"
	"github.com/lcr-adapter/lcr-adapter/core/memory"
)

const mebibyte = 1 << 20

// A limit is the memory limit during one test. A mapping that does not exist fills
// it as far as the test wants, so that the collector is not under pressure too.
type limit struct{ bytes, filled int64 }

func setLimit(t *testing.T) *limit {
	runtime.GC()
	before := debug.SetMemoryLimit(memory.Used() + 256*mebibyte)
	l := &limit{bytes: memory.Limit()}
	t.Cleanup(func() {
		memory.CountMapped(-l.filled, true)
		debug.SetMemoryLimit(before)
		memory.Limit()
	})
	return l
}

func (l *limit) leave(room int64) {
	runtime.GC()
	more := l.bytes - memory.Used() - room
	memory.CountMapped(more, true)
	l.filled += more
}

// comparePairs checks an engine against search.
func comparePairs(t *testing.T, engine *core.Engine, labels int) {
	t.Helper()
	search, random := unbuilt(t, engine.Graph(), core.Options{Index: core.Search}), rand.New(rand.NewPCG(1, 1))
	got, want := engine.Reader(t.Context()), search.Reader(t.Context())
	defer got.Close()
	defer want.Close()
	for range 40 {
		path := over(0, random.Uint32N(uint32(labels)), random.Uint32N(uint32(labels)), random.Uint32N(uint32(labels)))
		ours, theirs := must(engine.Prepare(path)), must(search.Prepare(path))
		for range 10 {
			from, to := random.Uint32N(uint32(engine.Graph().Vertices())), random.Uint32N(uint32(engine.Graph().Vertices()))
			if must(got.Reachable(ours, from, to)) != must(want.Reachable(theirs, from, to)) {
				t.Fatalf("%d to %d over %v is wrong, with %+v", from, to, path, engine.Status())
			}
		}
	}
}

// Each amount of room stops a build at another allocation.
func TestIndexesThatTheLimitCutsDownAreExact(t *testing.T) {
	limit := setLimit(t)
	const labels = 6
	g, partial := graphOf(t, graphtest.Uniform(1, 20_000, 3, labels)), 0
	for seed := range graphtest.Seeds(6) {
		for _, index := range []core.Index{core.Auto, core.LIPlus} {
			limit.leave(limit.bytes/8 + int64(1+seed*1_100_003%(7*mebibyte)))
			var warnings []string
			options := core.Options{Index: index, Memory: 1 << 30, Warn: func(message string) { warnings = append(warnings, message) }}
			if index == core.LIPlus {
				options.Landmarks = new(40)
			}
			engine := built(t, g, options)
			status := engine.Status()
			if (status.Shortage != "") != (len(warnings) == 1) || strings.Contains(status.Stopped, "limit") && status.Shortage == "" {
				t.Errorf("the warnings are %q, with %+v", warnings, status)
			}
			if status.Shortage != "" && status.Landmarks > 0 {
				partial++
			}
			limit.leave(200 * mebibyte)
			comparePairs(t, engine, labels)
			engine.Close()
		}
	}
	if partial == 0 {
		t.Error("no build was cut down to a part of its landmarks")
	}
}

func TestReadersShareTheRoomForOne(t *testing.T) {
	limit := setLimit(t)
	const edges = 200_000
	g := graphOf(t, chain(edges))
	limit.leave(45 * edges)
	engine := built(t, g, core.Options{Index: core.Search})
	q := must(engine.Prepare(over(0)))
	var all sync.WaitGroup
	for i := range core.Vertex(12) {
		all.Go(func() {
			r := engine.Reader(t.Context())
			defer r.Close()
			from, pairs := edges-100-i, 0
			count, countErr := r.Count(q, []core.Vertex{from})
			walk, _, walkErr := r.Witness(q, from, edges)
			err := r.Between(q, []core.Vertex{from, edges}, []core.Vertex{from, edges}, func(chunk []core.Pair) error {
				pairs += len(chunk)
				return nil
			})
			if err := errors.Join(countErr, walkErr, err); err != nil || count != int(101+i) || len(walk) != count-1 || pairs != 3 {
				t.Errorf("%d nodes, %d hops and %d pairs: %v", count, len(walk), pairs, err)
			}
		})
	}
	all.Wait()
}

func TestBetweenDoesWithoutASweepThatFindsNoRoom(t *testing.T) {
	limit := setLimit(t)
	const vertices = 200_000
	g := graphOf(t, graphtest.Uniform(1, vertices, 2, 2))
	random := rand.New(rand.NewPCG(1, 1))
	var sources, targets []core.Vertex
	for range 20 {
		v := random.Uint32N(vertices)
		sources, targets = append(sources, v), append(targets, v, random.Uint32N(vertices))
	}
	between := func(ctx context.Context) (pairs map[core.Pair]int, err error) {
		engine := built(t, g, core.Options{Index: core.Search})
		r, pairs := engine.Reader(ctx), map[core.Pair]int{}
		defer r.Close()
		return pairs, r.Between(must(engine.Prepare(over(0, 1))), sources, targets, func(chunk []core.Pair) error {
			for _, pair := range chunk {
				pairs[pair]++
			}
			return nil
		})
	}
	// An account that keeps memory free cannot go past the limit, even when it is alone.
	limit.leave(20 * vertices)
	account := &ledger.Account{Context: t.Context(), Keep: 1}
	got := must(between(account))
	limit.leave(-20 * vertices)
	if _, err := between(&ledger.Account{Context: t.Context(), Keep: 1}); !errors.Is(err, memory.ErrShort) {
		t.Errorf("without room for a search: %v", err)
	}
	limit.leave(200 * mebibyte)
	if want := must(between(t.Context())); len(want) < 50 || !maps.Equal(got, want) || account.Refusal() == nil {
		t.Errorf("%d pairs in place of %d, after %v", len(got), len(want), account.Refusal())
	}
}

func eventually(t *testing.T, l *core.Live, holds func(core.Status) bool) {
	t.Helper()
	for start := time.Now(); !holds(l.Engine().Status()); time.Sleep(10 * time.Millisecond) {
		if time.Since(start) > time.Minute {
			t.Fatalf("the status stays %+v", l.Engine().Status())
		}
	}
}

func TestUnderATightLimitChangesAreRefusedAndIndexesComeBack(t *testing.T) {
	limit := setLimit(t)
	const vertices, labels = 100_000, 2
	g := graphOf(t, graphtest.Uniform(1, vertices, 3, labels))
	limit.leave(2 * mebibyte)
	l := core.NewLive(built(t, g, core.Options{Memory: 1 << 30}), nil)
	defer l.Close()
	if s := l.Engine().Status(); s.Landmarks > 0 || !strings.Contains(s.Shortage, "the indexes are cut down") {
		t.Errorf("without room: %+v", s)
	}
	change := core.Changes{Vertices: vertices + 1, Add: []core.Edge{{From: vertices, To: 1}}}
	reserve := func() error {
		ctx, release := memory.Open(t.Context())
		defer release()
		return l.Reserve(ctx, change, 0)
	}
	if err := reserve(); !errors.Is(err, memory.ErrShort) || !strings.Contains(l.Engine().Status().Shortage, "changes are refused") {
		t.Errorf("a change gets %v, with %+v", err, l.Engine().Status())
	}
	if _, _, _, err := l.Engine().Renumber(t.Context(), nil); !errors.Is(err, memory.ErrShort) {
		t.Errorf("a copy gets %v", err)
	}

	limit.leave(-limit.bytes / 8)
	must(0, l.Apply(change))
	eventually(t, l, func(s core.Status) bool { return strings.Contains(s.Shortage, "the rebuild is put off") })
	if s := l.Engine().Status(); s.Rebuilds != 0 || !l.Engine().Graph().Has(change.Add[0]) {
		t.Errorf("while the rebuild is put off: %+v", s)
	}
	limit.leave(200 * mebibyte)
	must(0, reserve())
	eventually(t, l, func(s core.Status) bool { return s.Landmarks > 0 && s.OverlayEdges == 0 && s.Shortage == "" })
	comparePairs(t, l.Engine(), labels)
}

func TestIndexesAreBuiltAgainWhenThereIsRoom(t *testing.T) {
	limit := setLimit(t)
	g := graphOf(t, chain(50_000))
	limit.leave(mebibyte)
	l := core.NewLive(built(t, g, core.Options{Memory: 1 << 30}), nil)
	defer l.Close()
	sections := copied(l.Engine())
	limit.leave(200 * mebibyte)
	eventually(t, l, func(s core.Status) bool { return s.Landmarks > 0 && s.Shortage == "" })
	debug.SetMemoryLimit(2 * limit.bytes)
	if s := built(t, must(core.Restore(t.Context(), sections)), core.Options{}).Status(); s.Landmarks == 0 {
		t.Errorf("a snapshot keeps the index that the limit cut down: %+v", s)
	}
}

func TestARebuildDropsTheOldIndexesIfOnlyThatMakesRoom(t *testing.T) {
	limit := setLimit(t)
	const labels = 2
	engine := built(t, graphOf(t, graphtest.Uniform(1, 100_000, 3, labels)), core.Options{})
	l := live(t, engine)
	limit.leave(engine.Graph().Bytes()/2 - limit.bytes/16)
	must(0, l.Apply(core.Changes{Add: []core.Edge{{From: 1, To: 2}, {From: 2, To: 3}}}))
	had := engine.Status()
	err := l.Rebuild(t.Context())
	if s := l.Engine().Status(); err != nil || had.Landmarks == 0 || engine.Status().Landmarks > 0 || s.OverlayEdges > 0 || !strings.Contains(s.Shortage, "cut down") {
		t.Errorf("%v, from %+v to %+v", err, had, s)
	}
	limit.leave(200 * mebibyte)
	comparePairs(t, engine, labels)
	comparePairs(t, l.Engine(), labels)
}
