package graph

import (
	"encoding/binary"

	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
)

// Step says which edges one hop may use. A set with no member is nil.
type Step struct {
	Forward  dense.Bits // labels followed along their edges
	Backward dense.Bits // labels followed against them
}

// Reverse returns the step that undoes s.
func (s Step) Reverse() Step { return Step{Forward: s.Backward, Backward: s.Forward} }

// Uses reports whether the step follows a label of its graph in either direction.
func (s Step) Uses(label uint32) bool {
	return s.Forward != nil && s.Forward.Has(label) || s.Backward != nil && s.Backward.Has(label)
}

// Key returns a string that only equal steps of the same graph share.
func (s Step) Key() string {
	key := make([]byte, 0, 4+8*(len(s.Forward)+len(s.Backward)))
	key = binary.LittleEndian.AppendUint32(key, uint32(len(s.Forward)))
	for _, set := range []dense.Bits{s.Forward, s.Backward} {
		for _, word := range set {
			key = binary.LittleEndian.AppendUint64(key, word)
		}
	}
	return string(key)
}

// Arcs returns how many ways there are to take the step in g.
func (g *Graph) Arcs(s Step) int {
	arcs := 0
	for _, set := range []dense.Bits{s.Forward, s.Backward} {
		for label := range set.All() {
			arcs += g.LabelEdges[label]
		}
	}
	return arcs
}
