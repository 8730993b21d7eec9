package adapter

import (
	"cmp"
	"fmt"
	"runtime"
	"slices"

	"github.com/lcr-adapter/lcr-adapter/adapter/internal/dataset"
	"github.com/lcr-adapter/lcr-adapter/core"
)

// An Expr is a [core.Expr] whose labels and classes are names. It must not be changed once it is in use.
type Expr struct {
	Op       core.Op  `json:",omitempty"`
	Forward  LabelSet `json:",omitzero"`
	Backward LabelSet `json:",omitzero"`
	Test     NodeTest `json:",omitzero"`
	Parts    []*Expr  `json:",omitempty"`
	Min, Max int      `json:",omitempty"`
}

// A NodeTest holds for a node that is in one of Classes, or with Except for every other.
type NodeTest struct {
	// Label, unless empty, says that a class is a node, to which its members have an edge with that label,
	// as with rdf:type. Otherwise the classes are those given to [Loader.Classes].
	Label   string
	Classes []string
	Except  bool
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

// A resolver turns names into the ids of one version of the graph.
type resolver struct {
	names *dataset.Names
	// unknown has the labels and classes that the graph lacks.
	unknown []string
}

func (r *resolver) all(list []string, find func(string) (uint32, bool)) (ids []uint32) {
	for _, name := range list {
		if id, known := find(name); known {
			ids = append(ids, id)
		} else {
			r.unknown = append(r.unknown, name)
		}
	}
	return ids
}

func (r *resolver) set(set LabelSet) core.LabelSet {
	return core.LabelSet{Labels: r.all(set.Labels, r.names.Labels.Find), Except: set.Except}
}

func (r *resolver) expr(e *Expr) *core.Expr {
	if e == nil {
		return nil
	}
	resolved := &core.Expr{Op: e.Op, Forward: r.set(e.Forward), Backward: r.set(e.Backward), Min: e.Min, Max: e.Max}
	resolved.Test.Except = e.Test.Except
	if e.Test.Label == "" {
		resolved.Test.Classes = r.all(e.Test.Classes, r.names.Classes.Find)
	} else if label, known := r.names.Labels.Find(e.Test.Label); known {
		resolved.Test.Label, resolved.Test.Objects = label, r.all(e.Test.Classes, r.names.Nodes.Find)
	} else {
		r.unknown = append(r.unknown, e.Test.Classes...)
	}
	for _, part := range e.Parts {
		resolved.Parts = append(resolved.Parts, r.expr(part))
	}
	return resolved
}

// Resolve turns a path's names into ids. A label or class that the graph lacks matches nothing, and is
// returned by name. Unlike [Dataset.Path], it does not check the path against what the load left out.
func (d *Dataset) Resolve(parsed Path) (p core.Path, unknownLabels []string) {
	defer runtime.KeepAlive(d)
	r := resolver{names: d.data().Names()}
	p = core.Path{Forward: r.set(parsed.Forward), Backward: r.set(parsed.Backward), NonEmpty: parsed.NonEmpty, MaxHops: parsed.MaxHops, Expr: r.expr(parsed.Expr)}
	slices.Sort(r.unknown)
	return p, slices.Compact(r.unknown)
}

func (d *Dataset) noClasses() error {
	why := "the graph was loaded without them, as an earlier release did: load it again from its source"
	if notation, knows := d.Notation().(ClassNotation); knows {
		why = cmp.Or(notation.WhyNoClasses(), why)
	}
	return fmt.Errorf("the path tests the classes of nodes, and %s%.0w", why, ErrNotLoaded)
}

// emptyWalk says whether the expression surely matches the empty walk at a node that the graph lacks, and whether it may.
// Such a node has no edge, but it may be in any of the classes that the source gives apart from its edges.
func (e *Expr) emptyWalk() (surely, maybe bool) {
	switch e.Op {
	case core.Hop:
		return false, false
	case core.Stay:
		open := e.Test.Label == "" && len(e.Test.Classes) > 0
		return e.Test.Except && !open, e.Test.Except || open
	case core.Repeat:
		if e.Min == 0 {
			return true, true
		}
	case core.Sequence, core.Alternative:
	}
	needsAll := e.Op != core.Alternative
	surely, maybe = needsAll, needsAll
	for _, part := range e.Parts {
		if partSurely, partMaybe := part.emptyWalk(); needsAll {
			surely, maybe = surely && partSurely, maybe && partMaybe
		} else {
			surely, maybe = surely || partSurely, maybe || partMaybe
		}
	}
	return surely, maybe
}
