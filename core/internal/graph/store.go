package graph

import (
	"context"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
	"github.com/lcr-adapter/lcr-adapter/core/internal/stored"
)

// fields is the layout of a flat graph. Every later release must read it.
func (g *Graph) fields(c *stored.Codec, labelEdges *[]uint32) {
	stored.Number(c, &g.Vertices)
	stored.Array(c, labelEdges)
	for _, a := range []*Adjacency{&g.Out, &g.In} {
		stored.Number(c, &a.Shift)
		stored.Array(c, &a.Offsets)
		stored.Array(c, &a.Words)
	}
	stored.Lists(c, &g.Tails)
}

// Parts returns the arrays of a flat graph.
func (g *Graph) Parts() [][]byte {
	labelEdges := make([]uint32, g.Labels())
	for label, edges := range g.LabelEdges {
		labelEdges[label] = uint32(edges)
	}
	return stored.Write(func(c *stored.Codec) { g.fields(c, &labelEdges) })
}

// Restore undoes Parts. It reads every edge, on all cores, to check that no search can
// read outside the arrays. It does not check that they all describe the same edges.
func Restore(ctx context.Context, parts [][]byte) (*Graph, error) {
	g := new(Graph)
	var labelEdges []uint32
	if err := stored.Read(parts, func(c *stored.Codec) { g.fields(c, &labelEdges) }); err != nil {
		return nil, err
	}
	g.LabelEdges = make([]int, len(labelEdges))
	for label, edges := range labelEdges {
		g.LabelEdges[label], g.Edges = int(edges), g.Edges+int(edges)
	}
	if max(g.Vertices, g.Edges, g.Labels()) > MaxSize || !stored.Offsets(g.Tails.Offsets, g.Labels(), len(g.Tails.Items)) {
		return nil, stored.Malformed("sizes")
	}
	for _, a := range []*Adjacency{&g.Out, &g.In} {
		// Labels may have been added since the shift was chosen, but none removed.
		if a.Shift < runBits(g.Labels()) || a.Shift > maxRunBits || a.Shift != g.Out.Shift || g.Labels() > 1<<(32-a.Shift) || cap(a.Words)-len(a.Words) < Slack ||
			!stored.Offsets(a.Offsets, g.Vertices, len(a.Words)) {
			return nil, stored.Malformed("offsets")
		}
	}
	return g, g.checkBounds(ctx)
}

const (
	// checkVertices is how many vertices make one task.
	checkVertices = 1 << 15
	// checkWords is how many words are checked together, within the first-level cache.
	checkWords = 2048
)

func (g *Graph) checkBounds(ctx context.Context) error {
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	check := func(holds func() bool) {
		group.Go(func() error {
			if ctx.Err() == nil && !holds() {
				return stored.Malformed("edges")
			}
			return ctx.Err()
		})
	}
	check(func() bool { return dense.Below(g.Tails.Items, g.Vertices) })
	for first := 0; first < g.Vertices; first += checkVertices {
		for _, a := range []*Adjacency{&g.Out, &g.In} {
			check(func() bool { return g.wholeRuns(a, a.Offsets[first:min(first+checkVertices, g.Vertices)+1]) })
		}
	}
	return group.Wait()
}

// wholeRuns reports whether whole runs of known labels and neighbours lie between each two offsets.
func (g *Graph) wholeRuns(a *Adjacency, offsets []uint32) bool {
	var headers [checkWords]int
	start, end := int(offsets[0]), int(offsets[len(offsets)-1])
	next := start // the position of the next header
	for at := start; at < end; at += checkWords {
		words := a.Words[at:min(at+checkWords, end)]
		header := findHeaders(&headers, words, next-at, 1<<a.Shift-1, g.Labels()<<a.Shift, g.Vertices)
		if header < 0 {
			return false
		}
		next = at + header
		for ; int(offsets[0]) < at+len(words); offsets = offsets[1:] {
			if i := int(offsets[0]) - at; headers[i] != i {
				return false
			}
		}
	}
	return next == end
}

// findHeaders notes for each word the position of the first header at or after it. It returns the
// position of the first header after the words, or -1 if a word is out of range. Runs are short and their
// lengths cannot be predicted, so the loop handles headers and neighbours without a branch.
//
//go:noinline
func findHeaders(headers *[checkWords]int, words []uint32, next, countMask, headerLimit, vertices int) int {
	for i, word := range words {
		headers[uint(i)%checkWords] = next
		limit, after := vertices, i+2+int(word)&countMask
		if i == next {
			limit, next = headerLimit, after
		}
		if int(word) >= limit {
			return -1
		}
	}
	return next
}

// Difference returns the edges that a patched graph has gained and lost.
func (g *Graph) Difference() (added, removed []Edge) {
	missing := func(list []Edge, v uint32, from, in *Graph) []Edge {
		for label, neighbours := range from.Out.Runs(v) {
			if _, differs := g.Overlay.ByLabel[label]; !differs {
				continue
			}
			for _, w := range neighbours {
				if e := (Edge{v, label, w}); !in.Has(e) {
					list = append(list, e)
				}
			}
		}
		return list
	}
	for v := range uint32(g.Vertices) {
		if !slices.Equal(g.Out.Current(v), g.Overlay.base.Out.Current(v)) {
			added, removed = missing(added, v, g, g.Overlay.base), missing(removed, v, g.Overlay.base, g)
		}
	}
	return added, removed
}
