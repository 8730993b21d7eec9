package eval

import (
	"slices"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/path"
)

// A walker follows a closure between nodes of the active graph.
type walker interface {
	// reach passes on, once each, the nodes that any source reaches. With a nil yield it only counts them.
	reach(d direction, sources []id, yield func([]id) error) (count int, err error)
	connects(subject, object id) (found bool, cost effort, err error)
	String() string
}

// A closure matches a path with '*', '+' or '?'.
type closure struct {
	triple
	walker walker
	source [1]id

	// spent is what pair tests have cost. When that is much and one end is a constant,
	// all that it reaches is listed once, in reached.
	spent   effort
	reached *bitSet

	// probed is how many solutions the planner has seen, and probedAll says that there are no more.
	probed    int
	probedAll bool
}

// An effort is the searches that no index spared, and the work inside the indexes.
type effort struct{ searches, work int64 }

const (
	searchesPerListing = 32
	// Listing costs about workPerNode for each node, and is never done for less than leastWork.
	workPerNode, leastWork = 2, 8192
)

func (c *closure) isWorthListing() bool {
	return c.spent.searches >= searchesPerListing || c.spent.work >= leastWork+workPerNode*int64(min(c.size, int(c.vertices)))
}

func (c *closure) describe() (string, []operator) {
	return c.describeAs("closure", c.pattern.Path.String()) + ", " + c.walker.String(), nil
}

func (c *closure) link(next sink) sink {
	c.next = next
	var yields [2]func([]id) error
	for d := range yields {
		if far := c.ends[1-d]; !c.counted[1-d] {
			yields[d] = func(nodes []id) error { return c.bindEach(far, nodes, next) }
		}
	}
	run := func() error {
		switch subject, object := c.row[c.ends[forward]], c.row[c.ends[backward]]; {
		case subject != unbound && object != unbound:
			return c.test(subject, object)
		case subject != unbound:
			return c.from(forward, yields[forward])
		}
		return c.from(backward, yields[backward])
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
			return c.Omitted.lacksNodes(c.pattern.Path)
		}
		return c.eachNode(start)
	}
}

func (c *closure) from(d direction, yield func([]id) error) error {
	if c.source[0] = c.row[c.ends[d]]; !c.isNode(c.source[0]) {
		if stays, err := c.staysOutside(); !stays {
			return err
		}
		return c.bind(c.ends[d.Opposite()], c.source[0], c.next)
	}
	count, err := c.walker.reach(d, c.source[:], yield)
	if err != nil || yield != nil {
		return err
	}
	return c.weigh(count, c.next)
}

func (c *closure) test(subject, object id) error {
	var found bool
	err := c.spend(1)
	switch {
	case err != nil:
	case subject == object && !c.isNode(subject):
		found, err = c.staysOutside()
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
	if c.reached == nil && c.isWorthListing() && c.isConstant(c.ends[d]) && !c.inNamed {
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
	c.spent = effort{c.spent.searches + cost.searches, c.spent.work + cost.work}
	return found, err
}

// staysOutside reports whether the path leads from a term that is no node to itself.
func (c *closure) staysOutside() (bool, error) {
	if !c.pattern.Path.Nullable {
		return false, nil
	}
	stays := (c.pinned[c.ends[forward]] || c.pinned[c.ends[backward]]) && keepsConstant(c.pattern.Path)
	if !stays && c.Omitted.any() {
		return false, c.Omitted.lacksNodes(c.pattern.Path)
	}
	return stays, nil
}

// keepsConstant is Nullable for a constant that is not in the graph. Such a one
// gets through no sequence, because the middle of a sequence is a variable.
func keepsConstant(tree *path.Tree) bool {
	return tree.Kind == path.ZeroOrMore || tree.Kind == path.ZeroOrOne ||
		tree.Kind != path.Sequence && slices.ContainsFunc(tree.Parts, keepsConstant)
}

// gathered is a closure of whose solutions only the distinct far ends matter. It
// collects the sources from all solutions before it, and then walks once.
type gathered struct {
	sources   operator
	closure   *closure
	direction direction
}

func (g *gathered) describe() (string, []operator) {
	return "distinct " + g.closure.show(g.closure.ends[g.direction.Opposite()]) + ": one walk from all sources", []operator{g.sources, g.closure}
}

func (g *gathered) link(next sink) sink {
	c, far := g.closure, g.closure.ends[g.direction.Opposite()]
	var seen tupleSet
	var sources, outside []id
	collect := g.sources.link(func() error {
		if c.source[0] = c.row[c.ends[g.direction]]; !seen.add(c.source[:]) {
			return nil
		}
		if c.isNode(c.source[0]) {
			sources = append(sources, c.source[0])
			return nil
		}
		stays, err := c.staysOutside()
		if stays {
			outside = append(outside, c.source[0])
		}
		return err
	})
	yield := func(nodes []id) error { return c.bindEach(far, nodes, next) }
	return func() error {
		seen, sources, outside = tupleSet{}, sources[:0], outside[:0]
		if err := collect(); err != nil {
			return err
		}
		if err := yield(outside); err != nil || len(sources) == 0 {
			return err
		}
		if !c.counted[g.direction.Opposite()] {
			_, err := c.walker.reach(g.direction, sources, yield)
			return err
		}
		count, err := c.walker.reach(g.direction, sources, nil)
		if err != nil {
			return err
		}
		return c.weigh(count, next)
	}
}
