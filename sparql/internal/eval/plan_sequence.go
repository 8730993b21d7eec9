package eval

import (
	"math"
	"slices"

	"github.com/lcr-adapter/lcr-adapter/sparql/internal/path"
	"github.com/lcr-adapter/lcr-adapter/sparql/internal/syntax"
)

// The steps of a path with '/' are parts of a join. Where duplicates do not matter and an end is fixed, the core can
// take them as one path. That visits each node once for each step, and earns one view. Until it has that view, it
// replaces the steps only where it does no more work than they would.

// mayMerge reports whether a sequence, which may be nil, could be one path at this point.
func mayMerge(whole *syntax.Pattern, k planContext) bool {
	if whole == nil || k.demand == everySolution {
		return false
	}
	subject, object := isCertain(whole.Subject, k), isCertain(whole.Object, k)
	// Towards a free end the steps go depth first, and so have a first solution long before a search has been through all nearer nodes.
	suits := subject && object || (subject || object) && k.demand == distinctSolutions
	return suits && countClosures(whole.Parts) > 0 && isShort(whole.Path)
}

// isShort keeps a merged path well within the core's limits, so that merging never gets a query refused.
func isShort(tree *path.Tree) bool {
	const mostSteps, mostLabels = 16, 256
	labels := 0
	tree.EachLink(forward, func(link *path.Tree, _ direction) { labels += len(link.Labels) })
	return labels <= mostLabels && tree.Size() <= mostSteps
}

func isCertain(end syntax.Node, k planContext) bool { return end.Term != "" || k.certain.Has(end.Var) }

func countClosures(steps []*syntax.Pattern) (count int) {
	for _, step := range steps {
		if step.Kind == syntax.Closure {
			count++
		}
		count += countClosures(step.Parts)
	}
	return count
}

// startOf returns the direction in which a sequence is walked.
func startOf(whole *syntax.Pattern, k planContext) direction {
	if isCertain(whole.Subject, k) {
		return forward
	}
	return backward
}

// sequence returns the operator of a whole sequence. It is never costed or run with both ends free, and so needs no step.
func (p *planner) sequence(whole *syntax.Pattern) *closure {
	if p.closureOf[whole] == nil {
		t := triple{execution: p.execution, pattern: whole, ends: [2]syntax.Var{p.slot(whole.Subject), p.slot(whole.Object)}, size: int(p.vertices)}
		p.closureOf[whole] = &closure{triple: t, walker: walker{execution: p.execution, tree: whole.Path}}
	}
	return p.closureOf[whole]
}

// indexed says whether an index answers the pairs, and the sets, of a closure in the default graph.
func (p *planner) indexed(c *closure, d direction, k planContext) (pairs, sets bool) {
	if k.inGraph {
		return false, false
	}
	query, err := c.walker.query(d)
	if err != nil {
		p.fail(err)
		return false, false
	}
	return query.Indexed()
}

// byView returns one operator for the parts, if they are the steps of a sequence that has a view. Otherwise it returns nil.
func (p *planner) byView(parts []*syntax.Pattern, k planContext) operator {
	whole := parts[0].Sequence
	if !mayMerge(whole, k) || !slices.Equal(parts, whole.Parts) {
		return nil
	}
	if _, sets := p.indexed(p.sequence(whole), startOf(whole, k), k); !sets {
		return nil
	}
	for i := 0; i < len(parts) && p.Omitted.any(); i++ {
		p.plan(parts[i], k) // It checks the step against what the load omitted.
	}
	return p.merged(whole, k)
}

func (p *planner) merged(whole *syntax.Pattern, k planContext) *closure {
	c := p.sequence(whole)
	c.before = k
	p.warn(&c.triple)
	return c
}

// stepsInARow describes the steps of one sequence that a join has placed with nothing between them.
type stepsInARow struct {
	whole  *syntax.Pattern
	before planContext
	// Their operators are those from start to end.
	count, start, end int
}

// appendPart plans the next part of a join. After the last step of a sequence, it may replace them all.
func (p *planner) appendPart(operators sequence, part *syntax.Pattern, placed *stepsInARow, k planContext) sequence {
	if part.Sequence != placed.whole || len(operators) != placed.end {
		*placed = stepsInARow{whole: part.Sequence, before: k, start: len(operators)}
	}
	operators = append(operators, inSequence(p.plan(part, k))...)
	whole := placed.whole
	if !mayMerge(whole, placed.before) || p.isShortcut(part, k) {
		placed.whole = nil
		return operators
	}
	placed.count, placed.end = placed.count+1, len(operators)
	if placed.count < len(whole.Parts) || p.stepsAreFaster(whole, placed.before) {
		return operators
	}
	return append(operators[:placed.start], p.merged(whole, placed.before))
}

// nodesPerRow is how many nodes a search visits in the time that the evaluator takes for a row and its pair test.
const nodesPerRow = 8

// isShortcut reports whether a step has no fixed end, and far fewer solutions than the steps that the walk could go on with.
func (p *planner) isShortcut(step *syntax.Pattern, k planContext) bool {
	whole := step.Sequence
	isNext := func(step *syntax.Pattern) bool {
		// A step has two ends, so with one variable the other is a constant.
		return (len(step.Certain) == 1 || len(step.Certain.Among(k.certain)) > 0) && len(step.Certain.Without(k.certain)) > 0
	}
	if isNext(step) || len(step.Certain.Without(k.certain)) == 0 {
		return false
	}
	walk := math.Inf(1)
	for _, other := range whole.Parts {
		if isNext(other) {
			walk = min(walk, p.cost(other, k, 0))
		}
	}
	return nodesPerRow*p.cost(step, k, 0) < walk
}

// stepsAreFaster reports whether the steps of a sequence beat a search for the whole.
func (p *planner) stepsAreFaster(whole *syntax.Pattern, k planContext) bool {
	d, isPair := startOf(whole, k), isCertain(whole.Subject, k) && isCertain(whole.Object, k)
	if _, hasView := p.indexed(p.sequence(whole), d, k); hasView {
		return false
	}
	closures, far := countClosures(whole.Parts), [...]syntax.Node{forward: whole.Object, backward: whole.Subject}[d]
	// An index spares the search of one closure. With further ones before it, duplicates can outweigh that.
	return slices.ContainsFunc(whole.Parts, func(step *syntax.Pattern) bool {
		var pairs, sets bool
		switch {
		case step.Kind != syntax.Closure:
		case isPair && closures == 1:
			pairs, _ = p.indexed(p.closure(step), forward, k)
		case isPair || closures > 2:
		case step.Object == far:
			_, sets = p.indexed(p.closure(step), forward, k)
		case step.Subject == far:
			_, sets = p.indexed(p.closure(step), backward, k)
		}
		return pairs || sets
	})
}
