package main

import (
	"context"
	"fmt"
	"strconv"

	"github.com/lcr-adapter/lcr-adapter/adapter"
)

// answerQuestion answers the one question that the flags ask.
func (a *asker) answerQuestion(ctx context.Context) error {
	var ask func(context.Context, adapter.Query) (adapter.Warnings, error)
	switch {
	case a.witness:
		ask = a.printWitness
	case a.isPair() && !a.count:
		ask = func(ctx context.Context, query adapter.Query) (adapter.Warnings, error) {
			return a.printReachable(ctx, query, adapter.Pair{From: a.from[0], To: a.to[0]})
		}
	case len(a.from) > 0 && len(a.to) > 0:
		ask = a.printConnectedPairs
	case a.count:
		ask = a.printCount
	default:
		ask = a.printSet
	}
	return a.timed(ctx, func(ctx context.Context) error {
		warnings, err := ask(ctx, a.query(a.path))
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

func (a *asker) printWitness(ctx context.Context, query adapter.Query) (adapter.Warnings, error) {
	witness, receipt, err := a.service.Witness(ctx, query, adapter.Pair{From: a.from[0], To: a.to[0]})
	if err != nil {
		return receipt.Warnings, err
	}
	if a.count && witness.Found {
		return receipt.Warnings, a.print(strconv.Itoa(len(witness.Edges)))
	}
	// The verdict comes first, because the empty path and no path both have no edges.
	err = a.print(strconv.FormatBool(witness.Found))
	for _, edge := range witness.Edges {
		err = a.print(edge.From, edge.Label, edge.To)
	}
	return receipt.Warnings, err
}

func (a *asker) set() adapter.Set {
	if len(a.from) > 0 {
		return adapter.Set{Nodes: a.from}
	}
	return adapter.Set{Nodes: a.to, Backward: true}
}

func (a *asker) printCount(ctx context.Context, query adapter.Query) (adapter.Warnings, error) {
	count, receipt, err := a.service.Count(ctx, query, a.set())
	if err != nil {
		return receipt.Warnings, err
	}
	return receipt.Warnings, a.print(strconv.Itoa(count))
}

func (a *asker) printSet(ctx context.Context, query adapter.Query) (adapter.Warnings, error) {
	summary, err := a.service.Reach(ctx, query, a.set(), a.limit, func(nodes []string) (err error) {
		for _, node := range nodes {
			err = a.print(node)
		}
		return err
	})
	return a.summarize(summary, err)
}

func (a *asker) printConnectedPairs(ctx context.Context, query adapter.Query) (adapter.Warnings, error) {
	if a.count {
		summary, err := a.service.Between(ctx, query, a.from, a.to, 0, func([]adapter.Pair) error { return nil })
		if err != nil {
			return summary.Warnings, err
		}
		return summary.Warnings, a.print(strconv.Itoa(summary.Count))
	}
	summary, err := a.service.Between(ctx, query, a.from, a.to, a.limit, func(pairs []adapter.Pair) (err error) {
		for _, pair := range pairs {
			err = a.print(pair.From, pair.To)
		}
		return err
	})
	return a.summarize(summary, err)
}

func (a *asker) summarize(summary adapter.Summary, err error) (adapter.Warnings, error) {
	if summary.Truncated {
		// On a terminal the warning belongs below the results.
		err = a.out.Flush()
		a.progress.warn(fmt.Sprintf("truncated: there are more results than --limit %d", a.limit))
	}
	return summary.Warnings, err
}
