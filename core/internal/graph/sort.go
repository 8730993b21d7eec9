package graph

import (
	"context"
	"iter"
	"slices"

	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
	"github.com/lcr-adapter/lcr-adapter/core/internal/metering"
)

// A sorter turns edges into an Adjacency, on two cores. It is used for one direction
// and then for the other, because its keys are the largest allocation of a load.
type sorter struct {
	ctx context.Context
	// meter reserves the arrays, and progress is called before each pass.
	meter    *metering.Meter
	progress func()
	// distinct counts the edges that encode has kept.
	distinct int
	// A key is label<<32 | head, and the keys of tail v end at ends[v].
	keys []uint64
	ends []uint32
	// scratch has a number for each vertex.
	scratch []uint32
}

func (s *sorter) inHalves(work func(half int, meter *metering.Meter)) error {
	s.meter.Allocated()
	s.progress()
	metering.InParallel(s.ctx, 2, work)
	return s.ctx.Err()
}

// group counting-sorts edges by their tails. It goes through each half twice.
func (s *sorter) group(halves [2]iter.Seq[[]Edge]) error {
	// A tail's edges from the second half come last, so that half's positions become the ends.
	positions := [2][]uint32{s.scratch, s.ends}
	err := s.inHalves(func(half int, meter *metering.Meter) {
		counts := positions[half]
		clear(counts)
		for chunk := range halves[half] {
			if meter.Spend(len(chunk)) {
				return
			}
			for _, e := range chunk {
				counts[e.From]++
			}
		}
	})
	if err != nil {
		return err
	}
	var total uint32
	for v := range s.ends {
		for _, half := range positions {
			half[v], total = total, total+half[v]
		}
	}
	s.keys = s.keys[:total]
	return s.inHalves(func(half int, meter *metering.Meter) {
		keys, next := s.keys, positions[half]
		for chunk := range halves[half] {
			if meter.Spend(len(chunk)) {
				return
			}
			for _, e := range chunk {
				keys[next[e.From]] = uint64(e.Label)<<32 | uint64(e.To)
				next[e.From]++
			}
		}
	})
}

// eachVertex calls visit with the keys of every vertex.
func (s *sorter) eachVertex(visit func(v int, keys []uint64)) error {
	middle, _ := slices.BinarySearch(s.ends, uint32(len(s.keys)/2))
	bounds := [3]int{0, middle, len(s.ends)}
	return s.inHalves(func(half int, meter *metering.Meter) {
		var start uint32
		if bounds[half] > 0 {
			start = s.ends[bounds[half]-1]
		}
		for v := bounds[half]; v < bounds[half+1] && !meter.Spend(1+int(s.ends[v]-start)); v++ {
			visit(v, s.keys[start:s.ends[v]])
			start = s.ends[v]
		}
	})
}

// encode sorts each vertex's keys, drops repeats and writes the runs.
func (s *sorter) encode(a *Adjacency) error {
	// runLength returns how many keys at the front of keys go under one header.
	runLength := func(keys []uint64) int {
		count := 1
		for count < min(len(keys), 1<<a.Shift) && keys[count]>>32 == keys[0]>>32 {
			count++
		}
		return count
	}
	if !s.meter.Afford(4 * len(s.ends)) {
		return s.meter.Err()
	}
	a.Offsets = dense.Make[uint32](len(s.ends) + 1)
	distinct := s.scratch
	err := s.eachVertex(func(v int, keys []uint64) {
		slices.Sort(keys)
		keys = slices.Compact(keys)
		words := len(keys)
		for rest := keys; len(rest) > 0; rest = rest[runLength(rest):] {
			words++
		}
		distinct[v], a.Offsets[v+1] = uint32(len(keys)), uint32(words)
	})
	if err != nil {
		return err
	}
	s.distinct = 0
	for v := range s.ends {
		a.Offsets[v+1] += a.Offsets[v]
		s.distinct += int(distinct[v])
	}
	total := int(a.Offsets[len(s.ends)])
	if !s.meter.Afford(4 * total) {
		return s.meter.Err()
	}
	a.Words = dense.Make[uint32](total + Slack)[:total]
	return s.eachVertex(func(v int, keys []uint64) {
		words := a.Of(uint32(v))
		for keys = keys[:distinct[v]]; len(keys) > 0; {
			count := runLength(keys)
			words[0] = uint32(keys[0]>>32)<<a.Shift | uint32(count-1)
			for i, key := range keys[:count] {
				words[1+i] = uint32(key)
			}
			keys, words = keys[count:], words[1+count:]
		}
	})
}

// reversed yields the edges with their ends swapped, in two halves. A chunk is valid until the next.
func (a *Adjacency) reversed() (halves [2]iter.Seq[[]Edge]) {
	middle, _ := slices.BinarySearch(a.Offsets, uint32(len(a.Words)/2))
	bounds := [3]int{0, middle, len(a.Offsets) - 1}
	for half := range halves {
		halves[half] = func(yield func([]Edge) bool) {
			const chunkSize = 1024
			var chunk []Edge
			for v := uint32(bounds[half]); int(v) < bounds[half+1]; v++ {
				for words := a.Of(v); len(words) > 0; {
					label, neighbours, rest := a.Split(words)
					for _, w := range neighbours {
						chunk = append(chunk, Edge{w, label, v})
					}
					words = rest
					if len(chunk) >= chunkSize {
						if !yield(chunk) {
							return
						}
						chunk = chunk[:0]
					}
				}
			}
			yield(chunk)
		}
	}
	return halves
}
