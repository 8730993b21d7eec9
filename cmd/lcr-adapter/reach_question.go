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
		case a.witness:
			warnings, err = a.printWitness(ctx)
		case a.count:
			warnings, err = a.printCount(ctx)
		case a.isPair():
			warnings, err = a.printReachable(ctx, a.query, adapter.Pair{From: a.from[0], To: a.to[0]})
		default:
			warnings, err = a.printResults(ctx)
		}
		a.warner.report("", warnings)
		return err
	})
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
	err = a.print(strconv.FormatBool(witness.Found))
	for _, edge := range witness.Edges {
		err = a.print(edge.From, edge.Label, edge.To)
	}
	return receipt.Warnings, err
}

func (a *asker) hasBothEnds() bool { return len(a.from) > 0 && len(a.to) > 0 }

func (a *asker) set() adapter.Set {
	if len(a.from) > 0 {
		return adapter.Set{Nodes: a.from}
	}
	return adapter.Set{Nodes: a.to, Backward: true}
}

func (a *asker) printCount(ctx context.Context) (_ adapter.Warnings, err error) {
	var summary adapter.Summary
	if a.hasBothEnds() {
		summary, err = a.service.Between(ctx, a.query, a.from, a.to, 0, func([]adapter.Pair) error { return nil })
	} else {
		summary.Count, summary.Receipt, err = a.service.Count(ctx, a.query, a.set())
	}
	if err != nil {
		return summary.Warnings, err
	}
	return summary.Warnings, a.print(strconv.Itoa(summary.Count))
}

// printResults prints the connected pairs, or the nodes of the set.
func (a *asker) printResults(ctx context.Context) (_ adapter.Warnings, err error) {
	var summary adapter.Summary
	if a.hasBothEnds() {
		summary, err = a.service.Between(ctx, a.query, a.from, a.to, a.limit, func(pairs []adapter.Pair) (err error) {
			for _, pair := range pairs {
				err = a.print(pair.From, pair.To)
			}
			return err
		})
	} else {
		summary, err = a.service.Reach(ctx, a.query, a.set(), a.limit, func(nodes []string) (err error) {
			for _, node := range nodes {
				err = a.print(node)
			}
			return err
		})
	}
	if summary.Truncated {
		// Flush first, so that a terminal shows the warning below the results.
		err = a.out.Flush()
		a.progress.warn(fmt.Sprintf("truncated: there are more results than --limit %d", a.limit))
	}
	return summary.Warnings, err
}
