package dataset

import (
	"context"
	"fmt"
	"math"
	"slices"
)

// newQuads counting-sorts the statements by their start, and then sorts each start's own.
func newQuads(ctx context.Context, chunks [][]statement, nodes int) (Quads, error) {
	q := Quads{offsets: make([]uint32, nodes+1), ends: new(graphEnds)}
	total := 0
	for _, chunk := range chunks {
		total += len(chunk)
		if total > math.MaxInt32 {
			return Quads{}, fmt.Errorf("the source has more than %d statements", math.MaxInt32)
		}
		for _, each := range chunk {
			if int(each.From) >= nodes {
				return Quads{}, fmt.Errorf("the source has an edge from %d, which is no node", each.From)
			}
			q.offsets[each.From+1]++
		}
	}
	for v := range nodes {
		q.offsets[v+1] += q.offsets[v]
	}
	all, ends := make([]member, total), slices.Clone(q.offsets[:nodes])
	for _, chunk := range chunks {
		if err := ctx.Err(); err != nil {
			return Quads{}, err
		}
		for _, each := range chunk {
			all[ends[each.From]] = member{each.Label, each.To, each.graph}
			ends[each.From]++
		}
	}
	q.members = all[:0]
	start := uint32(0)
	for v, end := range ends {
		if v%1024 == 0 && ctx.Err() != nil {
			return Quads{}, ctx.Err()
		}
		slices.SortFunc(all[start:end], compareMembers)
		for own := slices.Compact(all[start:end]); len(own) > 0; {
			count := sameEdge(own, own[0])
			if own[count-1].graph != defaultGraph {
				q.members, q.surplus = append(q.members, own[:count]...), q.surplus+count-1
			}
			own = own[count:]
		}
		start, q.offsets[v+1] = end, uint32(len(q.members))
	}
	if len(q.members) < total/4*3 {
		q.members = slices.Clone(q.members)
	}
	q.removals = newRemovals(len(q.members))
	return q, nil
}
