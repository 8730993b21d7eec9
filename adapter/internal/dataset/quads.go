package dataset

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/lcr-adapter/lcr-adapter/adapter/internal/container"
	"github.com/lcr-adapter/lcr-adapter/core"
)

// Quads says which graphs an edge stands in. It lists only the edges that stand in
// a named graph, so its zero value suits a source of triples. It never changes.
type Quads struct {
	// The members that start at v are members[offsets[v]:offsets[v+1]], sorted.
	offsets []uint32
	members []member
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

// from returns the members that start at a vertex.
func (q *Quads) from(v core.Vertex) []member {
	if int(v) >= len(q.offsets)-1 {
		return nil
	}
	return q.members[q.offsets[v]:q.offsets[v+1]]
}

// of returns the members of an edge, or none if no named graph has it.
func (q *Quads) of(edge core.Edge) []member {
	own, wanted := q.from(edge.From), member{edge.Label, edge.To, defaultGraph}
	first, _ := slices.BinarySearchFunc(own, wanted, compareMembers)
	return own[first:][:sameEdge(own[first:], wanted)]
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
	_, found := slices.BinarySearchFunc(q.from(edge.From), member{edge.Label, edge.To, graph + 1}, compareMembers)
	return found
}

// Without returns the quads of all other edges. It copies them if it lists one of these.
func (q *Quads) Without(edges []core.Edge) Quads {
	gone := map[core.Edge]bool{}
	rest := Quads{surplus: q.surplus, ends: new(graphEnds)}
	for _, edge := range edges {
		if count := len(q.of(edge)); count > 0 && !gone[edge] {
			gone[edge], rest.surplus = true, rest.surplus-(count-1)
		}
	}
	if len(gone) == 0 {
		return *q
	}
	rest.offsets, rest.members = make([]uint32, len(q.offsets)), make([]member, 0, len(q.members))
	for v := range uint32(len(q.offsets) - 1) {
		for _, m := range q.members[q.offsets[v]:q.offsets[v+1]] {
			if !gone[core.Edge{From: v, Label: m.label, To: m.to}] {
				rest.members = append(rest.members, m)
			}
		}
		rest.offsets[v+1] = uint32(len(rest.members))
	}
	return rest
}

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
	return q, nil
}

// Bytes returns the memory that the quads hold.
func (q *Quads) Bytes() int64 {
	return int64(len(container.Bytes(q.offsets)) + len(container.Bytes(q.members)))
}

// Parts returns the arrays for a snapshot.
func (q *Quads) Parts() []container.Part {
	return []container.Part{container.Array(q.offsets), container.Array(q.members)}
}

// Restore undoes Parts, for the given numbers of names.
func (q *Quads) Restore(parts [][]byte, nodes, labels, graphs int) error {
	malformed := errors.New("its arrays are malformed")
	if len(parts) != 2 {
		return malformed
	}
	offsets, wholeOffsets := container.Values[uint32](parts[0])
	members, wholeMembers := container.Values[member](parts[1])
	if !wholeOffsets || !wholeMembers || len(offsets) == 0 || len(offsets) > nodes+1 ||
		!slices.IsSorted(offsets) || offsets[0] != 0 || int(offsets[len(offsets)-1]) != len(members) {
		return malformed
	}
	*q = Quads{offsets: offsets, members: members, ends: new(graphEnds)}
	for v := range len(offsets) - 1 {
		own := members[offsets[v]:offsets[v+1]]
		for i, m := range own {
			if int(m.label) >= labels || int(m.to) >= nodes || int(m.graph) > graphs || i > 0 && compareMembers(own[i-1], m) >= 0 {
				return malformed
			}
			if i > 0 && own[i-1].edge() == m.edge() {
				q.surplus++
			}
		}
	}
	return nil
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
	for v := range uint32(len(q.offsets) - 1) {
		for _, m := range q.from(v) {
			if m.graph != defaultGraph {
				ends[m.graph-1] = append(ends[m.graph-1], v, m.to)
			}
		}
	}
	for graph, own := range ends {
		slices.Sort(own)
		ends[graph] = slices.Clone(slices.Compact(own))
	}
	return ends
}
