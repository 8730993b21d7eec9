package landmark

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
	"github.com/lcr-adapter/lcr-adapter/core/internal/metering"
)

// Config bounds a build. Landmarks and Entries, the paper's k and b, are
// lowered to fit Memory.
type Config struct {
	Extended           bool // LI+ rather than LI
	Landmarks, Entries int
	Memory             int64
	Progress           func(stage string, done, total int64)
}

// DefaultEntries is the paper's b.
const DefaultEntries = 20

// DefaultLandmarks returns the paper's k.
func DefaultLandmarks(vertices int) int { return 1250 + int(math.Sqrt(float64(vertices))) }

// state is an element of the paper's priority queue.
type state struct {
	vertex uint32
	mask   Mask
}

// queue yields states with the fewest labels first. A search never pushes a
// smaller set than it popped, so one list for each size suffices.
type queue struct {
	bySize     [maxLabels + 1][]state
	size, head int
	pushed     int
}

func (q *queue) reset(start uint32) {
	for size := range q.bySize {
		q.bySize[size] = q.bySize[size][:0]
	}
	q.size, q.head, q.pushed = 0, 0, 0
	q.push(state{vertex: start})
}

func (q *queue) push(s state) {
	q.bySize[s.mask.size()] = append(q.bySize[s.mask.size()], s)
	q.pushed++
}

func (q *queue) pop() (state, bool) {
	for ; q.size <= maxLabels; q.size, q.head = q.size+1, 0 {
		if q.head < len(q.bySize[q.size]) {
			q.head++
			return q.bySize[q.size][q.head-1], true
		}
	}
	return state{}, false
}

type builder struct {
	*Index
	Config
	meter *metering.Meter
	queue queue
	// sets is the index of the landmark that is being indexed, by vertex.
	sets    [][]Mask
	entries int
	// afforded is the number of entries and queued states up to which memory is reserved.
	afforded int
}

const (
	// vertexBytes is what a stage of the build takes for each vertex, however few entries there are.
	vertexBytes = 36
	// stateBytes bounds what an entry or a queued state takes, spare capacity and copies included.
	stateBytes = 24
)

// afford reserves memory ahead of the entries and the queue, and reports false if there is none.
func (b *builder) afford() bool {
	size := b.entries + b.queue.pushed
	if size < b.afforded {
		return true
	}
	step := max(size/4, 1<<12)
	b.afforded = size + step
	return b.meter.Afford(2 * stateBytes * step)
}

// Build returns the index, or nil if it has no landmark, and whether the memory
// budget lowered the number of landmarks.
func Build(ctx context.Context, g *graph.Graph, config Config) (index *Index, outOfMemory bool, err error) {
	config.Landmarks = min(config.Landmarks, g.Vertices)
	config.Progress("landmarks", 0, int64(config.Landmarks))
	meter := metering.New(ctx)
	defer meter.Allocated()
	if !meter.Afford(vertexBytes * g.Vertices) {
		return nil, true, ctx.Err()
	}
	b := builder{
		Index:  &Index{graph: g, bitOf: make([]Mask, g.Labels()), rankOf: make([]uint32, g.Vertices)},
		Config: config, meter: meter, sets: make([][]Mask, g.Vertices),
	}
	common := g.CommonLabels()
	b.labels = min(len(common), maxLabels)
	for i, label := range common[:b.labels] {
		b.bitOf[label] = 1 << i
	}
	order := byDegree(g)

	room := config.Memory - b.Bytes()
	// The shortcuts may take up to half of the room.
	const shortcutBytes = 8
	b.Entries = int(min(int64(config.Entries), (room/2/int64(g.Vertices+1)-4)/shortcutBytes)) * dense.One(config.Extended)
	if b.Entries > 0 {
		room -= int64(g.Vertices+1) * int64(4+shortcutBytes*b.Entries)
	}
	for _, landmark := range order[:config.Landmarks] {
		t := b.indexLandmark(landmark, room)
		if t == nil {
			outOfMemory = true
			break
		}
		room -= t.bytes()
		b.tables = append(b.tables, t)
		b.rankOf[landmark] = uint32(len(b.tables))
		config.Progress("landmarks", int64(len(b.tables)), int64(config.Landmarks))
	}
	meter.Allocated()
	meter.Bind(ctx)
	// Shortcuts are gathered in lists with spare capacity, and then copied.
	if len(b.tables) > 0 && b.Entries > 0 && ctx.Err() == nil && meter.Afford(g.Vertices*(vertexBytes+3*shortcutBytes*b.Entries)) {
		b.indexNonLandmarks(order)
	}
	if len(b.tables) == 0 || ctx.Err() != nil {
		return nil, outOfMemory, ctx.Err()
	}
	return b.Index, outOfMemory, nil
}

// byDegree returns the vertices by falling total degree.
func byDegree(g *graph.Graph) []uint32 {
	order, degree := make([]uint32, g.Vertices), make([]uint32, g.Vertices)
	for v := range uint32(g.Vertices) {
		order[v], degree[v] = v, uint32(g.Out.Degree(v)+g.In.Degree(v))
	}
	slices.SortFunc(order, func(a, b uint32) int { return cmp.Or(cmp.Compare(degree[b], degree[a]), cmp.Compare(a, b)) })
	return order
}

// pushNeighbours queues the states that are one covered edge from s, unless skip holds for them.
func (b *builder) pushNeighbours(s state, skip func(state) bool) {
	for label, neighbours := range b.graph.Out.Runs(s.vertex) {
		if b.bitOf[label] == 0 || b.meter.Spend(len(neighbours)) {
			continue
		}
		for _, w := range neighbours {
			if next := (state{w, s.mask | b.bitOf[label]}); !skip(next) {
				b.queue.push(next)
			}
		}
	}
}

// indexLandmark is the paper's LabeledBFSPerLM+. It returns nil as soon as the table would
// not fit in room, or the queue would take several times that.
func (b *builder) indexLandmark(landmark uint32, room int64) *table {
	for v := range b.sets {
		b.sets[v] = b.sets[v][:0]
	}
	b.entries = 0
	for b.queue.reset(landmark); ; {
		s, more := b.queue.pop()
		if !more {
			break
		}
		if b.meter.Spend(1+len(b.sets[s.vertex])) || int64(max(2*b.entries, b.queue.pushed)) > room || !b.afford() {
			return nil
		}
		if !b.tryInsert(s) {
			continue
		}
		if t := b.tableOf(s.vertex); t != nil {
			b.forwardProp(t, s.mask, room)
			continue
		}
		b.pushNeighbours(s, func(next state) bool { return anyWithin(b.sets[next.vertex], next.mask) })
	}
	if !b.meter.Afford(2*b.entries + 13*b.graph.Vertices) {
		return nil
	}
	t := b.pack()
	if b.Extended && !b.gatherReachableBy(t, room-t.bytes()) || t.bytes() > room || b.meter.Err() != nil {
		return nil
	}
	return t
}

// tryInsert is the paper's TryInsert. The landmark itself has the empty set, so
// every walk back to it is rejected.
func (b *builder) tryInsert(s state) bool {
	sets := b.sets[s.vertex]
	if anyWithin(sets, s.mask) {
		return false
	}
	b.sets[s.vertex] = append(slices.DeleteFunc(sets, s.mask.within), s.mask)
	b.entries += len(b.sets[s.vertex]) - len(sets)
	return true
}

// forwardProp is the paper's ForwardProp: it merges in the table of a landmark that is reached within mask.
func (b *builder) forwardProp(t *table, mask Mask, room int64) {
	var member uint32
	for v := range t.reached.All() {
		theirs := t.masks.Of(member)
		member++
		if b.meter.Spend(len(theirs)*(1+len(b.sets[v]))) || int64(2*b.entries) > room || !b.afford() {
			return
		}
		for _, further := range theirs {
			b.tryInsert(state{v, mask | further})
		}
	}
}

func (b *builder) pack() *table {
	t, masks, offsets := &table{reached: dense.NewBits(b.graph.Vertices)}, make([]Mask, 0, b.entries), []uint32{0}
	for v, sets := range b.sets {
		if v%64 == 0 {
			t.before = append(t.before, uint32(len(offsets)-1))
		}
		if len(sets) > 0 {
			t.reached.Add(uint32(v))
			masks = append(masks, sets...)
			offsets = append(offsets, uint32(len(masks)))
		}
	}
	t.before, t.masks = dense.Trim(t.before), dense.Lists[Mask]{Offsets: dense.Trim(offsets), Items: masks}
	return t
}

// gatherReachableBy adds a set for each small minimal mask, and reports whether
// they fit in room. It reads the finished table, so that the sets also hold the
// vertices that came by ForwardProp; without those only the first landmark's would prune.
func (b *builder) gatherReachableBy(t *table, room int64) bool {
	reachableBy := map[Mask]dense.Bits{}
	for v, sets := range b.sets {
		for _, mask := range sets {
			if mask == 0 || mask.size() > b.labels/4+1 {
				continue
			}
			vertices := reachableBy[mask]
			if vertices == nil {
				room -= dense.Bytes(t.reached)
				if room < 0 || !b.meter.Afford(b.graph.Vertices/8) {
					return false
				}
				vertices = dense.NewBits(b.graph.Vertices)
				reachableBy[mask] = vertices
			}
			vertices.Add(uint32(v))
		}
	}
	sizes := map[Mask]int{}
	for mask, vertices := range reachableBy {
		for subset := (mask - 1) & mask; subset != 0 && !b.meter.Spend(len(vertices)); subset = (subset - 1) & mask {
			vertices.Merge(reachableBy[subset])
		}
		t.reachableBy, sizes[mask] = append(t.reachableBy, reachSet{mask, vertices}), vertices.Count()
	}
	slices.SortFunc(t.reachableBy, func(a, b reachSet) int {
		return cmp.Or(cmp.Compare(sizes[b.mask], sizes[a.mask]), cmp.Compare(a.mask, b.mask))
	})
	t.reachableBy = dense.Trim(t.reachableBy)
	return true
}
