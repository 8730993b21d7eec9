package neo4j

import "iter"

const pageSize = 1 << 12

// pages is a sparse array indexed by Neo4j's ids, which come in dense ranges that
// may lie far apart. Its zero value holds zeros.
type pages[T comparable] struct {
	byFirst map[int64]*[pageSize]T
	// last caches the page that was used last, so that most lookups skip the map.
	last      *[pageSize]T
	lastFirst int64
}

// at returns where the value of an id is kept.
func (p *pages[T]) at(id int64) *T {
	if first := id &^ (pageSize - 1); p.last == nil || first != p.lastFirst {
		if p.byFirst == nil {
			p.byFirst = map[int64]*[pageSize]T{}
		}
		p.last, p.lastFirst = p.byFirst[first], first
		if p.last == nil {
			p.last = new([pageSize]T)
			p.byFirst[first] = p.last
		}
	}
	return &p.last[id&(pageSize-1)]
}

// get returns the value of an id, and makes no page for it.
func (p *pages[T]) get(id int64) (value T) {
	if first := id &^ (pageSize - 1); (p.last == nil || first != p.lastFirst) && p.byFirst[first] == nil {
		return value
	}
	return *p.at(id)
}

// all yields each value that is not zero, with its id.
func (p *pages[T]) all() iter.Seq2[int64, T] {
	return func(yield func(int64, T) bool) {
		var zero T
		for first, page := range p.byFirst {
			for i, value := range page[:] {
				if value != zero && !yield(first+int64(i), value) {
					return
				}
			}
		}
	}
}
