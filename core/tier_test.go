package core_test

import (
	"testing"

	"github.com/lcr-adapter/lcr-adapter/core"
)

// TestEachQuestionGoesToItsTier follows the table in tier.go. The graph is a chain from 0 to 99.
func TestEachQuestionGoesToItsTier(t *testing.T) {
	few, many := []core.Vertex{1, 2}, make([]core.Vertex, 50)
	for i := range many {
		many[i] = core.Vertex(i)
	}
	questions := []func(*core.Reader, *core.Query) error{
		func(r *core.Reader, q *core.Query) error { return errorOf(r.Reachable(q, 1, 5)) },
		func(r *core.Reader, q *core.Query) error { return errorOf(r.Reachable(q, 5, 1)) },
		func(r *core.Reader, q *core.Query) error { return errorOf(r.Count(q, few)) },
		func(r *core.Reader, q *core.Query) error { return r.Between(q, few, few, ignore) },
		func(r *core.Reader, q *core.Query) error { return r.Between(q, many, many, ignore) },
		func(r *core.Reader, q *core.Query) error { _, _, err := r.Witness(q, 1, 5); return err },
		func(r *core.Reader, q *core.Query) error { _, _, err := r.Witness(q, 5, 1); return err },
		func(r *core.Reader, q *core.Query) error { return r.Tree(q, few, ignore) },
	}
	view := core.Options{Index: core.Views, Precompute: []core.Path{over(0)}}
	add, remove := []core.Edge{{From: 90, To: 95}}, []core.Edge{{From: 80, To: 81}}
	letters := map[core.Tiers]string{{View: 1}: "V", {Landmarks: 1}: "L", {Search: 1}: "S"}
	for name, c := range map[string]struct {
		options core.Options
		changes core.Changes
		maxHops int
		want    string // a letter for each question
	}{
		"view":             {options: view, want: "VVVVVSVS"},
		"pruned":           {options: core.Options{Index: core.Pruned}, want: "LLSLSSLS"},
		"li":               {options: core.Options{Index: core.LI}, want: "LLLSSSSS"},
		"search":           {options: core.Options{Index: core.Search}, want: "SSSSSSSS"},
		"hop bound":        {options: view, maxHops: 9, want: "SVSSSSVS"},
		"needless bound":   {options: view, maxHops: 100, want: "VVVVVSVS"},
		"new vertex":       {options: view, changes: core.Changes{Vertices: 101}, want: "VVVVVSVS"},
		"insertion":        {options: view, changes: core.Changes{Add: add}, want: "VSSSSSSS"},
		"insertion, bound": {options: view, changes: core.Changes{Add: add}, maxHops: 9, want: "SSSSSSSS"},
		"deletion":         {options: view, changes: core.Changes{Remove: remove}, want: "SVSSSSVS"},
		"both":             {options: view, changes: core.Changes{Add: add, Remove: remove}, want: "SSSSSSSS"},
	} {
		l := live(t, built(t, graphOf(t, chain(99)), c.options))
		l.Close() // a rebuild would fold the changes in
		must(0, l.Apply(c.changes))
		q, got := must(l.Engine().Prepare(core.Path{Forward: over(0).Forward, MaxHops: c.maxHops})), ""
		for _, ask := range questions {
			r := l.Engine().Reader(t.Context())
			must(0, ask(r, q))
			got += letters[r.Answered()]
			r.Close()
		}
		if got != c.want {
			t.Errorf("%s: answered by %s, want %s", name, got, c.want)
		}
	}
}
