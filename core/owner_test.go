package core_test

import (
	"runtime"
	"testing"
	"weak"

	"github.com/lcr-adapter/lcr-adapter/core"
	"github.com/lcr-adapter/lcr-adapter/core/internal/graphtest"
)

// mapping stands for a mapped file. It is large enough to be collected on its own.
type mapping [64]byte

// restoreOwned returns a restored graph, and a function that says whether its owner is still reachable.
func restoreOwned(t *testing.T, engine *core.Engine) (*core.Graph, func() bool) {
	sections, owner := copied(engine), new(mapping)
	sections[len(sections)-1].Owner = owner
	pointer := weak.Make(owner)
	return must(core.Restore(t.Context(), sections)), func() bool {
		runtime.GC()
		return pointer.Value() != nil
	}
}

// changed returns the engine after one insertion and the given step, with no background work left.
func changed(g *core.Graph, then func(*core.Live)) *core.Engine {
	l := core.NewLive(must(core.NewEngine(g, core.Options{})), nil)
	defer l.Close()
	must(0, l.Apply(core.Changes{Vertices: 51, Add: []core.Edge{{From: 1, To: 50}}}))
	then(l)
	return l.Engine()
}

func TestOwnerLivesAsLongAsWhatReadsTheParts(t *testing.T) {
	original := built(t, graphOf(t, graphtest.Uniform(1, 50, 3, 2)), core.Options{Precompute: []core.Path{over(0)}})
	engine := func(g *core.Graph) *core.Engine { return must(core.NewEngine(g, core.Options{})) }
	patched := func(g *core.Graph) *core.Engine { return changed(g, func(*core.Live) {}) }
	for name, c := range map[string]struct {
		derive func(*core.Graph) any
		keeps  bool
	}{
		"graph":         {func(g *core.Graph) any { return g }, true},
		"engine":        {func(g *core.Graph) any { return engine(g) }, true},
		"another index": {func(g *core.Graph) any { return must(core.NewEngine(g, core.Options{Index: core.LI})) }, true},
		"query":         {func(g *core.Graph) any { return must(engine(g).Prepare(over(0))) }, true},
		"reader":        {func(g *core.Graph) any { return engine(g).Reader(t.Context()) }, true},
		"section":       {func(g *core.Graph) any { return engine(g).Sections()[0] }, true},
		"iterator":      {func(g *core.Graph) any { return g.In(1) }, true},
		"patched graph": {func(g *core.Graph) any { return patched(g).Graph() }, true},
		"restored again": {func(g *core.Graph) any {
			return engine(must(core.Restore(t.Context(), patched(g).Sections())))
		}, true},
		"compacted graph": {func(g *core.Graph) any {
			return changed(g, func(l *core.Live) { l.Compact(t.Context()) }).Graph()
		}, true},
		"flattened engine": {func(g *core.Graph) any { return engine(patched(g).Graph()) }, false},
		"rebuilt engine": {func(g *core.Graph) any {
			return changed(g, func(l *core.Live) { must(0, l.Rebuild(t.Context())) })
		}, false},
	} {
		g, alive := restoreOwned(t, original)
		derived := c.derive(g)
		if alive() != c.keeps {
			t.Errorf("%s: keeps the owner is not %v", name, c.keeps)
		}
		runtime.KeepAlive(derived)
		if alive() {
			t.Errorf("%s: the owner outlives it", name)
		}
	}
}

func TestOwnerLivesUntilACallReturns(t *testing.T) {
	original := built(t, graphOf(t, chain(1)), core.Options{Precompute: []core.Path{over(0)}})
	ask := func(g *core.Graph) (*core.Reader, *core.Query) {
		engine := must(core.NewEngine(g, core.Options{}))
		return engine.Reader(t.Context()), must(engine.Prepare(over(0)))
	}
	for name, call := range map[string]func(g *core.Graph, during func()){
		"Out": func(g *core.Graph, during func()) {
			for range g.Out(0) {
				during()
				break
			}
		},
		"Tails": func(g *core.Graph, during func()) {
			for range g.Tails(0) {
				during()
			}
		},
		"Reach": func(g *core.Graph, during func()) {
			r, q := ask(g)
			must(0, r.Reach(q, []core.Vertex{0}, func([]core.Vertex) error { during(); return nil }))
		},
		"Build": func(g *core.Graph, during func()) {
			options := core.Options{Index: core.Pruned, Progress: func(string, int64, int64) { during() }}
			must(0, must(core.NewEngine(g, options)).Build(t.Context()))
		},
	} {
		g, alive := restoreOwned(t, original)
		calls, lost := 0, false
		call(g, func() { calls, lost = calls+1, lost || !alive() })
		if calls == 0 || lost {
			t.Errorf("%s: %d calls, and the owner was lost: %v", name, calls, lost)
		}
	}
}
