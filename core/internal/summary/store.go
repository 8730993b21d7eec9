package summary

import (
	"math/bits"
	"slices"

	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
	"github.com/lcr-adapter/lcr-adapter/core/internal/stored"
)

// Version must rise when Fields, or the meaning of anything that it lists, changes.
const Version = 1

// Fields lists what a snapshot keeps.
func (s *Summary) Fields(c *stored.Codec) {
	stored.Array(c, &s.hubs)
	stored.Array(c, &s.common)
	stored.Array(c, &s.labelOf)
	stored.Array(c, &s.rare)
	for side := range 2 {
		stored.Lists(c, &s.ports[side].Lists)
		stored.Array(c, &s.ports[side].groups)
		stored.Lists(c, &s.routes[side])
		stored.Array(c, &s.follows[side])
	}
}

// Attach checks that no question on g can read outside the arrays that Fields has read.
func (s *Summary) Attach(g *graph.Graph) error {
	unknown := func(label uint32) bool { return label != anyLabel && int(label) >= g.Labels() }
	if len(s.common) > routeLabels || !dense.Below(s.common, g.Labels()) || !stored.Bits(s.rare, g.Labels()) ||
		len(s.labelOf) > maxGroups || slices.ContainsFunc(s.labelOf, unknown) {
		return stored.Malformed("labels")
	}
	for side, p := range s.ports {
		if !stored.Offsets(p.Offsets, g.Vertices, len(p.groups)) || !dense.Below(p.groups, len(s.labelOf)) || len(s.follows[side]) != len(s.labelOf) {
			return stored.Malformed("groups")
		}
		var hubs uint32
		for _, r := range s.routes[side].Items {
			hubs |= r.hubs
		}
		if !stored.Offsets(s.routes[side].Offsets, g.Vertices, len(s.routes[side].Items)) || bits.Len32(hubs) > len(s.hubs) || !dense.Below(s.hubs, g.Vertices) {
			return stored.Malformed("routes")
		}
	}
	return nil
}
