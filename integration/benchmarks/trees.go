package main

import (
	"context"
	"errors"
	"math/rand/v2"

	"github.com/lcr-adapter/lcr-adapter/core"
)

func trees(h *harness) (*table, error) {
	t := newTable(2, "Graph", "Question", "Nodes", "Listing µs", "µs", "Times the listing")
	return t, h.regularCases(func(c regularCase) error { return c.measureTrees(h.ctx, t) })
}

func (a asker) tree(v core.Vertex, backward bool) (sum int, err error) {
	err = a.Tree(a.query(backward), []core.Vertex{v}, func(chunk []core.Visit) error {
		for i := range chunk {
			sum += int(chunk[i].Vertex)
		}
		return nil
	})
	return sum, err
}

// top returns the root of the hierarchy that reaches most.
func (c regularCase) top(closure asker) (top core.Vertex, size int, err error) {
	for v := core.Vertex(0); int(v) < c.graph.Vertices() && err == nil; v++ {
		var count int
		if count, err = closure.set(v, true, false); count > 1 {
			continue
		}
		if count, err = closure.set(v, false, false); count > size {
			top, size = v, count
		}
	}
	return top, size, err
}

func (c regularCase) measureTrees(ctx context.Context, t *table) error {
	engine, err := core.NewEngine(c.graph, core.Options{Index: core.BFS})
	if err != nil {
		return err
	}
	labels := core.LabelSet{Labels: []core.Label{c.hierarchy}}
	// A test that always holds makes the closure a regular path.
	closed, tested := core.Path{Forward: labels}, core.Path{Expr: &core.Expr{Op: core.Sequence, Parts: []*core.Expr{
		{Op: core.Stay, Test: core.Test{Except: true}}, {Op: core.Repeat, Max: -1, Parts: []*core.Expr{{Forward: labels}}},
	}}}
	if c.upward {
		closed, tested = closed.Reverse(), tested.Reverse()
	}
	closure, closureErr := newAsker(ctx, engine, closed)
	product, productErr := newAsker(ctx, engine, tested)
	regular, regularErr := newAsker(ctx, engine, c.path)
	if err := errors.Join(closureErr, productErr, regularErr); err != nil {
		return err
	}
	top, size, err := c.top(closure)
	if err != nil {
		return err
	}
	among := map[bool][]core.Vertex{false: c.starts, true: c.ends}[c.upward]
	large, mean, err := drawLarge(regular, rand.New(rand.NewPCG(3, 15)), among, c.upward)
	if err != nil {
		return err
	}
	listClosure := func() (int, error) { return closure.set(top, false, true) }
	for i, row := range []struct {
		question      string
		size          float64
		questions     int
		listing, this func() (int, error)
	}{
		{"The tree of the closure", float64(size), 1, listClosure, func() (int, error) { return closure.tree(top, false) }},
		{"The closure's set, by the search of a product", float64(size), 1, listClosure, func() (int, error) { return product.set(top, false, true) }},
		{"The edges of the closure", float64(size), 1, listClosure, func() (sum int, err error) {
			err = closure.Subgraph(closure.forward, core.Ends{Sources: []core.Vertex{top}}, func(chunk []core.Edge) error {
				for _, edge := range chunk {
					if c.upward {
						edge.To = edge.From
					}
					sum += int(edge.To)
				}
				return nil
			})
			return sum + int(top), err
		}},
		{
			"The tree of the path", mean, len(large),
			overAll(large, func(v core.Vertex) (int, error) { return regular.set(v, c.upward, true) }),
			overAll(large, func(v core.Vertex) (int, error) { return regular.tree(v, c.upward) }),
		},
	} {
		times, err := race(row.questions, row.listing, row.this)
		if err != nil {
			return err
		}
		t.add([]string{c.name, ""}[min(i, 1)], row.question, number(row.size), number(times[0]), number(times[1]), ratio(times[1], times[0]))
	}
	return nil
}
