package neo4j

import "iter"

const pageSize = 1 << 12

// pages is an array indexed by Neo4j's ids, which come in dense stretches that
// may lie far apart. Its zero value holds zeros.
type pages[T comparable] struct {
	byFirst map[int64]*[pageSize]T
	// last spares most look-ups the map.
	last      *[pageSize]T
	lastFirst int64
}

// at returns where the value of an id is kept.
func (p *pages[T]) at(id int64) *T {
	if first := id &^ (pageSize - 1); p.last == nil || first != p.lastFirst {
		if p.byFirst == nil {
			p.byFirst = map[int64]*[pageSize]T{}
		}
		if p.last, p.lastFirst = p.byFirst[first], first; p.last == nil {
			p.last = new([pageSize]T)
			p.byFirst[first] = p.last
		}
	}
	return &p.last[id&(pageSize-1)]
}

// values yields those that are not zero.
func (p *pages[T]) values() iter.Seq[T] {
	return func(yield func(T) bool) {
		var zero T
		for _, page := range p.byFirst {
			for _, value := range page[:] {
				if value != zero && !yield(value) {
					return
				}
			}
		}
	}
}
