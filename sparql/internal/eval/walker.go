package eval

import (
	"cmp"
	"fmt"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/core"
	"github.com/lcr-adapter/lcr-adapter/core/memory"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/path"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/rdf"
)

// A walker asks the core engine about a path between nodes of the active graph.
type walker struct {
	*execution
	tree *path.Tree
	// plain says that the path repeats step, and so needs no automaton.
	plain bool
	step  step

	// current has the queries for latest, the last named graph in which the walker was used.
	latest  adapter.NamedGraph
	current *queries
	// A named graph needs queries of its own to earn a view, but preparing them takes longer than searching a small graph.
	// So most graphs share queries, which search whichever is active.
	own               map[adapter.NamedGraph]*queries
	byDefault, shared queries
}

// queries has one for each direction, which is prepared when it is first needed.
type queries [2]*core.Query

// The first few named graphs that a walker meets get their own queries, and so does each with many nodes.
const fewGraphs, manyNodes = 2, 10_000

// smallPath is a size up to which an automaton takes little time and memory.
const smallPath = 32

func (w *walker) isLarge() bool { return !w.plain && w.tree.Size() > smallPath }

// query returns the path in the active graph.
func (w *walker) query(d direction) (_ *core.Query, err error) {
	prepared := &w.byDefault
	if w.inNamedGraph {
		if w.latest != w.active {
			w.latest, w.current = w.active, w.namedQueries()
		}
		prepared = w.current
	}
	switch {
	case prepared[d] != nil:
	case prepared == &w.shared:
		prepared[d], err = w.prepare(d, w.activeEdges())
	case w.plain && !w.inNamedGraph, w.tree.Size() > smallPath:
		prepared[d], err = w.prepare(d, w.ownEdges())
	default:
		prepared[d], err = w.moment.Prepare(w.key(d), func() core.Path { return w.path(d, w.ownEdges()) })
	}
	return prepared[d], err
}

func (w *walker) namedQueries() *queries {
	if w.own[w.active] == nil {
		if len(w.own) >= fewGraphs && len(w.active.Vertices()) < manyNodes {
			return &w.shared
		}
		if w.own == nil {
			w.own = map[adapter.NamedGraph]*queries{}
		}
		w.own[w.active] = new(queries)
	}
	return w.own[w.active]
}

// key names a query among all those of this version of the graph.
func (w *walker) key(d direction) string {
	key := [...]string{forward: ">", backward: "<"}[d] + w.tree.String()
	if w.inNamedGraph {
		key += " in " + w.active.Name()
	}
	return key
}

func (x *execution) ownEdges() *core.EdgeSet {
	if !x.inNamedGraph {
		return nil
	}
	return x.active.Edges()
}

// activeEdges returns the edges of whichever graph is active. The core may keep the set after the
// run, so it reaches the execution only through lent, which the run clears at its end.
func (x *execution) activeEdges() *core.EdgeSet {
	if x.lent == nil {
		x.lent = new(&x.active)
	}
	active := x.lent
	return &core.EdgeSet{Has: func(edge core.Edge) bool { return (*active).Has(edge) }}
}

func (w *walker) prepare(d direction, within *core.EdgeSet) (*core.Query, error) {
	if w.isLarge() {
		// An automaton can have a move for each pair of steps, up to the core's limit.
		const moveBytes, mostSteps = 128, 256
		steps := int64(min(w.tree.Size(), mostSteps))
		if err := cmp.Or(w.ctx.Err(), memory.Charge(w.ctx, moveBytes*steps*steps)); err != nil {
			return nil, err
		}
	}
	query, err := w.moment.Engine().Prepare(w.path(d, within))
	if err != nil {
		return nil, fmt.Errorf("%w, in %s", err, rdf.Shorten(w.tree.String()))
	}
	return query, nil
}

func (w *walker) path(d direction, within *core.EdgeSet) (p core.Path) {
	if w.plain {
		p = core.Path{Forward: core.LabelSet{Labels: w.step[forward].list()}, Backward: core.LabelSet{Labels: w.step[backward].list()}, NonEmpty: !w.tree.Nullable}
	} else {
		p, _ = w.data.Resolve(w.tree.Path(rdf.Type))
	}
	p.Within = within
	if d == backward {
		return p.Reverse()
	}
	return p
}

// maxReaders bounds the readers of one query, because each has arrays as long as the graph.
const maxReaders = 4

// idleReader returns a reader that is not in the middle of a listing.
func (x *execution) idleReader() *core.Reader {
	if x.busyReaders == len(x.readers) {
		x.readers = append(x.readers, x.moment.Reader())
	}
	return x.readers[x.busyReaders]
}

// reach yields, once each, the nodes that any source reaches. With a nil yield it only counts them.
func (w *walker) reach(d direction, sources []id, yield func([]id) error) (int, error) {
	query, err := w.query(d)
	if err != nil {
		return 0, err
	}
	reader := w.idleReader()
	if yield == nil {
		return reader.Count(query, sources)
	}
	if w.busyReaders < maxReaders-1 {
		w.busyReaders++
		err = reader.Reach(query, sources, yield)
		w.busyReaders--
		return 0, err
	}
	return 0, w.reachAtOnce(reader, query, sources, yield)
}

// freeResults is how many results for each vertex may wait in reachAtOnce before they count as held rows.
// They take no more memory than another reader would.
const freeResults = 4

// reachAtOnce collects the results before it yields them, since the last reader must be free for the closures after this one.
func (w *walker) reachAtOnce(reader *core.Reader, query *core.Query, sources []id, yield func([]id) error) error {
	const resultBytes = 8
	var all []id
	held := 0
	err := reader.Reach(query, sources, func(nodes []id) error {
		all, w.waiting = append(all, nodes...), w.waiting+len(nodes)
		more := min(len(nodes), max(0, w.waiting-freeResults*int(w.vertices)))
		held += more
		return cmp.Or(w.hold(more, "nested closures"), w.chargePeak(&w.chargedWaiting, w.waiting, resultBytes))
	})
	if err == nil {
		err = yield(all)
	}
	w.held, w.waiting = w.held-held, w.waiting-len(all)
	return err
}

func (w *walker) connects(subject, object id) (found bool, cost pairCost, err error) {
	query, err := w.query(forward)
	if err != nil {
		return false, cost, err
	}
	reader := w.idleReader()
	before := pairCost{reader.Answered().Search, reader.Work()}
	found, err = reader.Reachable(query, subject, object)
	return found, pairCost{reader.Answered().Search - before.searches, reader.Work() - before.work}, err
}
