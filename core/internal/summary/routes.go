package summary

import (
	"math/bits"
	"slices"

	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
)

const (
	// Routes use only this many of the most common labels, so that a label takes a byte.
	routeLabels = 256
	// A route has at most this many hops, and a port gains routes from this many neighbours.
	routeHops  = 5
	routeWidth = 4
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

// sign hashes the labels to bits. Routes are only ever dropped by their signs,
// so a collision costs coverage, not truth.
func (r route) sign() uint64 {
	return 1<<(r.labels[0]%64) | 1<<(r.labels[1]%64) | 1<<(r.labels[2]%64) | 1<<(r.labels[3]%64)
}

// routes lists the routes of every vertex on one side, the shortest first.
type routes struct {
	offsets []uint32
	all     []route
}

func (r *routes) of(v uint32) []route { return r.all[r.offsets[v]:r.offsets[v+1]] }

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
		f.known.offsets, f.fresh = make([]uint32, b.graph.Vertices+1), make([]uint16, b.graph.Vertices)
		end := b.meter.Total() + routeWork*int64(b.graph.Edges)
		for hops := 1; hops <= routeHops && b.meter.Total() < end && f.lengthen(hops == 1); hops++ {
			continue
		}
		b.routes[side] = routes{f.known.offsets, dense.Trim(f.known.all)}
	}
}

type routeFinder struct {
	*builder
	side   int
	byteOf map[uint32]uint8
	hubBit map[uint32]uint32

	known routes
	fresh []uint16 // how many of each vertex's routes are from the last round

	offers []route
	signs  []uint64 // of the routes of the vertex in hand
	best   []uint32
}

// lengthen runs one round. If the routes outgrow their room it changes nothing and reports false.
func (f *routeFinder) lengthen(first bool) bool {
	n, p := f.graph.Vertices, &f.ports[f.side]
	next, fresh := routes{offsets: make([]uint32, n+1)}, make([]uint16, n)
	for v := range uint32(n) {
		if f.meter.Spend(1) || len(next.all) > f.routeRoom {
			return false
		}
		start, limit, share := len(next.all), perVertex, perPort
		if f.hubBit[v] != 0 {
			limit, share = perHub, 2*share
		}
		next.all, f.signs = append(next.all, f.known.of(v)...), f.signs[:0]
		for _, r := range f.known.of(v) {
			f.signs = append(f.signs, r.sign())
		}
		for port := p.offsets[v]; port < p.offsets[v+1] && len(f.signs) < limit; port++ {
			if label, usable := f.byteOf[p.labels[port]]; usable {
				f.offer(v, port, label, first)
				next.all = f.accept(next.all, start, min(share, limit-len(f.signs)), f.hubBit[v])
			}
		}
		next.offsets[v+1], fresh[v] = uint32(len(next.all)), uint16(len(next.all)-start-len(f.known.of(v)))
	}
	if len(next.all) > f.routeRoom {
		return false
	}
	f.known, f.fresh = next, fresh
	return true
}

// offer lists the routes that begin with an edge of the port and go on with a
// fresh route of a neighbour. In the first round the neighbour is the hub.
func (f *routeFinder) offer(v, port uint32, label uint8, first bool) {
	f.offers, f.best = f.offers[:0], f.best[:0]
	if first {
		direct := route{labels: [4]uint8{label, label, label, label}}
		f.eachNeighbour(f.side, v, port, func(w uint32) { direct.hubs |= f.hubBit[w] })
		f.offers = append(f.offers, direct)
		return
	}
	f.eachNeighbour(f.side, v, port, func(w uint32) {
		if f.fresh[w] > 0 {
			f.best = dense.KeepBest(f.best, routeWidth, w, func(w uint32) uint16 { return f.fresh[w] })
		}
	})
	for _, w := range f.best {
		theirs := f.known.of(w)
		for _, r := range theirs[len(theirs)-int(f.fresh[w]):] {
			if longer, fits := r.with(label); fits {
				f.offers = append(f.offers, longer)
			}
		}
	}
}

// accept appends up to count offers to all, in which the vertex's routes begin
// at start. It prefers few labels, then many hubs, and takes only what adds a hub.
func (f *routeFinder) accept(all []route, start, count int, self uint32) []route {
	slices.SortFunc(f.offers, func(a, b route) int {
		return (bits.OnesCount64(a.sign())-bits.OnesCount64(b.sign()))*64 + bits.OnesCount32(b.hubs) - bits.OnesCount32(a.hubs)
	})
	for _, r := range f.offers {
		if count == 0 || f.meter.Spend(4+len(f.signs)/4) {
			break
		}
		had, outside := self, ^r.sign()
		for i, sign := range f.signs {
			had |= all[start+i].hubs & -uint32(dense.One(sign&outside == 0))
		}
		// A few hubs are enough for an ordinary vertex; the hubs' own routes do the rest.
		if r.hubs&^had != 0 && (self != 0 || bits.OnesCount32(had) < 2) {
			all, f.signs = append(all, r), append(f.signs, r.sign())
			count--
		}
	}
	return all
}
