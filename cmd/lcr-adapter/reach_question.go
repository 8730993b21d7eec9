package main

import (
	"context"
	"fmt"
	"strconv"

	"github.com/lcr-adapter/lcr-adapter/adapter"
)

// answerQuestion answers the one question that the flags ask.
func (a *asker) answerQuestion(ctx context.Context) error {
	return a.ask(ctx, func(ctx context.Context) (err error) {
		var warnings adapter.Warnings
		switch {
		case a.witness && a.isPair():
			warnings, err = a.printWitness(ctx)
		case a.witness:
			warnings, err = a.finish(a.service.Paths(ctx, a.query, a.from, a.to, a.limit, each(a.printPath)))
		case a.edges:
			warnings, err = a.printEdges(ctx)
		case a.count && a.hasBothEnds():
			warnings, err = a.printCount(a.service.Between(ctx, a.query, a.from, a.to, 0, discard))
		case a.count:
			count, receipt, countErr := a.service.Count(ctx, a.query, a.set())
			warnings, err = a.printCount(adapter.Summary{Count: count, Receipt: receipt}, countErr)
		case a.tree:
			warnings, err = a.finish(a.service.Tree(ctx, a.query, a.set(), a.limit, each(a.printVisit)))
		case a.isPair():
			warnings, err = a.printReachable(ctx, a.query, adapter.Pair{From: a.from[0], To: a.to[0]})
		case a.hasBothEnds():
			warnings, err = a.finish(a.service.Between(ctx, a.query, a.from, a.to, a.limit, each(a.printPair)))
		default:
			warnings, err = a.finish(a.service.Reach(ctx, a.query, a.set(), a.limit, each(a.printNode)))
		}
		a.warner.report("", a.query.Path, warnings)
		return err
	})
}

func (a *asker) set() adapter.Set {
	if len(a.from) > 0 {
		return adapter.Set{Nodes: a.from}
	}
	return adapter.Set{Nodes: a.to, Backward: true}
}

func (a *asker) printReachable(ctx context.Context, query adapter.Query, pair adapter.Pair) (adapter.Warnings, error) {
	answers, receipt, err := a.service.Reachable(ctx, query, []adapter.Pair{pair})
	if err != nil {
		return receipt.Warnings, err
	}
	return receipt.Warnings, a.print(strconv.FormatBool(answers[0]))
}

func (a *asker) printWitness(ctx context.Context) (adapter.Warnings, error) {
	witness, receipt, err := a.service.Witness(ctx, a.query, adapter.Pair{From: a.from[0], To: a.to[0]})
	if err != nil {
		return receipt.Warnings, err
	}
	if a.count && witness.Found {
		return receipt.Warnings, a.print(strconv.Itoa(len(witness.Edges)))
	}
	// True or false comes first, because the empty path and no path both have no edges.
	return receipt.Warnings, a.printWalk(witness.Edges, strconv.FormatBool(witness.Found))
}

func (a *asker) printEdges(ctx context.Context) (adapter.Warnings, error) {
	ends := adapter.Ends{From: a.from, To: a.to, Shortest: a.shortest}
	if a.count {
		return a.printCount(a.service.Subgraph(ctx, a.query, ends, 0, discard))
	}
	return a.finish(a.service.Subgraph(ctx, a.query, ends, a.limit, each(a.printEdge)))
}

func (a *asker) printCount(summary adapter.Summary, err error) (adapter.Warnings, error) {
	if err != nil {
		return summary.Warnings, err
	}
	return summary.Warnings, a.print(strconv.Itoa(summary.Count))
}

// finish ends a list of results.
func (a *asker) finish(summary adapter.Summary, err error) (adapter.Warnings, error) {
	if summary.Truncated {
		// Flush first, so that a terminal shows the warning below the results.
		err = a.out.Flush()
		a.progress.warn(fmt.Sprintf("truncated: there are more results than --limit %d", a.limit))
	}
	return summary.Warnings, err
}

// each makes a function that prints a chunk of results.
func each[Result any](printOne func(Result) error) func([]Result) error {
	return func(results []Result) (err error) {
		for _, result := range results {
			err = printOne(result)
		}
		return err
	}
}

func discard[Result any]([]Result) error { return nil }

func (a *asker) printNode(node string) error { return a.print(node) }

func (a *asker) printPair(pair adapter.Pair) error { return a.print(pair.From, pair.To) }

func (a *asker) printEdge(edge adapter.Edge) error { return a.print(edge.From, edge.Label, edge.To) }

func (a *asker) printVisit(visit adapter.Visit) error {
	return a.print(visit.Node, strconv.Itoa(visit.Depth), visit.Previous, visit.Label)
}

// printPath heads the edges with the pair, whose line a script knows by its two fields.
func (a *asker) printPath(path adapter.ShortestPath) error {
	if a.count {
		return a.print(path.From, path.To, strconv.Itoa(len(path.Edges)))
	}
	return a.printWalk(path.Edges, path.From, path.To)
}

func (a *asker) printWalk(edges []adapter.Edge, heading ...string) error {
	err := a.print(heading...)
	for _, edge := range edges {
		err = a.printEdge(edge)
	}
	return err
}
