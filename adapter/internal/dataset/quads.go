package dataset

import (
	"cmp"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/lcr-adapter/lcr-adapter/adapter/internal/container"
	"github.com/lcr-adapter/lcr-adapter/core"
)

// Quads says which graphs an edge stands in. It lists only the edges that stand in
// a named graph, so its zero value suits a source of triples. It never changes.
type Quads struct {
	// The members that start at v are members[offsets[v]:offsets[v+1]], sorted.
	offsets []uint32
	members []member
	// age counts the calls of Without that have removed something, and removed the members that they have.
	age      uint32
	removed  int
	removals removals
	// surplus is how many more distinct statements there are than edges.
	surplus int
	// ends is nil in the zero value.
	ends *graphEnds
}

// A member is an edge in one graph: defaultGraph, or the id of a name plus 1.
type member struct{ label, to, graph uint32 }

func (m member) edge() uint64 { return uint64(m.label)<<32 | uint64(m.to) }

func compareMembers(a, b member) int {
	if a.edge() != b.edge() {
		return cmp.Compare(a.edge(), b.edge())
	}
	return cmp.Compare(a.graph, b.graph)
}

// has reports whether this version still has the member with the index.
func (q *Quads) has(index uint32) bool { return q.age == 0 || !q.removals.by(index, q.age) }

// all yields each member with its start.
func (q *Quads) all(yield func(core.Vertex, member) bool) {
	for v := 1; v < len(q.offsets); v++ {
		for i := q.offsets[v-1]; i < q.offsets[v]; i++ {
			if q.has(i) && !yield(core.Vertex(v-1), q.members[i]) {
				return
			}
		}
	}
}

// find returns the index of the first member of an edge, and all its members. There are none if no named graph has it.
func (q *Quads) find(edge core.Edge) (index uint32, members []member) {
	if int(edge.From) >= len(q.offsets)-1 {
		return 0, nil
	}
	own, wanted := q.members[q.offsets[edge.From]:q.offsets[edge.From+1]], member{edge.Label, edge.To, defaultGraph}
	first, _ := slices.BinarySearchFunc(own, wanted, compareMembers)
	index, members = q.offsets[edge.From]+uint32(first), own[first:][:sameEdge(own[first:], wanted)]
	if len(members) == 0 || !q.has(index) {
		return 0, nil
	}
	return index, members
}

// of returns the members of an edge, or none if no named graph has it.
func (q *Quads) of(edge core.Edge) []member {
	_, members := q.find(edge)
	return members
}

// sameEdge counts the members at the front that have the edge of m.
func sameEdge(members []member, m member) (count int) {
	for count < len(members) && members[count].edge() == m.edge() {
		count++
	}
	return count
}

// Has reports whether a named graph has the edge.
func (q *Quads) Has(graph uint32, edge core.Edge) bool {
	if int(edge.From) >= len(q.offsets)-1 {
		return false
	}
	start := q.offsets[edge.From]
	i, found := slices.BinarySearchFunc(q.members[start:q.offsets[edge.From+1]], member{edge.Label, edge.To, graph + 1}, compareMembers)
	return found && q.has(start+uint32(i))
}

// Key is the same for two versions of a named graph only if they have the same edges.
func (q *Quads) Key(graph uint32) string { return fmt.Sprint(graph, " ", q.age) }

// Without returns the quads of all other edges, and shares the arrays with them.
// It is for one goroutine at a time, and only on the result of the last call.
func (q *Quads) Without(edges []core.Edge) Quads {
	rest := *q
	rest.age++
	for _, edge := range edges {
		first, members := rest.find(edge)
		for i := range uint32(len(members)) {
			rest.removals.mark(first+i, rest.age)
		}
		rest.removed, rest.surplus = rest.removed+len(members), rest.surplus-max(0, len(members)-1)
	}
	if rest.removed == q.removed {
		return *q
	}
	rest.ends = new(graphEnds)
	return rest
}

const removalsPerPage = 1024

// removals holds, for each member, the age of the first version that lacks it, or 0. A member never
// comes back, so all versions share the list, and an older one takes a later mark for none.
type removals []atomic.Pointer[[removalsPerPage]atomic.Uint32]

func newRemovals(members int) removals { return make(removals, members/removalsPerPage+1) }

func (r removals) by(index, age uint32) bool {
	page := r[index/removalsPerPage].Load()
	return page != nil && page[index%removalsPerPage].Load()-1 < age // No mark wraps round to the highest age.
}

func (r removals) mark(index, age uint32) {
	slot := &r[index/removalsPerPage]
	if slot.Load() == nil {
		slot.Store(new([removalsPerPage]atomic.Uint32))
	}
	slot.Load()[index%removalsPerPage].Store(age)
}

// Bytes returns the memory that the quads hold.
func (q *Quads) Bytes() int64 {
	return int64(len(container.Bytes(q.offsets)) + len(container.Bytes(q.members)))
}

// GraphVertices returns the ends of a named graph's edges in ascending order. They are on the heap.
func (n *Names) GraphVertices(graph uint32) []core.Vertex {
	ends := n.Quads.ends
	if ends == nil {
		return nil
	}
	ends.once.Do(func() { ends.byGraph = n.Quads.listEnds(n.Graphs.Len()) })
	return ends.byGraph[graph]
}

// graphEnds is made when it is first needed, as most services never ask about a named graph.
type graphEnds struct {
	once    sync.Once
	byGraph [][]core.Vertex
}

func (q *Quads) listEnds(graphs int) [][]core.Vertex {
	ends := make([][]core.Vertex, graphs)
	for v, m := range q.all {
		if m.graph != defaultGraph {
			ends[m.graph-1] = append(ends[m.graph-1], v, m.to)
		}
	}
	for graph, own := range ends {
		slices.Sort(own)
		ends[graph] = slices.Clone(slices.Compact(own))
	}
	return ends
}
