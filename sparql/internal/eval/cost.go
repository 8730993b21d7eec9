package eval

import (
	"errors"
	"math"

	"github.com/lcr-adapter/lcr-adapter/core"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/syntax"
)

// A cost is about how many solutions a pattern has for each row that it is given.
const (
	// Tests give none of their own. That of an edge is the quicker.
	edgeTest, closureTest = 0.25, 0.5
	// Subjects have few edges of one label, and objects often many.
	fanOut, fanIn = 2, 8
	// No closure is probed to beat fewer solutions than leastProbe, or for more than mostProbe.
	leastProbe, mostProbe = 32, 1 << 14
)

// cheapest returns the part with which to go on. The size of a closure from a constant
// is anything up to that of its labels, so where it matters the closure is tried.
func (p *planner) cheapest(parts []*syntax.Pattern, k known) (best int) {
	if len(parts) == 1 {
		return 0
	}
	costs := make([]float64, len(parts))
	for i, part := range parts {
		if costs[i] = p.cost(part, k, 0); costs[i] < costs[best] {
			best = i
		}
	}
	for i := 0; i < len(parts) && costs[best] > leastProbe; i++ {
		if i != best {
			if costs[i] = p.cost(parts[i], k, costs[best]); costs[i] < costs[best] {
				best = i
			}
		}
	}
	return best
}

// cost probes closures for as many solutions as a rival has.
func (p *planner) cost(pattern *syntax.Pattern, k known, rival float64) (cost float64) {
	if p.fail(p.spend(1)); p.err != nil {
		return 0
	}
	switch pattern.Kind {
	case syntax.Edge:
		return p.edgesCost(p.edges(pattern), k)
	case syntax.Closure:
		return p.closureCost(p.closure(pattern, k), k, rival)
	case syntax.Values:
		if len(pattern.Certain.Among(k.maybe)) > 0 {
			return min(1, float64(pattern.Rows))
		}
		return float64(pattern.Rows)
	case syntax.Union:
		for _, part := range pattern.Parts {
			cost += p.cost(part, k, rival)
		}
		return cost
	case syntax.Join:
		cost = 1
		for i, part := range pattern.Parts {
			if own := p.cost(part, k, rival); i == 0 || own < cost {
				cost = own
			}
		}
		return cost
	case syntax.Graph:
		k.named = true
		return p.cost(pattern.Parts[0], k, rival)
	case syntax.Group, syntax.Select:
		k.maybe = k.maybe.Among(pattern.Visible)
	}
	if len(k.maybe) > 0 {
		k.maybe = k.maybe.Without(hiddenBy(pattern))
	}
	switch cost = p.cost(pattern.Parts[0], k, rival); {
	case pattern.Kind == syntax.Select:
		return min(cost, float64(pattern.Limit))
	case pattern.Kind == syntax.Group && len(pattern.Bindings) == 0:
		return 1
	}
	return cost
}

func (p *planner) edgesCost(e *edges, k known) float64 {
	size := float64(e.size)
	switch subject, object := p.isFixed(e.ends[forward], k), p.isFixed(e.ends[backward], k); {
	case subject && object:
		return min(size, edgeTest)
	case p.isConstant(e.ends[forward]):
		return p.degree(e, forward)
	case p.isConstant(e.ends[backward]):
		return p.degree(e, backward)
	case subject:
		return min(size, fanOut)
	case object:
		return min(size, fanIn)
	}
	return size
}

func (p *planner) degree(e *edges, d direction) (degree float64) {
	p.fail(p.neighbours(p.row[e.ends[d]], d, e.step[forward], func(_ core.Label, run []id) error {
		degree += float64(len(run))
		return nil
	}))
	return degree
}

func (p *planner) closureCost(c *closure, k known, rival float64) float64 {
	size := float64(c.size)
	switch subject, object := p.isFixed(c.ends[forward], k), p.isFixed(c.ends[backward], k); {
	case subject && object:
		return closureTest
	case p.isConstant(c.ends[forward]):
		return p.probe(c, forward, rival)
	case p.isConstant(c.ends[backward]):
		return p.probe(c, backward, rival)
	case subject:
		return fanOut * math.Log2(2+size)
	case object:
		return fanIn * math.Sqrt(1+size)
	case !c.pattern.Path.Nullable:
		return size * math.Log2(2+size)
	case p.Omitted.any():
		// It would be refused.
		return math.MaxFloat32
	}
	return float64(p.vertices) + size*math.Log2(2+size)
}

var errProbed = errors.New("probed")

func (p *planner) probe(c *closure, d direction, rival float64) float64 {
	start, most := p.row[c.ends[d]], float64(min(c.size+1, int(p.vertices)))
	if start >= p.vertices {
		return 1
	}
	if wanted := int(min(rival, mostProbe)); !c.probedAll && c.probed < wanted {
		c.probed = 0
		_, err := c.walker.reach(d, []id{start}, func(nodes []id) error {
			if c.probed += len(nodes); c.probed >= wanted {
				return errProbed
			}
			return nil
		})
		if c.probedAll = err == nil; !errors.Is(err, errProbed) {
			p.fail(err)
		}
	}
	switch {
	case c.probedAll:
		return float64(c.probed)
	case c.probed >= mostProbe:
		// The geometric mean is wrong by the smallest factor.
		return math.Sqrt(float64(c.probed) * most)
	}
	return most
}
