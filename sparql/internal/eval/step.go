package eval

import (
	"math/bits"
	"slices"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/core"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/path"
)

// For a triple pattern, forward is from its subject to its object.
type direction = path.Direction

const forward, backward = path.Forward, path.Backward

// labels is a set with one bit for each label. The empty set is nil.
type labels []uint64

func (s labels) has(label core.Label) bool {
	return int(label/64) < len(s) && s[label/64]>>(label%64)&1 != 0
}

func (s *labels) add(label core.Label) {
	if missing := int(label/64) + 1 - len(*s); missing > 0 {
		*s = append(*s, make(labels, missing)...)
	}
	(*s)[label/64] |= 1 << (label % 64)
}

func (s labels) list() (all []core.Label) {
	for i, word := range s {
		for ; word != 0; word &= word - 1 {
			all = append(all, core.Label(64*i+bits.TrailingZeros64(word)))
		}
	}
	return all
}

// A step is one hop, with the labels that it may follow in each direction.
type step [2]labels

// step returns the union of all the steps of a path that is followed in direction d.
func (x *execution) step(tree *path.Tree, d direction) step {
	sets := tree.Steps(d)
	return step{x.resolve(sets[forward]), x.resolve(sets[backward])}
}

// resolve turns the names in a label set into the graph's labels.
func (x *execution) resolve(set adapter.LabelSet) labels {
	var listed, others labels
	for _, name := range set.Labels {
		if label, hasEdges := x.label(name); hasEdges {
			listed.add(label)
		}
	}
	if !set.Except {
		return listed
	}
	for label := range core.Label(x.graph.Labels()) {
		if !listed.has(label) {
			others.add(label)
		}
	}
	return others
}

func (x *execution) label(iri string) (label core.Label, hasEdges bool) {
	label, known := x.data.FindLabel(iri)
	return label, known && x.graph.LabelEdges(label) > 0
}

func (x *execution) countEdges(s step) (count int) {
	for _, set := range s {
		for _, label := range set.list() {
			count += x.graph.LabelEdges(label)
		}
	}
	return count
}

// neighbours yields the vertices that are one edge away in the active graph, in runs that each have one label.
func (x *execution) neighbours(v id, d direction, allowed labels, yield func(core.Label, []id) error) (err error) {
	if v >= x.vertices || allowed == nil {
		return nil
	}
	runs := 0
	visit := func(label core.Label, run []id) bool {
		runs++
		switch {
		case !allowed.has(label):
		case x.inNamedGraph:
			err = x.namedNeighbours(v, d, label, run, yield)
		default:
			err = yield(label, run)
		}
		return err == nil
	}
	// Called in this way, the iterators are inlined and nothing is allocated.
	if d == forward {
		x.graph.Out(v)(visit)
	} else {
		x.graph.In(v)(visit)
	}
	if err != nil {
		return err
	}
	return x.addWork(1 + runs)
}

func (x *execution) namedNeighbours(v id, d direction, label core.Label, run []id, yield func(core.Label, []id) error) error {
	err := x.addWork(len(run))
	for i := 0; err == nil && i < len(run); i++ {
		if x.active.Has(edgeTo(v, d, label, run[i])) {
			err = yield(label, run[i:i+1])
		}
	}
	return err
}

// mayStep reports whether any graph has an edge by which a step leads on from v in direction d.
func (x *execution) mayStep(v id, d direction, s step) (found bool) {
	if allowed := s[d]; allowed != nil {
		x.graph.Out(v)(func(label core.Label, _ []id) bool { found = allowed.has(label); return !found })
	}
	if allowed := s[d.Opposite()]; allowed != nil && !found {
		x.graph.In(v)(func(label core.Label, _ []id) bool { found = allowed.has(label); return !found })
	}
	return found
}

// edgeTo returns the edge that leads from a vertex to a neighbour in direction d.
func edgeTo(v id, d direction, label core.Label, neighbour id) core.Edge {
	if d == backward {
		v, neighbour = neighbour, v
	}
	return core.Edge{From: v, Label: label, To: neighbour}
}

// isNode reports whether a term is the subject or object of a triple in the active graph.
func (x *execution) isNode(term id) bool {
	if term >= x.vertices {
		return false
	}
	if x.inNamedGraph {
		_, found := slices.BinarySearch(x.active.Vertices(), term)
		return found
	}
	for range x.graph.Out(term) {
		return true
	}
	for range x.graph.In(term) {
		return true
	}
	return false
}

// eachNode visits the nodes of the active graph.
func (x *execution) eachNode(visit func(id) error) (err error) {
	if x.inNamedGraph {
		nodes := x.active.Vertices()
		for i := 0; err == nil && i < len(nodes); i++ {
			err = visit(nodes[i])
		}
		return err
	}
	for v := id(0); err == nil && v < x.vertices; v++ {
		if err = x.addWork(1); err == nil && x.isNode(v) {
			err = visit(v)
		}
	}
	return err
}

// eachStart visits, once each, all the nodes of the active graph at which the step can start, and possibly other nodes.
func (x *execution) eachStart(s step, visit func(id) error) error {
	list := s[forward].list()
	if x.inNamedGraph || s[backward] != nil || len(list) > 1 && x.countEdges(s) > x.graph.Vertices()/4 {
		return x.eachNode(visit)
	}
	var seen bitSet
	for _, label := range list {
		for v := range x.graph.Tails(label) {
			if len(list) > 1 && !seen.add(uint64(v)) {
				continue
			}
			if err := visit(v); err != nil {
				return err
			}
		}
	}
	return nil
}
