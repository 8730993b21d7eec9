package eval

import (
	"slices"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/path"
)

// A closure matches a path with '*', '+', '?' or a count, or a whole sequence whose duplicates do not matter.
type closure struct {
	triple
	walker walker
	source [1]id
	// yields binds the far end in each direction. It is nil where that end is only counted.
	yields [2]func([]id) error

	// spent is the cost of the pair tests so far. When it is high and one end is a constant, all the
	// nodes that the constant reaches are listed once in reached, and later tests look there.
	spent   pairCost
	reached *bitSet

	// probed is how many solutions the planner has sampled, and probedAll says that there are no more.
	probed    int
	probedAll bool
}

// A pairCost counts the pair tests that needed a search, and the work done inside the indexes.
type pairCost struct{ searches, work int64 }

const (
	searchesPerListing = 32
	// A listing costs about workPerNode for each node. It is not worth doing for less than minListingWork.
	workPerNode, minListingWork = 2, 8192
)

func (c *closure) listingIsCheaper() bool {
	return c.spent.searches >= searchesPerListing || c.spent.work >= minListingWork+workPerNode*int64(min(c.size, int(c.vertices)))
}

func (c *closure) describe() (string, []operator) {
	name, how := "closure", ", as a regular path"
	switch {
	case c.pattern.Path.Kind == path.Sequence:
		name, how = "sequence", ", as one regular path"
	case c.walker.plain && !c.before.inGraph:
		how = ", by the index"
	}
	return c.describeAs(name, c.pattern.Path.String()) + how, nil
}

func (c *closure) setNext(next continuation) {
	c.next = next
	for d := range c.yields {
		if far := c.ends[1-d]; !c.counted[1-d] {
			c.yields[d] = func(nodes []id) error { return c.bindEach(far, nodes, next) }
		}
	}
}

func (c *closure) compile(next continuation) continuation {
	c.setNext(next)
	run := func() error {
		switch subject, object := c.row[c.ends[forward]], c.row[c.ends[backward]]; {
		case subject != unbound && object != unbound:
			return c.testPair(subject, object)
		case subject != unbound:
			return c.from(forward)
		}
		return c.from(backward)
	}
	return func() error {
		if c.row[c.ends[forward]] != unbound || c.row[c.ends[backward]] != unbound {
			return run()
		}
		start := func(v id) error { return c.bind(c.ends[forward], v, run) }
		if !c.pattern.Path.Nullable {
			return c.eachStart(c.step, start)
		}
		if c.Omitted.any() {
			return c.Omitted.refuseZeroLength(c.pattern.Path)
		}
		return c.eachNode(start)
	}
}

func (c *closure) from(d direction) error {
	c.source[0] = c.row[c.ends[d]]
	if !c.isNode(c.source[0]) {
		if matches, err := c.matchesNonNode(); !matches {
			return err
		}
		return c.bind(c.ends[d.Opposite()], c.source[0], c.next)
	}
	// GRAPH ?g may try every node of many small graphs, and this test is much quicker than a question to the core.
	if tree := c.pattern.Path; c.inNamedGraph && tree.Kind != path.Sequence && !c.mayStep(c.source[0], d, c.step) {
		if !tree.Nullable {
			return nil
		}
		return c.bind(c.ends[d.Opposite()], c.source[0], c.next)
	}
	return c.walk(d, c.source[:])
}

// walk continues with each node that the sources reach, or once with their count.
func (c *closure) walk(d direction, sources []id) error {
	count, err := c.walker.reach(d, sources, c.yields[d])
	if err != nil || c.yields[d] != nil {
		return err
	}
	return c.emitCount(count, c.next)
}

func (c *closure) testPair(subject, object id) error {
	var found bool
	err := c.addWork(1)
	switch {
	case err != nil:
	case subject == object && !c.isNode(subject):
		found, err = c.matchesNonNode()
	case max(subject, object) < c.vertices:
		found, err = c.connects(subject, object)
	}
	if !found || err != nil {
		return err
	}
	return c.next()
}

func (c *closure) connects(subject, object id) (bool, error) {
	d, far := forward, object
	if !c.isConstant(c.ends[forward]) {
		d, far = backward, subject
	}
	if c.reached == nil && c.listingIsCheaper() && c.isConstant(c.ends[d]) && !c.inNamedGraph {
		c.reached, c.source[0] = new(bitSet), c.row[c.ends[d]]
		_, err := c.walker.reach(d, c.source[:], func(nodes []id) error {
			for _, v := range nodes {
				c.reached.add(uint64(v))
			}
			return nil
		})
		if err != nil {
			return false, err
		}
	}
	if c.reached != nil {
		return c.reached.has(uint64(far)), nil
	}
	found, cost, err := c.walker.connects(subject, object)
	c.spent = pairCost{c.spent.searches + cost.searches, c.spent.work + cost.work}
	return found, err
}

// matchesNonNode reports whether the path matches, at length zero, a term that is not a node of the active graph.
func (c *closure) matchesNonNode() (bool, error) {
	if !c.pattern.Path.Nullable {
		return false, nil
	}
	tree, subject, object := c.pattern.Path, c.pinned[c.ends[forward]], c.pinned[c.ends[backward]]
	matches := (subject || object) && nullableForConstant(tree)
	if tree.Kind == path.Sequence {
		// Each step needs a pinned end of its own.
		matches = subject && object && len(tree.Parts) == 2 && nullableForConstant(tree.Parts[0]) && nullableForConstant(tree.Parts[1])
	}
	if !matches && c.Omitted.any() {
		return false, c.Omitted.refuseZeroLength(c.pattern.Path)
	}
	return matches, nil
}

// nullableForConstant is Nullable for a constant that is not in the graph. Such a constant
// matches no sequence, because the middle of a sequence is a variable.
func nullableForConstant(tree *path.Tree) bool {
	return tree.Kind == path.ZeroOrMore || tree.Kind == path.ZeroOrOne || tree.Kind == path.Counted && tree.Min == 0 ||
		tree.Kind != path.Sequence && slices.ContainsFunc(tree.Parts, nullableForConstant)
}

// A multiSource runs a closure when only the distinct nodes at its far end matter. It collects
// the sources from all the solutions before it, and then walks once from all of them.
type multiSource struct {
	sources   operator
	closure   *closure
	direction direction
}

func (m *multiSource) describe() (string, []operator) {
	return "distinct " + m.closure.show(m.closure.ends[m.direction.Opposite()]) + ": one walk from all sources", []operator{m.sources, m.closure}
}

func (m *multiSource) compile(next continuation) continuation {
	c, far := m.closure, m.closure.ends[m.direction.Opposite()]
	var seen tupleSet
	var sources, nonNodes []id
	collect := m.sources.compile(func() error {
		c.source[0] = c.row[c.ends[m.direction]]
		if !seen.add(c.source[:]) {
			return nil
		}
		if c.isNode(c.source[0]) {
			sources = append(sources, c.source[0])
			return nil
		}
		matches, err := c.matchesNonNode()
		if matches {
			nonNodes = append(nonNodes, c.source[0])
		}
		return err
	})
	c.setNext(next)
	return func() error {
		seen, sources, nonNodes = tupleSet{}, sources[:0], nonNodes[:0]
		if err := collect(); err != nil {
			return err
		}
		if err := c.bindEach(far, nonNodes, next); err != nil || len(sources) == 0 {
			return err
		}
		return c.walk(m.direction, sources)
	}
}
