package graph

import (
	"context"
	"runtime"

	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
	"github.com/lcr-adapter/lcr-adapter/core/internal/metering"
)

// Renumber returns a flat copy of g with only the listed vertices and labels, each numbered by its place
// in its list. The lists must be in rising order, and have every vertex and label that has an edge or a class.
// Runs then stay sorted, and the copy keeps g's shift, and with that its limit on labels.
func (g *Graph) Renumber(ctx context.Context, vertices, labels []uint32) (*Graph, error) {
	defer runtime.KeepAlive(g)
	meter := metering.New(ctx)
	newVertex, newLabel := places(vertices, g.Vertices), places(labels, g.Labels())
	renumber := func(a *Adjacency) Adjacency {
		flat := Adjacency{Offsets: dense.Make[uint32](len(vertices) + 1), Shift: a.Shift}
		for i, v := range vertices {
			flat.Offsets[i+1] = flat.Offsets[i] + uint32(len(a.Current(v)))
		}
		flat.Words = dense.Make[uint32](int(flat.Offsets[len(vertices)]) + Slack)[:0]
		for _, v := range vertices {
			for label, neighbours := range a.Runs(v) {
				if meter.Spend(1 + len(neighbours)) {
					return flat
				}
				flat.Words = append(flat.Words, newLabel[label]<<a.Shift|uint32(len(neighbours)-1))
				for _, w := range neighbours {
					flat.Words = append(flat.Words, newVertex[w])
				}
			}
		}
		return flat
	}
	flat := &Graph{Out: renumber(&g.Out), In: renumber(&g.In), Vertices: len(vertices), LabelEdges: make([]int, len(labels))}
	var members []Membership
	for class := range uint32(len(g.Classes)) {
		for v := range g.Classes.Members(class) {
			members = append(members, Membership{newVertex[v], class})
		}
	}
	flat.Classes = flat.Classes.With(members, nil)
	if err := meter.Err(); err != nil {
		return nil, err
	}
	return flat, flat.indexLabels(meter)
}

// places returns the index in the list of each id that it has.
func places(list []uint32, ids int) []uint32 {
	place := make([]uint32, ids)
	for i, id := range list {
		place[id] = uint32(i)
	}
	return place
}
