package automaton

import (
	"encoding/binary"
	"slices"

	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
)

// An Op is the kind of an expression.
type Op uint8

// The kinds of expression.
const (
	Hop         Op = iota // one edge that Step allows
	Stay                  // no edge, on a vertex for which Test holds
	Sequence              // each of Parts in turn
	Alternative           // any one of Parts
	Repeat                // Parts[0], from Min to Max times
)

// Unlimited is the Max of a repetition that has no bound.
const Unlimited = -1

// An Expr is a regular expression over edges and tests of vertices.
type Expr struct {
	Op       Op
	Step     Step
	Test     *Test
	Parts    []*Expr
	Min, Max int
}

// A Step has the labels that a hop may follow along their edges, and those that it may follow against them.
type Step [2]Labels

// Labels is a set of labels: those in List, which is sorted and has no repeats, or with Except all others.
type Labels struct {
	List   []uint32
	Except bool
}

func (l Labels) empty() bool { return !l.Except && len(l.List) == 0 }

func (l Labels) lists(label uint32) bool {
	_, found := slices.BinarySearch(l.List, label)
	return found
}

// Has reports whether the set has the label.
func (l Labels) Has(label uint32) bool { return l.lists(label) != l.Except }

// union returns the labels that any of the sets has.
func union(sets []Labels) (all Labels) {
	var listed []uint32
	for _, set := range sets {
		switch {
		case !set.Except:
			listed = append(listed, set.List...)
		case !all.Except:
			all = Labels{slices.Clone(set.List), true}
		default:
			all.List = slices.DeleteFunc(all.List, set.Has)
		}
	}
	slices.Sort(listed)
	included := Labels{List: slices.Compact(listed)}
	if !all.Except {
		return included
	}
	all.List = slices.DeleteFunc(all.List, included.Has)
	return all
}

func (l Labels) bits(labels int) dense.Bits {
	set := dense.NewBits(labels)
	for i := 0; l.Except && i < len(set); i++ {
		set[i] = ^uint64(0)
	}
	for _, label := range l.List {
		if int(label) < labels {
			set[label/64] ^= 1 << (label % 64)
		}
	}
	return set
}

func appendList(key []byte, list []uint32, except bool) []byte {
	key = binary.AppendUvarint(key, uint64(2*len(list)+dense.One(except)))
	for _, id := range list {
		key = binary.AppendUvarint(key, uint64(id))
	}
	return key
}

func (s Step) appendKey(key []byte) []byte {
	return appendList(appendList(append(key, 'h'), s[0].List, s[0].Except), s[1].List, s[1].Except)
}

// A Test holds for a vertex that is in one of Classes, or has an edge with Label to one of Objects.
// With Except it holds for every other vertex. Both lists are sorted and have no repeats.
type Test struct {
	Classes []uint32
	Label   uint32
	Objects []uint32
	Except  bool
}

// Holds tests a vertex.
func (t *Test) Holds(g *graph.Graph, v uint32) bool {
	for _, class := range t.Classes {
		if g.Classes.Has(graph.Membership{Vertex: v, Class: class}) {
			return !t.Except
		}
	}
	if len(t.Objects) == 0 {
		return t.Except
	}
	for words := g.Out.Current(v); len(words) > 0; {
		label, heads, rest := g.Out.Split(words)
		if label > t.Label {
			break
		}
		if label == t.Label && intersects(heads, t.Objects) {
			return !t.Except
		}
		words = rest
	}
	return t.Except
}

// intersects takes two sorted lists.
func intersects(a, b []uint32) bool {
	if len(a) > len(b) {
		a, b = b, a
	}
	if len(b) == 1 {
		return a[0] == b[0]
	}
	for _, id := range a {
		if _, found := slices.BinarySearch(b, id); found {
			return true
		}
	}
	return false
}

func (t *Test) appendKey(key []byte) []byte {
	key = appendList(appendList(append(key, 't'), t.Classes, t.Except), t.Objects, false)
	if len(t.Objects) > 0 {
		key = binary.AppendUvarint(key, uint64(t.Label))
	}
	return key
}

func (e *Expr) reverse() *Expr {
	reversed := *e
	reversed.Step, reversed.Parts = Step{e.Step[1], e.Step[0]}, make([]*Expr, len(e.Parts))
	for i, part := range e.Parts {
		reversed.Parts[len(e.Parts)-1-i] = part.reverse()
	}
	return &reversed
}

// simplified joins the hops of each alternative into one, so that a long list of labels takes one state.
func (e *Expr) simplified() *Expr {
	if e.Op == Hop || e.Op == Stay {
		return e
	}
	simple := &Expr{Op: e.Op, Min: e.Min, Max: e.Max}
	var hops [2][]Labels
	for _, part := range e.appendParts(nil, e.Op) {
		if part = part.simplified(); e.Op == Alternative && part.Op == Hop {
			hops = [2][]Labels{append(hops[0], part.Step[0]), append(hops[1], part.Step[1])}
		} else {
			simple.Parts = append(simple.Parts, part)
		}
	}
	if hops[0] != nil {
		simple.Parts = append(simple.Parts, &Expr{Step: Step{union(hops[0]), union(hops[1])}})
	}
	if e.Op != Repeat && len(simple.Parts) == 1 {
		return simple.Parts[0]
	}
	return simple
}

// appendParts puts the parts of an alternative within an alternative in its place, so that their labels are joined only once.
func (e *Expr) appendParts(parts []*Expr, op Op) []*Expr {
	for _, part := range e.Parts {
		if op == Alternative && part.Op == Alternative {
			parts = part.appendParts(parts, op)
		} else {
			parts = append(parts, part)
		}
	}
	return parts
}

// copies returns how often a repetition's part must be written out.
func (e *Expr) copies() int {
	if e.Max == Unlimited {
		return max(1, e.Min)
	}
	return e.Max
}

// size returns the number of hops and tests once repetitions are written out, or some number above MaxSteps.
// A part without any counts as one, since writing it out takes time too.
func (e *Expr) size() (size int) {
	for _, part := range e.Parts {
		size = min(size+part.size(), MaxSteps+1)
	}
	if e.Op == Repeat {
		size *= min(e.copies(), MaxSteps+1)
	}
	return max(1, size) + listed(e.Step, e.Test)/labelsPerStep
}
