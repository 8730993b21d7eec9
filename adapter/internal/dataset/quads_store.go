package dataset

import (
	"errors"
	"slices"

	"github.com/lcr-adapter/lcr-adapter/adapter/internal/container"
)

// Parts returns the arrays for a snapshot. They leave out the removed members as they are written.
func (q *Quads) Parts() []container.Part {
	if q.removed == 0 {
		return []container.Part{container.Array(q.offsets), container.Array(q.members)}
	}
	frozen := *q
	offsets := container.Stream(len(q.offsets), func(yield func(uint32) bool) {
		var next, kept uint32
		for _, end := range frozen.offsets {
			for ; next < end; next++ {
				if frozen.has(next) {
					kept++
				}
			}
			if !yield(kept) {
				return
			}
		}
	})
	members := container.Stream(len(q.members)-q.removed, func(yield func(member) bool) {
		for _, m := range frozen.all {
			if !yield(m) {
				return
			}
		}
	})
	return []container.Part{offsets, members}
}

// Restore undoes Parts, for the given numbers of names.
func (q *Quads) Restore(parts [][]byte, nodes, labels, graphs int) error {
	malformed := errors.New("its arrays are malformed")
	if len(parts) != 2 {
		return malformed
	}
	offsets, wholeOffsets := container.Values[uint32](parts[0])
	members, wholeMembers := container.Values[member](parts[1])
	if !wholeOffsets || !wholeMembers || len(offsets) == 0 || len(offsets) > nodes+1 ||
		!slices.IsSorted(offsets) || offsets[0] != 0 || int(offsets[len(offsets)-1]) != len(members) {
		return malformed
	}
	*q = Quads{offsets: offsets, members: members, removals: newRemovals(len(members)), ends: new(graphEnds)}
	for v := range len(offsets) - 1 {
		own := members[offsets[v]:offsets[v+1]]
		for i, m := range own {
			if int(m.label) >= labels || int(m.to) >= nodes || int(m.graph) > graphs || i > 0 && compareMembers(own[i-1], m) >= 0 {
				return malformed
			}
			if i > 0 && own[i-1].edge() == m.edge() {
				q.surplus++
			}
		}
	}
	return nil
}
