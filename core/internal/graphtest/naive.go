package graphtest

import "slices"

// Walks says which walks count.
type Walks struct {
	Forward, Backward func(label uint32) bool // nil allows no label
	NonEmpty          bool
	MaxHops           int
	Avoid             []uint32
}

// Naive answers by textbook breadth-first search.
type Naive struct {
	walks Walks
	next  map[uint32][]uint32
}

// Naive returns a search for the given walks in e.
func (e Edges) Naive(w Walks) Naive {
	next := map[uint32][]uint32{}
	for _, edge := range e.List {
		if slices.Contains(w.Avoid, edge.From) || slices.Contains(w.Avoid, edge.To) {
			continue
		}
		if w.Forward != nil && w.Forward(edge.Label) {
			next[edge.From] = append(next[edge.From], edge.To)
		}
		if w.Backward != nil && w.Backward(edge.Label) {
			next[edge.To] = append(next[edge.To], edge.From)
		}
	}
	return Naive{w, next}
}

// Distances returns the length of a shortest walk to each vertex that from reaches.
func (n Naive) Distances(from uint32) map[uint32]int {
	distances := map[uint32]int{}
	if !n.walks.NonEmpty && !slices.Contains(n.walks.Avoid, from) {
		distances[from] = 0
	}
	level := []uint32{from}
	for hops := 1; len(level) > 0 && (n.walks.MaxHops == 0 || hops <= n.walks.MaxHops); hops++ {
		var following []uint32
		for _, v := range level {
			for _, w := range n.next[v] {
				if _, seen := distances[w]; !seen {
					distances[w] = hops
					following = append(following, w)
				}
			}
		}
		level = following
	}
	return distances
}
