// Package cover is the view of a regular path: an index of the product of the graph and the path's automaton.
//
// It condenses the product, and lays a spanning forest over the result in each direction (Agrawal's tree cover).
// The vertices at which a walk can end are listed in the forest's preorder, so a subtree is a range of that list.
// What a component reaches is its range, and whatever its exits reach: the few components to which an edge
// leaves its subtree. Where following the exits would take many steps, the whole set is stored instead, as ranges or
// as a bitmap, within a budget. So a pair tests a position against a few sets, a count adds or unites them
// without visiting a vertex, and a listing copies runs.
//
// A View never changes and is safe for any number of goroutines, each with a Walker of its own.
package cover

import (
	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
	"github.com/lcr-adapter/lcr-adapter/core/internal/stored"
)

// View is the index of one automaton.
type View struct {
	// ends has the vertices at which a matching walk can start, and those at which one can end. It
	// leaves out a vertex that has no edge of the path, which at most the empty walk can touch.
	ends [2]dense.Ranked
	// halves has the cover for walks from the first of these, and that for walks back from the second.
	halves [2]half
	// Components counts the strongly connected components of the product.
	Components int
}

// A half is the cover of one direction.
type half struct {
	// outputs lists the vertices at the far end.
	outputs []uint32
	// sources has an entry for each vertex at the near end, by its rank.
	sources []source
	sets
}

// A source holds all that a pair first reads of one of its ends, so that this takes one cache miss.
type source struct {
	set
	// position is the vertex's place in the outputs of the other half.
	position uint32
	// steps is how many sets a walk from it reads at most.
	steps uint32
}

// sets holds what a set refers to.
type sets struct {
	// shared has the sets that exits lead to. The exits of one lead only to earlier ones.
	shared []set
	exits  []uint32
	data   []uint64
}

// A set is the positions from first to before end, and those that its items give.
type set struct {
	first, end uint32
	// Its items are count of exits or of data, from start on. The top bits of countAndKind say which.
	start, countAndKind uint32
}

// The kinds of a set's items.
const (
	exitItems   = iota // indexes of shared sets
	rangeItems         // sorted ranges, which do not touch
	bitmapItems        // the index of the bitmap's first word, and then its words

	kindShift = 30
	maxItems  = 1<<kindShift - 1
)

func (s set) kind() int  { return int(s.countAndKind >> kindShift) }
func (s set) count() int { return int(s.countAndKind & maxItems) }

func (s *set) setItems(kind, start, count int) {
	s.start, s.countAndKind = uint32(start), uint32(kind<<kindShift|count)
}

// A range is packed into one word, so that ranges sort by their starts.
func pack(first, end uint32) uint64       { return uint64(first)<<32 | uint64(end) }
func unpack(r uint64) (first, end uint32) { return uint32(r >> 32), uint32(r) }

// Vertices returns the number of vertices at which a walk of the view can start, or that at which one can end if it is larger.
func (v *View) Vertices() int { return max(v.ends[0].Count(), v.ends[1].Count()) }

// Bytes returns the memory that the view holds.
func (v *View) Bytes() int64 {
	const structBytes = 512
	return structBytes + stored.Bytes(v.Fields)
}
