package summary

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
)

const (
	maxGroups = 512
	// maxLabelGroups is how many groups may go to whole labels. The others go
	// to the largest connected pieces of single labels.
	maxLabelGroups = 384
	anyLabel       = math.MaxUint32
)

type groupSet [maxGroups / 64]uint64

func (s *groupSet) add(group uint16) { s[group/64%(maxGroups/64)] |= 1 << (group % 64) }

func (s *groupSet) merge(other *groupSet) {
	for i := range s {
		s[i] |= other[i]
	}
}

// groupEdges puts every port in a group, such that both ends of an edge are in the same one.
func (b *builder) groupEdges() {
	b.progress(steps-1, steps)
	groupOfLabel := make([]uint16, b.graph.Labels())
	b.rare = dense.NewBits(b.graph.Labels())
	for i, label := range b.graph.CommonLabels() {
		groupOfLabel[label] = uint16(min(i, maxLabelGroups-1))
		if i >= maxLabelGroups-1 {
			b.rare.Add(label)
			label = anyLabel
		}
		if i < maxLabelGroups {
			b.labelOf = append(b.labelOf, label)
		}
	}

	// Union-find over the out-ports, then the in-ports. An out-port is always the root.
	out, in := &b.ports[0], &b.ports[1]
	if !b.meter.Afford(9*len(out.Items) + 4*len(in.Items)) {
		return
	}
	parent := make([]uint32, len(out.Items)+len(in.Items))
	for i := range parent {
		parent[i] = uint32(i)
	}
	root := func(i uint32) uint32 {
		for ; parent[i] != i; i = parent[i] {
			parent[i] = parent[parent[i]]
		}
		return i
	}
	for v := uint32(0); int(v) < b.graph.Vertices && !b.meter.Spend(1); v++ {
		for port := out.Offsets[v]; port < out.Offsets[v+1]; port++ {
			b.eachNeighbour(0, v, port, func(w uint32) {
				theirs := in.find(w, out.Items[port])
				x, y := root(port), root(uint32(len(out.Items))+theirs)
				parent[max(x, y)] = min(x, y)
			})
		}
	}
	if b.meter.Err() != nil {
		return
	}
	sizes := make([]uint32, len(out.Items))
	var pieces []uint32
	for i := range parent {
		parent[i] = root(uint32(i))
		sizes[parent[i]]++
		if sizes[parent[i]] == minPiecePorts {
			pieces = append(pieces, parent[i])
		}
	}
	slices.SortStableFunc(pieces, func(x, y uint32) int { return cmp.Compare(sizes[y], sizes[x]) })

	for port, label := range out.Items {
		out.groups[port] = groupOfLabel[label]
	}
	for _, piece := range pieces[:min(len(pieces), maxGroups-len(b.labelOf))] {
		out.groups[piece] = uint16(len(b.labelOf))
		b.labelOf = append(b.labelOf, out.Items[piece])
	}
	for port := range out.groups {
		out.groups[port] = out.groups[parent[port]]
	}
	for port := range in.groups {
		in.groups[port] = out.groups[parent[len(out.groups)+port]]
	}
	b.labelOf = dense.Trim(b.labelOf)
}

// minPiecePorts is the fewest ports for which a piece gets its own group.
const minPiecePorts = 8

func (s *Summary) groupsOf(side int, v uint32) []uint16 {
	p := &s.ports[side]
	return p.groups[p.Offsets[v]:p.Offsets[v+1]]
}

// linkGroups records which groups meet at some vertex.
func (b *builder) linkGroups() {
	for side := range b.follows {
		b.follows[side] = make([]groupSet, len(b.labelOf))
		for v := uint32(0); int(v) < b.graph.Vertices && !b.meter.Spend(8); v++ {
			var next groupSet
			for _, group := range b.groupsOf(side, v) {
				next.add(group)
			}
			for _, group := range b.groupsOf(1-side, v) {
				b.follows[side][group].merge(&next)
			}
		}
	}
}

// RestrictLabels writes to useful the allowed labels that may be on a walk between two
// different vertices, and reports whether there is any.
func (s *Summary) RestrictLabels(useful, allowed dense.Bits, from, to uint32) bool {
	var usable groupSet
	for group, label := range s.labelOf {
		if label == anyLabel {
			usable.add(uint16(group))
		} else {
			usable[group/64%len(usable)] |= allowed.Bit(label) << (group % 64)
		}
	}
	usable = s.closure(1, to, &usable)
	usable = s.closure(0, from, &usable)
	clear(useful)
	for group := range dense.Bits(usable[:]).All() {
		if label := s.labelOf[group]; label != anyLabel {
			useful.Add(label)
			continue
		}
		for i, word := range s.rare {
			useful[i] |= word & allowed[i]
		}
	}
	return usable != groupSet{}
}

// closure returns the usable groups that walks from v on that side can reach.
func (s *Summary) closure(side int, v uint32, usable *groupSet) (done groupSet) {
	var found groupSet
	for _, group := range s.groupsOf(side, v) {
		found.add(group)
	}
	follows := s.follows[side]
	for again := true; again; {
		again = false
		for i := range found {
			fresh := found[i] & usable[i] &^ done[i]
			done[i] |= fresh
			again = again || fresh != 0
			for ; fresh != 0; fresh &= fresh - 1 {
				found.merge(&follows[64*i+bits.TrailingZeros64(fresh)])
			}
		}
	}
	return done
}
