package view

import (
	"context"
	"math/bits"

	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
	"github.com/lcr-adapter/lcr-adapter/core/internal/metering"
)

// countCovered is incRR+. Element i of its result is the number of pairs of
// components that the first i+1 hubs cover. It stops early after the given work.
//
// A hub adds the pairs of its ancestors and descendants that no earlier hub
// joins. Components with the same earlier hubs behave alike, so one test
// serves a whole class of ancestors and a whole class of descendants.
func (v *View) countCovered(meter *metering.Meter, hubs []uint32, marks [][2]uint64, work int64) []float64 {
	type class struct {
		earlier uint64
		size    float64
	}
	var (
		covered []float64
		total   float64
		queue   []uint32
		classes [2][]class
		indexOf = map[uint64]int{}
		seenBy  = make([]uint8, v.Components()+1)
		end     = meter.Total() + work
	)
	for i, hub := range hubs {
		earlier := uint64(1)<<i - 1
		for direction, edges := range v.edges {
			clear(indexOf)
			found := classes[direction][:0]
			queue = append(queue[:0], hub)
			for head := 0; head < len(queue); head++ {
				c := queue[head]
				beyond := marks[c][1-direction] & earlier
				if beyond&marks[hub][direction] != 0 {
					continue // an earlier hub lies between the hub and c, and so covers all that lies past c too
				}
				at, known := indexOf[beyond]
				if !known {
					at, found = len(found), append(found, class{earlier: beyond})
					indexOf[beyond] = at
				}
				found[at].size++
				if meter.Spend(2 + len(edges.Of(c))) {
					return nil
				}
				for _, next := range edges.Of(c) {
					if seenBy[next] != uint8(i+1) {
						seenBy[next], queue = uint8(i+1), append(queue, next)
					}
				}
			}
			classes[direction] = found
		}
		if i > 0 && meter.Total()+int64(len(classes[up])*len(classes[down])/4) > end {
			break
		}
		total-- // the hub with itself
		for _, ancestors := range classes[up] {
			for _, descendants := range classes[down] {
				if ancestors.earlier&descendants.earlier == 0 {
					total += ancestors.size * descendants.size
				}
			}
			if meter.Spend(len(classes[down]) / 4) {
				return nil
			}
		}
		covered = append(covered, total)
	}
	return covered
}

// exactClosureWork is the most work that an exact count of the closure may take.
const exactClosureWork = 1 << 28

// ReachablePairs returns the number of pairs of different components of which
// the first reaches the second. For a large DAG it is estimated from a sample.
func (v *View) ReachablePairs(ctx context.Context) (pairs float64, estimated bool, err error) {
	meter := metering.New(ctx)
	sources := 64 * max(16, exactClosureWork/(1+v.Components()+v.Edges()))
	return max(v.Covered, v.reachablePairs(meter, sources)), v.Edges() > 0 && sources < v.Components(), meter.Err()
}

// reachablePairs counts what evenly spaced sources reach, 64 in each pass over
// the DAG, and scales that to all components.
func (v *View) reachablePairs(meter *metering.Meter, sources int) float64 {
	if v.Edges() == 0 {
		return 0
	}
	count := v.Components()
	sources = min(sources, count)
	source := func(i int) uint32 { return uint32(1 + (2*i+1)*count/(2*sources)) }
	reachedBy := dense.Make[uint64](count + 1)
	pairs := -sources
	for first := 0; first < sources; first += 64 {
		last := min(first+64, sources) - 1
		for i := first; i <= last; i++ {
			reachedBy[source(i)] = 1 << (i - first)
		}
		for c := source(last); c > isolated && !meter.Spend(1); c-- {
			if by := reachedBy[c]; by != 0 {
				pairs += bits.OnesCount64(by)
				reachedBy[c] = 0
				for _, next := range v.edges[down].Of(c) {
					reachedBy[next] |= by
				}
			}
		}
	}
	return float64(pairs) * float64(count) / float64(sources)
}
