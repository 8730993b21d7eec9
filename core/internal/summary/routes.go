package summary

import (
	"math/bits"
	"slices"

	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
	"github.com/lcr-adapter/lcr-adapter/core/internal/metering"
)

const (
	// Routes use only this many of the most common labels, so that a label takes a byte.
	routeLabels = 256
	// A route has at most routeHops hops, and a port gains routes from at most routeWidth neighbours.
	routeHops, routeWidth = 5, 4
	// The most routes that a port gains in a round, and that a vertex and a hub keep.
	perPort, perVertex, perHub = 2, 48, 192
	// routeWork bounds the work on one side, for each edge of the graph.
	routeWork = 400
)

// route says that walks within up to four labels join a vertex to some hubs.
type route struct {
	labels [4]uint8 // the last repeats if there are fewer
	hubs   uint32
}

// with returns the route with one more label, and whether it had room.
func (r route) with(label uint8) (route, bool) {
	if slices.Contains(r.labels[:], label) {
		return r, true
	}
	room := r.labels[2] == r.labels[3]
	r.labels = [4]uint8{label, r.labels[0], r.labels[1], r.labels[2]}
	return r, room
}

// signature hashes the labels to bits. It is only used to drop routes, so a collision
// can lose a route but cannot make an answer wrong.
func (r route) signature() uint64 {
	return 1<<(r.labels[0]%64) | 1<<(r.labels[1]%64) | 1<<(r.labels[2]%64) | 1<<(r.labels[3]%64)
}

// findRoutes lengthens the routes one hop a round, for as long as they fit.
func (b *builder) findRoutes() {
	b.common = b.graph.CommonLabels()
	b.common = dense.Trim(b.common[:min(len(b.common), routeLabels)])
	for side := range b.routes {
		f := routeFinder{builder: b, side: side, byteOf: map[uint32]uint8{}, hubBit: map[uint32]uint32{}}
		for i, label := range b.common {
			f.byteOf[label] = uint8(i)
		}
		for i, hub := range b.hubs {
			f.hubBit[hub] = 1 << i
		}
		if !b.meter.Afford(6 * b.graph.Vertices) {
			return
		}
		f.known.Offsets, f.fresh = make([]uint32, b.graph.Vertices+1), make([]uint16, b.graph.Vertices)
		end := b.meter.Total() + routeWork*int64(b.graph.Edges)
		for hops, fits := 1, true; fits && hops <= routeHops && b.meter.Total() < end; hops++ {
			b.progress(int64(side*routeHops+hops), steps)
			fits = f.lengthen(hops == 1)
		}
		if !b.meter.Afford(routeBytes * len(f.known.Items)) {
			return
		}
		b.routes[side] = dense.Lists[route]{Offsets: f.known.Offsets, Items: dense.Trim(f.known.Items)}
	}
}

type routeFinder struct {
	*builder
	side   int
	byteOf map[uint32]uint8
	hubBit map[uint32]uint32

	known dense.Lists[route]
	fresh []uint16 // how many of each vertex's routes are from the last round

	candidates []route
	signatures []uint64 // of the routes of the current vertex
	best       []uint32
}

// lengthen runs one round. If the routes exceed maxRoutes it changes nothing and reports false.
func (f *routeFinder) lengthen(first bool) bool {
	n, p := f.graph.Vertices, &f.ports[f.side]
	if !f.meter.Afford(6 * n) {
		return false
	}
	next, fresh := dense.Lists[route]{Offsets: make([]uint32, n+1)}, make([]uint16, n)
	for v := range uint32(n) {
		var fits bool
		next.Items, fits = metering.Room(f.meter, next.Items, perHub)
		if !fits || f.meter.Spend(1) || len(next.Items) > f.maxRoutes {
			return false
		}
		start, limit, perRound := len(next.Items), perVertex, perPort
		if f.hubBit[v] != 0 {
			limit, perRound = perHub, 2*perRound
		}
		next.Items, f.signatures = append(next.Items, f.known.Of(v)...), f.signatures[:0]
		for _, r := range f.known.Of(v) {
			f.signatures = append(f.signatures, r.signature())
		}
		for port := p.Offsets[v]; port < p.Offsets[v+1] && len(f.signatures) < limit; port++ {
			if label, usable := f.byteOf[p.Items[port]]; usable {
				f.listCandidates(v, port, label, first)
				next.Items = f.accept(next.Items, start, min(perRound, limit-len(f.signatures)), f.hubBit[v])
			}
		}
		next.Offsets[v+1], fresh[v] = uint32(len(next.Items)), uint16(len(next.Items)-start-len(f.known.Of(v)))
	}
	if len(next.Items) > f.maxRoutes {
		return false
	}
	f.known, f.fresh = next, fresh
	return true
}

// listCandidates lists the routes that begin with an edge of the port and go on with a
// fresh route of a neighbour. In the first round the neighbour is the hub.
func (f *routeFinder) listCandidates(v, port uint32, label uint8, first bool) {
	f.candidates, f.best = f.candidates[:0], f.best[:0]
	if first {
		direct := route{labels: [4]uint8{label, label, label, label}}
		f.eachNeighbour(f.side, v, port, func(w uint32) { direct.hubs |= f.hubBit[w] })
		f.candidates = append(f.candidates, direct)
		return
	}
	f.eachNeighbour(f.side, v, port, func(w uint32) {
		if f.fresh[w] > 0 {
			f.best = dense.KeepBest(f.best, routeWidth, w, func(w uint32) uint16 { return f.fresh[w] })
		}
	})
	for _, w := range f.best {
		theirs := f.known.Of(w)
		for _, r := range theirs[len(theirs)-int(f.fresh[w]):] {
			if longer, fits := r.with(label); fits {
				f.candidates = append(f.candidates, longer)
			}
		}
	}
}

// accept appends up to count candidates to all, in which the vertex's routes begin
// at start. It prefers few labels, then many hubs, and takes only what adds a hub.
func (f *routeFinder) accept(all []route, start, count int, ownHubBit uint32) []route {
	slices.SortFunc(f.candidates, func(a, b route) int {
		return (bits.OnesCount64(a.signature())-bits.OnesCount64(b.signature()))*64 + bits.OnesCount32(b.hubs) - bits.OnesCount32(a.hubs)
	})
	for _, r := range f.candidates {
		if count == 0 || f.meter.Spend(4+len(f.signatures)/4) {
			break
		}
		known, outside := ownHubBit, ^r.signature()
		for i, signature := range f.signatures {
			known |= all[start+i].hubs & -uint32(dense.One(signature&outside == 0))
		}
		// A few hubs are enough for an ordinary vertex; the hubs' own routes do the rest.
		if r.hubs&^known != 0 && (ownHubBit != 0 || bits.OnesCount32(known) < 2) {
			all, f.signatures = append(all, r), append(f.signatures, r.signature())
			count--
		}
	}
	return all
}
