package core

import (
	"encoding/json"

	"github.com/lcr-adapter/lcr-adapter/core/internal/cover"
	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
	"github.com/lcr-adapter/lcr-adapter/core/internal/indexset"
	"github.com/lcr-adapter/lcr-adapter/core/internal/stored"
	"github.com/lcr-adapter/lcr-adapter/core/internal/view"
	"github.com/lcr-adapter/lcr-adapter/core/internal/viewcache"
)

// A savedView is a view with what it serves, as a section holds it.
type savedView interface {
	indexset.Index
	// resident has no view if this release cannot use it.
	resident() viewcache.Resident
}

// saveView returns no section for a view that a restored graph could not use: one of
// a set of edges that only the caller knows, or of classes that have changed since.
func (e *Engine) saveView(r viewcache.Resident) (section string, saved savedView) {
	switch v := r.View.(type) {
	case *view.View:
		return viewSection, &savedStepView{r.Step, v}
	case *cover.View:
		if r.Regular.Within == nil && !e.classesChanged(r.Regular.Automaton) {
			expr, _ := json.Marshal(exprOf(r.Regular.Expr)) // plain fields cannot fail
			return coverSection, &savedCover{expr: expr, key: []byte(r.Regular.Automaton.Key), View: v}
		}
	}
	return "", nil
}

type savedStepView struct {
	step graph.Step
	*view.View
}

func (v *savedStepView) Fields(c *stored.Codec) {
	stored.Array(c, &v.step.Forward)
	stored.Array(c, &v.step.Backward)
	v.View.Fields(c)
}

func (v *savedStepView) Attach(g *graph.Graph) error {
	for _, labels := range [][]uint64{v.step.Forward, v.step.Backward} {
		if labels != nil && !stored.Bits(labels, g.Labels()) {
			return stored.Malformed("labels")
		}
	}
	return v.View.Attach(g)
}

func (v *savedStepView) resident() viewcache.Resident {
	return viewcache.Resident{Subject: viewcache.Subject{Step: v.step}, View: v.View, Bytes: v.Bytes()}
}

// A savedCover has its path as the JSON of an Expr, and the key of the automaton that it was built for.
type savedCover struct {
	expr, key []byte
	*cover.View
	regular *viewcache.Regular
}

func (v *savedCover) Fields(c *stored.Codec) {
	stored.Array(c, &v.expr)
	stored.Array(c, &v.key)
	v.View.Fields(c)
}

func (v *savedCover) Attach(g *graph.Graph) error {
	var e *Expr
	// The path may name labels and vertices that came after the indexed graph.
	if json.Unmarshal(v.expr, &e) != nil || e.check(graph.MaxSize, graph.MaxSize, 0) != nil {
		return stored.Malformed("steps")
	}
	// Another release may make another automaton of the same path, or the reverse one.
	if _, regular, err := (Path{Expr: e}).compile(g.Labels()); err == nil && regular != nil && regular.Automaton.Key == string(v.key) {
		v.regular = regular
	}
	return v.View.Attach(g)
}

func (v *savedCover) resident() viewcache.Resident {
	if v.regular == nil {
		return viewcache.Resident{}
	}
	return viewcache.Resident{Subject: viewcache.Subject{Regular: v.regular}, View: v.View, Bytes: v.Bytes()}
}
