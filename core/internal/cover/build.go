package cover

import (
	"cmp"
	"context"
	"math"

	"github.com/lcr-adapter/lcr-adapter/core/internal/automaton"
	"github.com/lcr-adapter/lcr-adapter/core/internal/dense"
	"github.com/lcr-adapter/lcr-adapter/core/internal/graph"
	"github.com/lcr-adapter/lcr-adapter/core/internal/metering"
	"github.com/lcr-adapter/lcr-adapter/core/internal/product"
	"github.com/lcr-adapter/lcr-adapter/core/internal/scc"
)

// Config chooses which sets are stored.
type Config struct {
	// Steps is the most that a walk should take from a component whose set is not stored.
	Steps int
	// Words is the budget of the stored sets in each direction, for each component and edge of the condensed product.
	Words float64
}

// Default is the configuration that the engine uses.
var Default = Config{Steps: 2, Words: 1.75}

const (
	// rootSteps is how many times the steps a component may take that no other leads to, since only its own walks gain from its set.
	rootSteps = 64
	// workPerWord turns the budget of memory into one of work.
	workPerWord = 64
	// inlinedExits is how many exits of a child its parent takes over, in place of an exit to the child.
	inlinedExits = 3
)

// Estimate returns about how much work Build takes, in the units that a search spends, and a lower bound on the view's size.
func Estimate(g *graph.Graph, a *automaton.Automaton) (work, bytes int64) {
	arcs := 0
	for label, edges := range g.LabelEdges {
		for _, labels := range a.Steps {
			arcs += edges * dense.One(edges > 0 && labels.Has(uint32(label)))
		}
	}
	states := a.Sides[0].States()
	return int64(4096 + 32*arcs*(1+states/4) + states*g.Vertices/16), 512
}

// Build makes the view of an automaton in a flat graph, of which only the edges count for which within holds, unless that is nil.
// If the context has an account, it stops where that has no room.
func Build(ctx context.Context, g *graph.Graph, a *automaton.Automaton, within func(graph.Edge) bool, config Config) (*View, error) {
	meter := metering.New(ctx)
	defer meter.Allocated()
	p := product.Materialise(meter, g, a, within)
	if p == nil || !meter.Afford(9*len(p.Arcs.Offsets)) {
		return nil, meter.Err()
	}
	component := dense.Make[uint32](len(p.Arcs.Offsets) - 1)
	dag := scc.Condense(meter, p.Arcs, component, true)
	v := &View{ends: p.Ends, Components: len(dag.Lows) - 1}
	p.Arcs, dag.Members, dag.Lows = dense.Lists[uint32]{}, dense.Lists[uint32]{}, nil
	// ends has the component of each vertex at the start and at the end, by its rank.
	var ends [2][]uint32
	for i := range ends {
		ends[i] = component[p.First[i]:][:p.Ends[i].Count()]
	}
	var positions [2][]uint32
	for direction := 0; direction < 2 && meter.Err() == nil; direction++ {
		b := builder{meter: meter, config: config, count: uint32(v.Components), direction: direction, below: dag.Edges[direction], above: dag.Edges[1-direction]}
		for _, stage := range []func(){
			b.chooseParents,
			func() { b.layOut(p.Ends[1-direction], ends[1-direction]) },
			b.findExits,
			func() { v.halves[direction], positions[1-direction] = b.finish(ends[direction]), b.positions },
		} {
			// No stage allocates more than this at once.
			if meter.Afford(40*v.Components + 8*(len(b.below.Items)+len(ends[1-direction])) + 24*len(ends[direction])) {
				stage()
			}
			if meter.Stopped() {
				return nil, meter.Err()
			}
		}
	}
	if meter.Err() != nil {
		return nil, meter.Err()
	}
	for near := range v.halves {
		for rank, position := range positions[near] {
			v.halves[near].sources[rank].position = position
		}
	}
	return v, nil
}

// A builder makes one half. Until finish, the shared sets are those of all components, by their numbers.
type builder struct {
	half
	meter        *metering.Meter
	config       Config
	count        uint32
	direction    int
	below, above dense.Lists[uint32]

	// parent is 0 for a root of the forest. A component's subtree has the numbers from preorder on, and size of them.
	parent, preorder, size []uint32
	walkSteps              []uint32
	// positions has the place in outputs of each vertex at the far end, by its rank.
	positions []uint32
}

// bottomUp returns the i-th component, from 1, of an order in which each comes after all that lie below it.
func (b *builder) bottomUp(i uint32) uint32 {
	if b.direction == 0 {
		return i
	}
	return b.count + 1 - i
}

// chooseParents hangs each component under the predecessor that most others lead to, since all those then need no
// exit to it. It counts walks in place of components, which is cheap, and exact in a tree.
func (b *builder) chooseParents() {
	b.parent = dense.Make[uint32](int(b.count) + 1)
	walks := dense.Make[float32](int(b.count) + 1)
	for i := b.count; i > 0; i-- {
		c := b.bottomUp(i)
		walks[c] = 1
		for _, predecessor := range b.above.Of(c) {
			if walks[c] += walks[predecessor]; walks[predecessor] > walks[b.parent[c]] {
				b.parent[c] = predecessor
			}
		}
		if b.meter.Spend(1 + len(b.above.Of(c))) {
			return
		}
	}
}

// layOut numbers the forest in preorder, and gives each of the vertices at the far end its position.
func (b *builder) layOut(vertices dense.Ranked, components []uint32) {
	count := int(b.count) + 1
	own, below := dense.Make[uint32](count), dense.Make[uint32](count)
	b.size, b.preorder, b.shared = dense.Make[uint32](count), dense.Make[uint32](count), dense.Make[set](count)
	for _, c := range components {
		own[c]++
	}
	for i := uint32(1); i <= b.count && !b.meter.Spend(1); i++ {
		c := b.bottomUp(i)
		b.size[c], below[c] = b.size[c]+1, below[c]+own[c]
		b.size[b.parent[c]] += b.size[c]
		below[b.parent[c]] += below[c]
	}
	// Each component hands its children the parts of its ranges that follow its own, and component 0 does so for the roots.
	nextNumber, nextPosition := dense.Make[uint32](count), dense.Make[uint32](count)
	for i := b.count; i > 0; i-- {
		c := b.bottomUp(i)
		parent := b.parent[c]
		b.preorder[c], b.shared[c] = nextNumber[parent], set{first: nextPosition[parent], end: nextPosition[parent] + below[c]}
		nextNumber[parent], nextPosition[parent] = b.preorder[c]+b.size[c], b.shared[c].end
		nextNumber[c], nextPosition[c] = b.preorder[c]+1, b.shared[c].first+own[c]
		if b.meter.Spend(2) {
			return
		}
	}
	if b.meter.Err() != nil {
		return
	}
	b.outputs, b.positions = dense.Make[uint32](len(components)), dense.Make[uint32](len(components))[:0]
	for v := range vertices.All() {
		c := components[len(b.positions)]
		own[c]--
		position := b.shared[c].first + own[c]
		b.outputs[position], b.positions = v, append(b.positions, position)
	}
}

func (b *builder) inSubtree(c, root uint32) bool {
	return b.preorder[c]-b.preorder[root] < b.size[root]
}

// findExits makes each set stand for every edge that leaves its component's subtree: by an exit to the
// edge's head, or to a component of the subtree whose set stands for the edge.
func (b *builder) findExits() {
	b.walkSteps = dense.Make[uint32](int(b.count) + 1)
	listedBy, w := dense.Make[uint32](int(b.count)+1), NewWalker(b.meter)
	budget := 1024 + b.config.Words*float64(int(b.count)+len(b.below.Items))
	var storingWork int64
	for i := uint32(1); i <= b.count && !b.meter.Spend(1+len(b.below.Of(b.bottomUp(i)))); i++ {
		c, start, steps := b.bottomUp(i), len(b.exits), uint64(1)
		add := func(exit uint32) {
			if listedBy[exit] != c {
				listedBy[exit], b.exits, steps = c, append(b.exits, exit), steps+uint64(b.walkSteps[exit])
			}
		}
		for _, next := range b.below.Of(c) {
			switch s := b.shared[next]; {
			case b.parent[next] != c:
				if !b.inSubtree(next, c) {
					add(next)
				}
			case s.kind() != exitItems || s.count() > inlinedExits:
				add(next)
			default:
				for _, exit := range b.exits[s.start:][:s.count()] {
					if b.inSubtree(exit, next) || !b.inSubtree(exit, c) {
						add(exit)
					}
				}
			}
		}
		b.shared[c].setItems(exitItems, start, len(b.exits)-start)
		b.walkSteps[c] = uint32(min(steps, math.MaxUint32))
		limit := float64(b.config.Steps * cmp.Or(rootSteps*dense.One(b.parent[c] == 0), 1))
		if float64(steps) <= limit {
			continue
		}
		// The further spending runs ahead of progress, the more steps a set must save. At half a budget ahead, none is stored.
		ahead := max(float64(len(b.data)), float64(storingWork/workPerWord))/budget - float64(i)/float64(b.count)
		if ahead < 0.5 && float64(steps) > limit*math.Exp2(24*ahead) && len(b.data) < maxItems {
			before := b.meter.Total()
			b.store(w, c)
			b.exits, b.walkSteps[c], storingWork = b.exits[:start], 1, storingWork+b.meter.Total()-before
		}
	}
}

// store replaces a component's exits by all that it reaches.
func (b *builder) store(w *Walker, c uint32) {
	w.begin(len(b.shared))
	w.add(&b.sets, b.shared[c])
	w.followExits(&b.sets)
	kind, start := rangeItems, len(b.data)
	if firstWord, words := w.unite(&b.sets, len(b.outputs)); words != nil {
		// Ranges are slower to search and to unite, so they must be much smaller.
		if w.listRuns(firstWord, words, len(words)/4) {
			b.data = append(b.data, w.ranges...)
		} else {
			kind, b.data = bitmapItems, append(append(b.data, uint64(firstWord)), words...)
		}
		clear(words)
	} else {
		b.data = append(b.data, w.ranges...)
	}
	b.shared[c].setItems(kind, start, len(b.data)-start)
}

// finish keeps only the sets that a walk from the given components reads.
func (b *builder) finish(sources []uint32) half {
	const isSource, isExit = 1, 2
	use := dense.Make[uint8](int(b.count) + 1)
	for _, c := range sources {
		use[c] = isSource
	}
	exits, shared := 0, 0
	for i := b.count; i > 0; i-- {
		c := b.bottomUp(i)
		if s := b.shared[c]; use[c] != 0 && s.kind() == exitItems {
			for _, exit := range b.exits[s.start:][:s.count()] {
				use[exit] |= isExit
			}
			exits += s.count()
		}
		shared += int(use[c] / isExit)
	}
	h := half{outputs: b.outputs, sources: dense.Make[source](len(sources))}
	h.sets = sets{dense.Make[set](shared)[:0], dense.Make[uint32](exits)[:0], dense.Trim(b.data)}
	number := b.preorder
	for i := uint32(1); i <= b.count && !b.meter.Spend(1); i++ {
		c := b.bottomUp(i)
		if s := &b.shared[c]; use[c] != 0 && s.kind() == exitItems {
			start := len(h.exits)
			for _, exit := range b.exits[s.start:][:s.count()] {
				h.exits = append(h.exits, number[exit])
			}
			s.start = uint32(start)
		}
		if use[c]&isExit != 0 {
			number[c], h.shared = uint32(len(h.shared)), append(h.shared, b.shared[c])
		}
	}
	for rank, c := range sources {
		h.sources[rank] = source{set: b.shared[c], steps: b.walkSteps[c]}
	}
	return h
}
