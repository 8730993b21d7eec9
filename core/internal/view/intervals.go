package view

import (
	"slices"

	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
	"github.com/lcr-adapter/lcr-adapter/core/internal/metering"
)

// interval is a range of components, packed so that intervals sort by their
// first. A component reaches all of an exact interval, some of an approximate
// one, and nothing outside its intervals and its tree.
type interval uint64

func newInterval(first, last uint32, exact bool) interval {
	return interval(first)<<32 | interval(last)<<1 | interval(dense.One(exact))
}

func (i interval) first() uint32 { return uint32(i >> 32) }
func (i interval) last() uint32  { return uint32(i) >> 1 }
func (i interval) exact() bool   { return i&1 != 0 }

// provenCount returns how many components the interval proves reachable.
func (i interval) provenCount() uint32 { return (i.last() - i.first() + 1) * uint32(i&1) }

// ScaleUp gives a small DAG the total budget of one with smallDAG components, but at most maxScale times its own.
const smallDAG, maxScale = 1 << 18, 12

// mergeEvery bounds the intervals that wait to be merged at a component with many edges.
const mergeEvery = 1 << 10

// assignIntervals is FERRARI. Each component merges the intervals of its
// successors and covers them with at most the local budget. Whenever the total
// exceeds the global budget, components of low degree are reduced to the average.
func (v *View) assignIntervals(meter *metering.Meter, config Config) {
	count := v.Components()
	if config.Intervals == 0 || !meter.Afford(count) {
		return
	}
	if config.ScaleUp {
		scale := min(maxScale, max(1, smallDAG/(1+count)))
		config.Intervals, config.LocalIntervals = scale*config.Intervals, min(2*scale-1, 255/config.LocalIntervals)*config.LocalIntervals
	}
	var (
		all     []interval
		lengths = make([]uint8, count+1)
		own     []interval
		c       coverer
		total   int
		// aboveAverage holds, by degree, the components with more than the average.
		aboveAverage [32][]uint32
	)
	of := func(component uint32) []interval { return all[v.nodes[component].intervals:][:lengths[component]] }
	for component := uint32(1); int(component) <= count; component++ {
		// The tree's range is exact and is stored in the node, so only the lower numbers are kept here.
		low := v.nodes[component].low
		keep := func(i interval) {
			if i.first() < low {
				own = append(own, newInterval(i.first(), min(i.last(), low-1), i.exact()))
			}
		}
		own = own[:0]
		for _, next := range v.edges[down].Of(component) {
			if meter.Spend(4 + 4*int(lengths[next])) {
				return
			}
			keep(newInterval(v.nodes[next].low, next, true))
			for _, i := range of(next) {
				keep(i)
			}
			if len(own) > mergeEvery {
				own = c.cover(merge(own), mergeEvery/4)
			}
		}
		own = c.cover(merge(own), config.LocalIntervals)
		v.nodes[component].intervals, lengths[component] = uint32(len(all)), uint8(len(own))
		var fits bool
		all, fits = metering.Room(meter, all, len(own))
		if !fits {
			return
		}
		all, total = append(all, own...), total+len(own)
		if len(own) > config.Intervals {
			degree := min(len(aboveAverage)-1, len(v.edges[down].Of(component))+len(v.edges[up].Of(component)))
			aboveAverage[degree] = append(aboveAverage[degree], component)
		}
		for degree := 0; total > config.Intervals*count; {
			if len(aboveAverage[degree]) == 0 {
				degree++
				continue
			}
			reduced := aboveAverage[degree][0]
			aboveAverage[degree] = aboveAverage[degree][1:]
			total -= int(lengths[reduced]) - config.Intervals
			lengths[reduced] = uint8(len(c.cover(of(reduced), config.Intervals)))
		}
	}

	if !meter.Afford(8 * total) {
		return
	}
	v.intervals = dense.Make[interval](total)[:0]
	for component := uint32(1); int(component) <= count; component++ {
		start := len(v.intervals)
		v.intervals = append(v.intervals, of(component)...)
		v.nodes[component].intervals = uint32(start)
	}
	v.nodes[count+1].intervals = uint32(total)
}

// merge sorts intervals and joins those that overlap, in place. The result is
// exact only where exact intervals span all of it.
func merge(intervals []interval) []interval {
	slices.Sort(intervals)
	merged := intervals[:0]
	for i := 0; i < len(intervals); {
		first, last := intervals[i].first(), intervals[i].last()
		proven := first - 1 // exact intervals span first to proven
		for ; i < len(intervals); i++ {
			next := intervals[i]
			adjoins := next.first() == last+1 && next.exact() == (proven == last)
			if next.first() > last && !adjoins {
				break
			}
			last = max(last, next.last())
			if next.exact() && next.first() <= proven+1 {
				proven = max(proven, next.last())
			}
		}
		merged = append(merged, newInterval(first, last, proven == last))
	}
	return merged
}

// coverer keeps cover's working memory.
type coverer struct{ gaps []uint64 }

// cover shrinks disjoint, sorted intervals to at most limit, in place. It keeps
// the gaps whose closing would leave most components undecided: those in
// the gap, and those of the exact intervals beside it.
func (c *coverer) cover(intervals []interval, limit int) []interval {
	if len(intervals) <= limit {
		return intervals
	}
	loss := func(gap int) uint64 {
		left, right := intervals[gap-1], intervals[gap]
		return uint64(right.first()-left.last()+left.provenCount()+right.provenCount())<<32 | uint64(gap)
	}
	c.gaps = c.gaps[:0]
	for gap := 1; gap < len(intervals); gap++ {
		c.gaps = append(c.gaps, loss(gap))
	}
	slices.Sort(c.gaps)
	worstClosed := c.gaps[len(c.gaps)-limit]

	kept, current := 0, intervals[0]
	for gap := 1; gap < len(intervals); gap++ {
		if loss(gap) <= worstClosed {
			current = newInterval(current.first(), intervals[gap].last(), false)
			continue
		}
		intervals[kept], current = current, intervals[gap]
		kept++
	}
	intervals[kept] = current
	return intervals[:kept+1]
}
