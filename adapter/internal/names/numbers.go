package names

import "slices"

// Numbers maps ids to a source's own numbers for the same things, and back.
// The zero value is empty.
//
// Bind is for one goroutine at a time. Any number may read what Freeze returns.
type Numbers struct{ ids, numbers table }

// MaxNumber is the highest number that can be bound.
const MaxNumber = 1<<42 - 1

// ID returns the id that has the number.
func (n *Numbers) ID(number uint64) (id uint32, found bool) {
	stored := n.ids.get(number)
	return uint32(stored - 1), stored != 0
}

// Number returns the last number that an id was given.
func (n *Numbers) Number(id uint32) uint64 { return n.numbers.get(uint64(id)) }

// Bind gives an id a number. No other id keeps that number, and no other number leads to the id.
func (n *Numbers) Bind(id uint32, number uint64) {
	if old := n.Number(id); n.ids.get(old) == uint64(id)+1 {
		n.ids.set(old, 0)
	}
	n.ids.set(number, uint64(id)+1)
	n.numbers.set(uint64(id), number)
}

// Freeze returns a copy that later calls of Bind leave alone. It takes constant time.
func (n *Numbers) Freeze() Numbers {
	n.ids.generation++
	n.numbers.generation++
	return *n
}

const pageSize = 1 << 9

// table is a sparse array in three levels. A page is copied before it is written to,
// unless it was made since the last Freeze: then it has the table's generation, and no copy shares it.
type table struct {
	root                       []*page[*page[uint64]]
	generation, rootGeneration uint64
}

type page[T any] struct {
	generation uint64
	slots      [pageSize]T
}

func (t *table) get(index uint64) uint64 {
	if top := index / (pageSize * pageSize); top < uint64(len(t.root)) && t.root[top] != nil {
		if leaf := t.root[top].slots[index/pageSize%pageSize]; leaf != nil {
			return leaf.slots[index%pageSize]
		}
	}
	return 0
}

func (t *table) set(index, value uint64) {
	branch := t.branch(int(index / (pageSize * pageSize)))
	writable(&branch.slots[index/pageSize%pageSize], t.generation).slots[index%pageSize] = value
}

// branch returns a page of the middle level that may be written to.
func (t *table) branch(top int) *page[*page[uint64]] {
	if t.rootGeneration != t.generation {
		t.root, t.rootGeneration = slices.Clone(t.root), t.generation
	}
	t.root = append(t.root, make([]*page[*page[uint64]], max(0, top+1-len(t.root)))...)
	return writable(&t.root[top], t.generation)
}

func writable[T any](slot **page[T], generation uint64) *page[T] {
	switch {
	case *slot == nil:
		*slot = &page[T]{generation: generation}
	case (*slot).generation != generation:
		*slot = &page[T]{generation, (*slot).slots}
	}
	return *slot
}
