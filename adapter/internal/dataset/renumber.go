package dataset

import (
	"context"
	"slices"

	"github.com/lcr-adapter/lcr-adapter/adapter/internal/names"
	"github.com/lcr-adapter/lcr-adapter/core"
)

// A Renumbering lists the old ids of the nodes and labels that stay, in rising order. Each one's place is its new id.
type Renumbering struct{ Nodes, Labels []uint32 }

// Edge renumbers an edge whose ends and label stay.
func (r Renumbering) Edge(old core.Edge) core.Edge {
	place := func(list []uint32, id uint32) uint32 {
		i, _ := slices.BinarySearch(list, id)
		return uint32(i)
	}
	return core.Edge{From: place(r.Nodes, old.From), Label: place(r.Labels, old.Label), To: place(r.Nodes, old.To)}
}

// Renumber returns a catalog on the heap with only the names that stay. The names must be frozen.
func (n *Names) Renumber(ctx context.Context, r Renumbering) (Catalog, error) {
	c := Catalog{Names: *n}
	c.Nodes, c.Labels, c.Graphs, c.Numbers, c.File = names.Dictionary{}, names.Dictionary{}, names.Dictionary{}, names.Numbers{}, nil
	var name []byte
	for i, old := range r.Nodes {
		if i%4096 == 0 && ctx.Err() != nil {
			return Catalog{}, ctx.Err()
		}
		name = append(name[:0], n.Nodes.Name(old)...)
		node, _ := c.Node(name)
		number := n.Numbers.Number(old)
		if holder, bound := n.Numbers.ID(number); bound && holder == old {
			c.Number(node, number)
		}
	}
	for _, old := range r.Labels {
		c.Label([]byte(n.Labels.Name(old)))
	}
	c.Classes = names.Dictionary{}
	for class := range uint32(n.Classes.Len()) {
		c.ClassIDs([]string{n.Classes.Name(class)})
	}
	if n.Graphs.Len() == 0 {
		return c, c.Err
	}
	for id := range uint32(n.Graphs.Len()) {
		c.intern(&c.Graphs, []byte(n.Graphs.Name(id)), "named graphs")
	}
	c.Quads = n.Quads.renumber(r)
	return c, c.Err
}

// renumber needs no sorting, as ids keep their order.
func (q *Quads) renumber(r Renumbering) Quads {
	count := len(q.members) - q.removed
	next := Quads{
		offsets: make([]uint32, len(r.Nodes)+1), members: make([]member, 0, count),
		removals: newRemovals(count), surplus: q.surplus, ends: new(graphEnds),
	}
	for from, m := range q.all {
		edge := r.Edge(core.Edge{From: from, Label: m.label, To: m.to})
		next.members = append(next.members, member{edge.Label, edge.To, m.graph})
		next.offsets[edge.From+1]++
	}
	for v := range r.Nodes {
		next.offsets[v+1] += next.offsets[v]
	}
	return next
}
