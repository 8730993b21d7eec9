// Package landmark implements LI and LI+ as published by Valstar, Fletcher and
// Yoshida in "Landmark Indexing for Evaluation of Label-Constrained
// Reachability Queries" (SIGMOD 2017).
//
// Each landmark stores, for every vertex that it reaches, the minimal label
// sets that do so. A query searches forwards and asks each landmark that it
// meets. LI+ adds a few landmarks for every other vertex, and bit sets with
// which a landmark that does not reach the target rules out all that it reaches.
//
// The index grows exponentially with the number of labels, so it covers only
// the 16 most common. It never changes and is safe for any number of
// goroutines, each with a Walker of its own.
package landmark

import (
	"math/bits"

	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
)

// Mask is a set of covered labels.
type Mask uint16

const maxLabels = 16

func (m Mask) within(other Mask) bool { return m&^other == 0 }
func (m Mask) size() int              { return bits.OnesCount16(uint16(m)) }

// Index is a built index.
type Index struct {
	graph  *graph.Graph
	bitOf  []Mask // by label; 0 if it is not covered
	labels int
	rankOf []uint32 // by vertex: its place in tables plus 1, or 0
	tables []*table
	// shortcuts is the non-landmark index of LI+, by vertex. It is empty in LI.
	shortcuts dense.Lists[shortcut]
}

// shortcut is an entry of the non-landmark index: the vertex reaches that landmark within mask.
type shortcut struct {
	landmark uint32
	mask     Mask
}

// table is the index of one landmark. The vertices that it reaches are a bit
// set with running counts, so that a vertex's masks are found in constant time.
type table struct {
	reached dense.Bits
	before  []uint32          // for each word of reached, the members in earlier words
	masks   dense.Lists[Mask] // by member
	// reachableBy holds the largest set first.
	reachableBy []reachSet
}

// reachSet is vertices that a landmark reaches within mask.
type reachSet struct {
	mask     Mask
	vertices dense.Bits
}

func (t *table) masksOf(v uint32) []Mask {
	word, bit := t.reached[v>>6], uint64(1)<<(v&63)
	if word&bit == 0 {
		return nil
	}
	member := int(t.before[v>>6]) + bits.OnesCount64(word&(bit-1))
	return t.masks.Of(uint32(member))
}

// reaches is the paper's QueryLandmark.
func (t *table) reaches(v uint32, allowed Mask) bool { return anyWithin(t.masksOf(v), allowed) }

func anyWithin(masks []Mask, allowed Mask) bool {
	for _, mask := range masks {
		if mask.within(allowed) {
			return true
		}
	}
	return false
}

func (t *table) bytes() int64 {
	const structBytes = 136
	return structBytes + dense.Bytes(t.reached)*int64(1+len(t.reachableBy)) + dense.Bytes(t.reachableBy) +
		dense.Bytes(t.before) + dense.Bytes(t.masks.Offsets) + dense.Bytes(t.masks.Items)
}

// tableOf returns nil unless v is a landmark.
func (x *Index) tableOf(v uint32) *table {
	if rank := x.rankOf[v]; rank != 0 {
		return x.tables[rank-1]
	}
	return nil
}

func (x *Index) shortcutsOf(v uint32) []shortcut {
	if x.shortcuts.Offsets == nil {
		return nil
	}
	return x.shortcuts.Of(v)
}

// Mask returns the allowed labels as a mask, and whether the index covers them all.
func (x *Index) Mask(allowed dense.Bits) (mask Mask, covered bool) {
	for label := range allowed.All() {
		if x.bitOf[label] == 0 {
			return 0, false
		}
		mask |= x.bitOf[label]
	}
	return mask, true
}

// Landmarks returns the number of landmarks.
func (x *Index) Landmarks() int { return len(x.tables) }

// Labels returns the number of covered labels.
func (x *Index) Labels() int { return x.labels }

// Bytes returns the memory that the index holds.
func (x *Index) Bytes() int64 {
	total := dense.Bytes(x.bitOf) + dense.Bytes(x.rankOf) + dense.Bytes(x.shortcuts.Offsets) + dense.Bytes(x.shortcuts.Items)
	for _, t := range x.tables {
		total += t.bytes()
	}
	return total
}
