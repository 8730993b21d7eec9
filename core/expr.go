package core

import (
	"errors"
	"fmt"
	"slices"

	"github.com/lcr-adapter/lcr-adapter/core/internal/automaton"
)

// ErrTooLarge means that a path has more than 1,000 steps once its repetitions are written out, or
// that its search would take more than 256 MiB and 64 bytes for each vertex and edge of the graph.
// After the latter, a [Reader] gives the same error for every question.
var ErrTooLarge = automaton.ErrTooLarge

// An Op is the kind of an [Expr].
type Op uint8

// The kinds of expression.
const (
	// Hop follows one edge: one with a Forward label from its tail, or one with a Backward label from its head.
	Hop Op = iota
	// Stay follows no edge, and matches on a vertex for which Test holds.
	Stay
	// Sequence matches each of its Parts in turn, and Alternative any one of them.
	Sequence
	Alternative
	// Repeat matches its one part from Min to Max times. A negative Max is no bound.
	Repeat
)

// An Expr is a regular expression over edges and tests of vertices. It must not be changed once it is in use.
type Expr struct {
	Op       Op       `json:",omitempty"`
	Forward  LabelSet `json:",omitzero"`
	Backward LabelSet `json:",omitzero"`
	Test     Test     `json:",omitzero"`
	Parts    []*Expr  `json:",omitempty"`
	Min, Max int      `json:",omitempty"`
}

// A Test holds for a vertex that is in one of Classes, or that has an edge with
// Label to one of Objects. With Except it holds for every other vertex.
type Test struct {
	Classes []Class
	Label   Label
	Objects []Vertex
	Except  bool
}

func (e *Expr) reverse() *Expr {
	if e == nil {
		return nil
	}
	reversed := *e
	reversed.Forward, reversed.Backward, reversed.Parts = e.Backward, e.Forward, make([]*Expr, len(e.Parts))
	for i, part := range e.Parts {
		reversed.Parts[len(e.Parts)-1-i] = part.reverse()
	}
	return &reversed
}

// maxExprDepth bounds the recursion over an expression.
const maxExprDepth = 5000

// check returns an error unless the expression is well formed, and fits a graph with so many vertices and labels.
func (e *Expr) check(vertices, labels, depth int) error {
	switch {
	case depth > maxExprDepth:
		return fmt.Errorf("%w: the path is nested more than %d deep", ErrTooLarge, maxExprDepth)
	case e == nil || e.Op > Repeat || e.Op == Repeat && len(e.Parts) != 1 || e.Op <= Stay && len(e.Parts) > 0:
		return errors.New("the path's expression is malformed")
	case e.Op == Repeat && (e.Min < 0 || e.Max >= 0 && e.Max < e.Min):
		return fmt.Errorf("a path cannot repeat from %d to %d times", e.Min, e.Max)
	}
	used := slices.Concat(e.Forward.Labels, e.Backward.Labels)
	if len(e.Test.Objects) > 0 {
		if used = append(used, e.Test.Label); int(slices.Max(e.Test.Objects)) >= vertices {
			return fmt.Errorf("vertex %d lies outside a graph of %d vertices", slices.Max(e.Test.Objects), vertices)
		}
	}
	err := checkLabels(labels, used)
	for i := 0; err == nil && i < len(e.Parts); i++ {
		err = e.Parts[i].check(vertices, labels, depth+1)
	}
	return err
}

func sorted(ids []uint32) []uint32 { return slices.Compact(slices.Sorted(slices.Values(ids))) }

func stepOf(forward, backward LabelSet) automaton.Step {
	return automaton.Step{{List: sorted(forward.Labels), Except: forward.Except}, {List: sorted(backward.Labels), Except: backward.Except}}
}

func setsOf(step automaton.Step) (forward, backward LabelSet) {
	return LabelSet{step[0].List, step[0].Except}, LabelSet{step[1].List, step[1].Except}
}

// internal copies the expression into the form that is compiled.
func (e *Expr) internal() *automaton.Expr {
	own := &automaton.Expr{Op: automaton.Op(e.Op), Min: e.Min, Max: max(e.Max, automaton.Unlimited)}
	switch e.Op {
	case Hop:
		own.Step = stepOf(e.Forward, e.Backward)
	case Stay:
		own.Test = &automaton.Test{Classes: sorted(e.Test.Classes), Label: e.Test.Label, Objects: sorted(e.Test.Objects), Except: e.Test.Except}
	default:
		for _, part := range e.Parts {
			own.Parts = append(own.Parts, part.internal())
		}
	}
	return own
}

// exprOf undoes internal.
func exprOf(own *automaton.Expr) *Expr {
	e := &Expr{Op: Op(own.Op), Min: own.Min, Max: own.Max}
	if e.Forward, e.Backward = setsOf(own.Step); own.Test != nil {
		e.Test = Test(*own.Test)
	}
	for _, part := range own.Parts {
		e.Parts = append(e.Parts, exprOf(part))
	}
	return e
}

// each visits the expression and all its parts, unless it is nil.
func (e *Expr) each(visit func(*Expr)) {
	if e == nil {
		return
	}
	visit(e)
	for _, part := range e.Parts {
		part.each(visit)
	}
}

// A renumbering gives the new number of a vertex and of a label, or false for one that has gone.
type renumbering struct{ vertex, label func(uint32) (uint32, bool) }

func renumberAll(ids []uint32, renumber func(uint32) (uint32, bool)) (kept []uint32) {
	for _, id := range ids {
		if next, stays := renumber(id); stays {
			kept = append(kept, next)
		}
	}
	return kept
}

// path returns the path's labels and tests with the new numbers, and nothing else of it.
func (r renumbering) path(p Path) Path {
	return Path{Forward: r.set(p.Forward), Backward: r.set(p.Backward), Expr: r.expr(p.Expr)}
}

func (r renumbering) set(s LabelSet) LabelSet {
	return LabelSet{renumberAll(s.Labels, r.label), s.Except}
}

func (r renumbering) expr(e *Expr) *Expr {
	if e == nil {
		return nil
	}
	next := &Expr{Op: e.Op, Forward: r.set(e.Forward), Backward: r.set(e.Backward), Min: e.Min, Max: e.Max}
	next.Test = Test{Classes: e.Test.Classes, Except: e.Test.Except}
	if len(e.Test.Objects) > 0 {
		if label, stays := r.label(e.Test.Label); stays {
			next.Test.Label, next.Test.Objects = label, renumberAll(e.Test.Objects, r.vertex)
		}
	}
	for _, part := range e.Parts {
		next.Parts = append(next.Parts, r.expr(part))
	}
	return next
}
