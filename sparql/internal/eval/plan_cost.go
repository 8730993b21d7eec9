package eval

import (
	"errors"
	"math"

	"github.com/lcr-adapter/lcr-adapter/core"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/syntax"
)

// A cost estimates how many solutions a pattern has for each input row.
const (
	// A pattern with both ends fixed only filters rows. Testing an edge is quicker than testing a closure.
	edgeTest, closureTest = 0.25, 0.5
	// Subjects have few edges of one label, and objects often many.
	fanOut, fanIn = 2, 8
	// Closures are sampled only if the best cost so far exceeds minProbe, and for at most maxProbe solutions.
	minProbe, maxProbe = 32, 1 << 14
)

// cheapest returns the index of the part to run next. A closure from a constant can have any size up to the
// number of its labels' edges, so it is sampled when that could change the choice.
func (p *planner) cheapest(parts []*syntax.Pattern, k planContext) (best int) {
	if len(parts) == 1 {
		return 0
	}
	costs := make([]float64, len(parts))
	for i, part := range parts {
		if costs[i] = p.cost(part, k, 0); costs[i] < costs[best] {
			best = i
		}
	}
	for i := 0; i < len(parts) && costs[best] > minProbe; i++ {
		if i != best {
			if costs[i] = p.cost(parts[i], k, costs[best]); costs[i] < costs[best] {
				best = i
			}
		}
	}
	return best
}

// cost estimates the cost of a pattern. It samples closures for up to costToBeat solutions.
func (p *planner) cost(pattern *syntax.Pattern, k planContext, costToBeat float64) (cost float64) {
	p.fail(p.addWork(1))
	if p.err != nil {
		return 0
	}
	switch pattern.Kind {
	case syntax.Edge:
		return p.edgesCost(p.edges(pattern), k)
	case syntax.Closure:
		return p.closureCost(p.closure(pattern), k, costToBeat)
	case syntax.Values:
		if len(pattern.Certain.Among(k.maybe)) > 0 {
			return min(1, float64(pattern.Rows))
		}
		return float64(pattern.Rows)
	case syntax.Union:
		for _, part := range pattern.Parts {
			cost += p.cost(part, k, costToBeat)
		}
		return cost
	case syntax.Join:
		cost = 1
		for i, part := range pattern.Parts {
			if own := p.cost(part, k, costToBeat); i == 0 || own < cost {
				cost = own
			}
		}
		return cost
	case syntax.Graph:
		k.inGraph = true
		return p.cost(pattern.Parts[0], k, costToBeat)
	case syntax.Group, syntax.Select:
		k.maybe = k.maybe.Among(pattern.Visible)
	}
	if len(k.maybe) > 0 {
		k.maybe = k.maybe.Without(hiddenBy(pattern))
	}
	cost = p.cost(pattern.Parts[0], k, costToBeat)
	switch {
	case pattern.Kind == syntax.Select:
		return min(cost, float64(pattern.Limit))
	case pattern.Kind == syntax.Group && len(pattern.Bindings) == 0:
		return 1
	}
	return cost
}

func (p *planner) edgesCost(e *edges, k planContext) float64 {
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

func (p *planner) closureCost(c *closure, k planContext, costToBeat float64) float64 {
	size := float64(c.size)
	switch subject, object := p.isFixed(c.ends[forward], k), p.isFixed(c.ends[backward], k); {
	case subject && object:
		return closureTest
	case p.isConstant(c.ends[forward]):
		return p.probe(c, forward, costToBeat)
	case p.isConstant(c.ends[backward]):
		return p.probe(c, backward, costToBeat)
	case subject:
		return fanOut * math.Log2(2+size)
	case object:
		return fanIn * math.Sqrt(1+size)
	case !c.pattern.Path.Nullable:
		return size * math.Log2(2+size)
	case p.Omitted.any():
		// With both ends free the closure would be refused, so it must come last.
		return math.MaxFloat32
	}
	return float64(p.vertices) + size*math.Log2(2+size)
}

var errProbed = errors.New("probed")

// probe estimates how many nodes a closure reaches from its constant end, by listing some of them.
func (p *planner) probe(c *closure, d direction, costToBeat float64) float64 {
	start, upperBound := p.row[c.ends[d]], float64(min(c.size+1, int(p.vertices)))
	if start >= p.vertices || p.err != nil {
		return 1
	}
	if wanted := int(min(costToBeat, maxProbe)); !c.probedAll && c.probed < wanted {
		c.probed = 0
		_, err := c.walker.reach(d, []id{start}, func(nodes []id) error {
			c.probed += len(nodes)
			if c.probed >= wanted {
				return errProbed
			}
			return nil
		})
		c.probedAll = err == nil
		if !errors.Is(err, errProbed) {
			p.fail(err)
		}
	}
	switch {
	case c.probedAll:
		return float64(c.probed)
	case c.probed >= maxProbe:
		// Between these two bounds, the geometric mean is off by the smallest factor in the worst case.
		return math.Sqrt(float64(c.probed) * upperBound)
	}
	return upperBound
}
