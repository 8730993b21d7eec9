// Package pruned is LI+ explored from both ends and pruned, which makes it a
// 2-hop cover with label sets.
//
// Every vertex lists the landmarks that it reaches and those that reach it,
// each with the minimal label sets that do so, leaving out whatever an earlier
// landmark implies. Two lists share a landmark within a label set exactly when
// some walk within that set touches a landmark. When every vertex is a
// landmark, that is the answer; otherwise a search that avoids landmarks
// settles the rest.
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
)

// Index is a built index.
type Index struct {
	Landmarks int
	// Walls holds the landmarks, and is nil when every vertex is one.
	Walls dense.Bits

	classing
	// One of these two holds the entries.
	narrow [2]lists[uint32]
	wide   [2]lists[uint64]
	table  table
}

// Labels returns how many labels have a class of their own.
func (x *Index) Labels() int { return len(x.single) }

// Thorough reports whether the index leaves next to no pair to search: every
// vertex is a landmark, and under 1% of the edges have labels that share a class.
func (x *Index) Thorough(g *graph.Graph) bool {
	return x.Walls == nil && 100*g.Arcs(graph.Step{Forward: x.shared}) < g.Edges
}

// Bytes returns the memory that the index holds.
func (x *Index) Bytes() int64 {
	total := x.classBytes() + dense.Bytes(x.Walls) + x.table.bytes()
	for side := range 2 {
		total += x.narrow[side].bytes() + x.wide[side].bytes()
	}
	return total
}

// Filter is the index as one label set sees it.
type Filter struct {
	Pivot
	// The classes that are not wholly allowed, and those not allowed at all.
	doubtful, forbidden uint64
	index               *Index
	// Codes may be nil.
	Codes graph.Codes
}

// Filter prepares questions over the allowed labels.
func (x *Index) Filter(allowed dense.Bits) Filter {
	sure, maybe := x.masks(allowed)
	all := uint64(1)<<x.classes - 1
	f := Filter{Pivot: x.table.pivot(sure, maybe, x.classes, x.signs(allowed)), index: x, doubtful: all &^ sure, forbidden: all &^ maybe}
	if n := len(x.table.sides[outSide].slots); x.table.codes != nil {
		f.Codes = x.table.codes[int(sure)*n:][:n]
	}
	return f
}

// Exact reports whether Join settles every pair.
func (f *Filter) Exact() bool { return f.doubtful == f.forbidden && f.index.Walls == nil }

// WorthJoining reports whether Join is likely to save more than it costs. It is
// not if it can neither speak for all allowed labels nor for all vertices.
func (f *Filter) WorthJoining() bool {
	return f.index != nil && (f.doubtful == f.forbidden || f.index.Walls == nil)
}

// Join compares the lists of two different vertices, and returns the work done.
// If the verdict is Unknown, a search need not enter the returned walls.
func (f *Filter) Join(from, to uint32) (verdict graph.Verdict, walls dense.Bits, work int) {
	x := f.index
	if x.narrow[outSide].slots != nil {
		verdict, work = bound(x.narrow[outSide].of(from), x.narrow[inSide].of(to), f.doubtful, f.forbidden, x.classes)
	} else {
		verdict, work = bound(x.wide[outSide].of(from), x.wide[inSide].of(to), f.doubtful, f.forbidden, x.classes)
	}
	if verdict == graph.No && x.Walls != nil && !x.Walls.Has(from) && !x.Walls.Has(to) {
		return graph.Unknown, x.Walls, work
	}
	return verdict, nil, work
}

// bound says whether an allowed walk passes through a landmark.
func bound[E entry](out, in []E, doubtful, forbidden uint64, classes uint8) (verdict graph.Verdict, work int) {
	work = (len(out) + len(in)) / 2
	switch {
	case !join(out, in, E(forbidden), classes):
		return graph.No, work
	case doubtful == forbidden || join(out, in, E(doubtful), classes):
		return graph.Yes, work
	}
	return graph.Unknown, work
}

// Settle answers for two different vertices, with an Exact filter. It leaves out
// the table's tests that would wait for memory as long as the lists do, and all
// of them if the caller has tried the Codes.
func (f *Filter) Settle(from, to uint32, triedCodes bool) (found bool, work int) {
	if !triedCodes {
		if f.Stranded(from, to) {
			return false, 0
		}
		if f.out.bit(f.outRow, f.out.slots[from].end)&f.in.bit(f.inRow, f.in.slots[to].end) != 0 {
			return true, 0
		}
	}
	x := f.index
	if x.narrow[outSide].slots != nil {
		out, in := x.narrow[outSide].of(from), x.narrow[inSide].of(to)
		return join(out, in, uint32(f.forbidden), x.classes), len(out) + len(in)
	}
	out, in := x.wide[outSide].of(from), x.wide[inSide].of(to)
	return join(out, in, f.forbidden, x.classes), len(out) + len(in)
}
