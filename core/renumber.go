package core

import (
	"context"
	"fmt"
	"runtime"
	"slices"
	"time"

	"github.com/dustin/go-humanize"

	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
	"github.com/lcr-adapter/lcr-adapter/core/internal/ledger"
)

// Renumber is a rebuild that also drops the vertices and labels without edges or classes, but for those of the edges
// in keep and of [Options.Precompute]. It leaves e as it is, and returns a built engine with the old
// number of each of its vertices and labels. Both lists are in rising order.
//
// With an error there is an engine too, which lacks only the index that failed, unless the context
// has ended or the memory limit has no room for it: see [Engine.CheckRoomForCopy].
func (e *Engine) Renumber(ctx context.Context, keep []Edge) (next *Engine, vertices []Vertex, labels []Label, err error) {
	start := time.Now()
	if err := e.CheckRoomForCopy(0); err != nil {
		return nil, nil, nil, err
	}
	vertices, labels = e.inUse(keep)
	account := e.buildAccount(ctx)
	_, err = account.Reserve(ctx, ledger.Need{Bytes: e.renumberBytes()})
	var flat *graph.Graph
	if err == nil {
		flat, err = e.current.Renumber(ctx, vertices, labels)
	}
	account.Close()
	relabel := renumbering{placeIn(vertices), placeIn(labels)}.path
	if err == nil {
		next, err = e.successor(flat, relabel)
	}
	if err != nil {
		return nil, nil, nil, err
	}
	recurring := e.recurringPaths()
	for i, path := range recurring {
		recurring[i] = relabel(path)
	}
	err = next.buildAsSuccessor(ctx, recurring, start)
	if ctx.Err() != nil {
		next.Close()
		return nil, nil, nil, ctx.Err()
	}
	next.continueCounts(e)
	return next, vertices, labels, err
}

// renumberBytes is the new arrays, and the maps between old and new numbers.
func (e *Engine) renumberBytes() int64 { return e.current.FlatBytes() + 16*int64(e.current.Vertices) }

// CheckRoomForCopy returns an error that matches memory.ErrShort unless the memory limit has
// room for what Renumber copies and for so many bytes more, beside the room of requests.
func (e *Engine) CheckRoomForCopy(otherBytes int64) error {
	wanted := e.renumberBytes() + otherBytes
	if room := e.roomForBuilds(wanted); room < wanted {
		return fmt.Errorf("%w: a copy of the graph needs %s, and the limit of %s leaves %s", ledger.ErrShort,
			humanize.IBytes(uint64(wanted)), humanize.IBytes(uint64(ledger.Limit())), humanize.IBytes(uint64(max(room, 0))))
	}
	return nil
}

// inUse lists the vertices and labels that Renumber keeps.
func (e *Engine) inUse(keep []Edge) (vertices []Vertex, labels []Label) {
	g := e.current
	usedVertices, usedLabels := dense.NewBits(g.Vertices), dense.NewBits(g.Labels())
	for v := range uint32(g.Vertices) {
		if len(g.Out.Current(v))+len(g.In.Current(v)) > 0 {
			usedVertices.Add(v)
		}
	}
	for _, label := range g.CommonLabels() {
		usedLabels.Add(label)
	}
	for _, edge := range keep {
		if int(max(edge.From, edge.To)) < g.Vertices && int(edge.Label) < g.Labels() {
			usedVertices.Add(edge.From)
			usedVertices.Add(edge.To)
			usedLabels.Add(edge.Label)
		}
	}
	for class := range uint32(len(g.Classes)) {
		for v := range g.Classes.Members(class) {
			usedVertices.Add(v)
		}
	}
	use := func(used dense.Bits) func(uint32) (uint32, bool) {
		return func(id uint32) (uint32, bool) {
			used.Add(id)
			return id, true
		}
	}
	for _, path := range e.options.Precompute {
		renumbering{use(usedVertices), use(usedLabels)}.path(path)
	}
	runtime.KeepAlive(g)
	return slices.Collect(usedVertices.All()), slices.Collect(usedLabels.All())
}

// placeIn numbers each id by its place in a sorted list.
func placeIn(list []uint32) func(uint32) (uint32, bool) {
	return func(id uint32) (uint32, bool) {
		place, listed := slices.BinarySearch(list, id)
		return uint32(place), listed
	}
}
