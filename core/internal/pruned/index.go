// Package pruned is LI+ explored from both ends and pruned, which makes it a
// 2-hop cover with label sets.
//
// Every vertex lists the landmarks that it reaches and those that reach it,
// each with the minimal label sets that do so, leaving out whatever an earlier
// landmark implies. Two lists share a landmark within a label set exactly when
// some walk within that set touches a landmark. When every vertex is a
// landmark, that is the answer; otherwise a search that avoids landmarks
// decides the rest.
//
// The minimal sets can grow exponentially with the number of labels, so rare
// labels may share one class. The index then bounds the answer from both
// sides, and the caller searches where the bounds differ.
//
// An Index never changes and is safe for any number of goroutines.
package pruned

import (
	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
	"github.com/lcr-adapter/lcr-adapter/core/internal/stored"
)

// Index is a built index.
type Index struct {
	Landmarks int
	// LandmarkSet holds the landmarks. It is nil when every vertex is one.
	LandmarkSet dense.Bits

	labelClasses
	// One of these two holds the entries.
	lists32 [2]lists[uint32]
	lists64 [2]lists[uint64]
	table   table
}

// Labels returns how many labels have a class of their own.
func (x *Index) Labels() int { return len(x.single) }

// NearlyComplete reports whether the index leaves almost no pair to search: every
// vertex is a landmark, and under 1% of the edges have labels that share a class.
func (x *Index) NearlyComplete(g *graph.Graph) bool {
	return x.LandmarkSet == nil && 100*g.Arcs(graph.Step{Forward: x.shared}) < g.Edges
}

// Bytes returns the memory that the index holds.
func (x *Index) Bytes() int64 { return stored.Bytes(x.Fields) }

// Filter is the index prepared for questions over one label set.
type Filter struct {
	Pivot
	// notAllAllowed has the classes with a label that is not allowed, and forbidden those with no allowed label.
	notAllAllowed, forbidden uint64
	index                    *Index
	// Codes is nil if the table has none.
	Codes graph.Codes
}

// Filter prepares questions over the allowed labels.
func (x *Index) Filter(allowed dense.Bits) Filter {
	allAllowed, someAllowed := x.masks(allowed)
	all := uint64(1)<<x.classes - 1
	f := Filter{Pivot: x.table.pivot(allAllowed, someAllowed, x.classes, x.signature(allowed)), index: x, notAllAllowed: all &^ allAllowed, forbidden: all &^ someAllowed}
	if n := len(x.table.sides[outSide].slots); x.table.codes != nil {
		f.Codes = x.table.codes[int(allAllowed)*n:][:n]
	}
	return f
}

// Exact reports whether Join decides every pair.
func (f *Filter) Exact() bool { return f.notAllAllowed == f.forbidden && f.index.LandmarkSet == nil }

// JoinHelps reports whether Join is likely to save more than it costs. It is not if
// a class is only partly allowed and some vertices are no landmarks.
func (f *Filter) JoinHelps() bool {
	return f.index != nil && (f.notAllAllowed == f.forbidden || f.index.LandmarkSet == nil)
}

// Join compares the lists of two different vertices, and returns the work done.
// If the verdict is Unknown, a search need not enter the blocked vertices.
func (f *Filter) Join(from, to uint32) (verdict graph.Verdict, blocked dense.Bits, work int) {
	x := f.index
	if x.lists32[outSide].slots != nil {
		verdict, work = throughLandmark(x.lists32[outSide].of(from), x.lists32[inSide].of(to), f.notAllAllowed, f.forbidden, x.classes)
	} else {
		verdict, work = throughLandmark(x.lists64[outSide].of(from), x.lists64[inSide].of(to), f.notAllAllowed, f.forbidden, x.classes)
	}
	if verdict == graph.No && x.LandmarkSet != nil && !x.LandmarkSet.Has(from) && !x.LandmarkSet.Has(to) {
		return graph.Unknown, x.LandmarkSet, work
	}
	return verdict, nil, work
}

// throughLandmark says whether an allowed walk passes through a landmark. It is Unknown if that depends on a partly allowed class.
func throughLandmark[E entry](out, in []E, notAllAllowed, forbidden uint64, classes uint8) (verdict graph.Verdict, work int) {
	work = (len(out) + len(in)) / 2
	switch {
	case !join(out, in, E(forbidden), classes):
		return graph.No, work
	case notAllAllowed == forbidden || join(out, in, E(notAllAllowed), classes):
		return graph.Yes, work
	}
	return graph.Unknown, work
}

// Reachable answers for two different vertices, with an Exact filter. It skips those
// tests of Lookup that would wait for memory as long as the lists do, and all
// of them if the caller has tried the Codes.
func (f *Filter) Reachable(from, to uint32, triedCodes bool) (found bool, work int) {
	if !triedCodes {
		if f.DeadEnd(from, to) {
			return false, 0
		}
		if f.out.bit(f.outRow, f.out.slots[from].key)&f.in.bit(f.inRow, f.in.slots[to].key) != 0 {
			return true, 0
		}
	}
	x := f.index
	if x.lists32[outSide].slots != nil {
		out, in := x.lists32[outSide].of(from), x.lists32[inSide].of(to)
		return join(out, in, uint32(f.forbidden), x.classes), len(out) + len(in)
	}
	out, in := x.lists64[outSide].of(from), x.lists64[inSide].of(to)
	return join(out, in, f.forbidden, x.classes), len(out) + len(in)
}
