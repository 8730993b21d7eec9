package main

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"time"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/plugin/host"
)

const batchPairs = 10_000

// boundary compares the time of questions to a go-plugin child with that of an empty call.
func boundary(h *harness) (*table, error) {
	t := newTable(1, "Graph", "Empty call µs", "One query µs", "Ratio", "On an open stream", "Pair in a batch ns", "Share of an empty call")
	for _, in := range []input{{real: "wn18rr", queries: "repeated"}, {real: "fb15k237", queries: "repeated"}, generated("pa", 1_000_000, 6, 8)} {
		graph, err := h.graphFile(in)
		if err != nil {
			return nil, err
		}
		query, pairs := randomPairs(in.vertices)
		if in.real != "" {
			query, pairs, err = h.commonestPath(in.queryFile(graph))
			if err != nil {
				return nil, err
			}
		}
		times, err := h.timeBoundary(graph, query, pairs)
		if err != nil {
			return nil, err
		}
		empty, perPair := times[0], times[3]/batchPairs
		t.add(in.String(), number(empty/1e3), number(times[1]/1e3), ratio(times[1], empty), ratio(times[2], empty), number(perPair), "1/"+number(empty/perPair))
	}
	return t, nil
}

func randomPairs(vertices int) (adapter.Query, []adapter.Pair) {
	random := rand.New(rand.NewPCG(1, 1))
	pairs := make([]adapter.Pair, min(vertices, 50*batchPairs))
	for i := range pairs {
		pairs[i] = adapter.Pair{From: vertex(random.IntN(vertices)), To: vertex(random.IntN(vertices))}
	}
	return adapter.Query{Path: "(<urn:p:0>|<urn:p:1>|<urn:p:3>)*"}, pairs
}

// commonestPath returns a query file's most common path, and its pairs repeated to fill one batch.
func (h *harness) commonestPath(file string) (query adapter.Query, pairs []adapter.Pair, err error) {
	text, err := h.gunzip(file)
	if err != nil {
		return query, nil, err
	}
	byPath := map[string][]adapter.Pair{}
	for line := range strings.Lines(string(text)) {
		fields := strings.Split(strings.TrimRight(line, "\r\n"), "\t")
		path := fields[2]
		byPath[path] = append(byPath[path], adapter.Pair{From: fields[0], To: fields[1]})
		if len(byPath[path]) > len(pairs) {
			query.Path, pairs = path, byPath[path]
		}
	}
	return query, slices.Repeat(pairs, batchPairs/len(pairs)+1)[:batchPairs:batchPairs], nil
}

// timeBoundary returns the nanoseconds of an empty call, a query, a query on a stream and a
// batch. They take turns, and each figure is the median of its turns' means.
func (h *harness) timeBoundary(graph string, query adapter.Query, pairs []adapter.Pair) (medians []float64, err error) {
	client, err := host.Launch(h.ctx, host.Config{Binary: h.binary, Flags: []string{"--data", graph}})
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, client.Close()) }()
	if err := client.WaitIndexed(h.ctx); err != nil {
		return nil, err
	}
	stream := client.Stream()
	defer stream.Close()
	check := func(_ []bool, receipt adapter.Receipt, err error) error {
		if len(receipt.UnknownNodes)+len(receipt.UnknownLabels) > 0 {
			return fmt.Errorf("unknown names: %+v", receipt.Warnings)
		}
		return err
	}
	next := func(count, call int) []adapter.Pair { return pairs[call*count%len(pairs):][:count] }
	kinds := []struct {
		calls int
		call  func(i int) error
	}{
		{200, func(int) error { return client.WaitReady(h.ctx) }},
		{200, func(i int) error { return check(client.Reachable(h.ctx, query, next(1, i))) }},
		{200, func(i int) error { return check(stream.Reachable(h.ctx, query, next(1, i))) }},
		{10, func(i int) error { return check(client.Reachable(h.ctx, query, next(batchPairs, i))) }},
	}
	const warmUp, turns = 20, 61
	means := make([][]float64, len(kinds))
	for turn := range warmUp + turns {
		for k, kind := range kinds {
			started := time.Now()
			for i := range kind.calls {
				if err := kind.call(turn*kind.calls + i); err != nil {
					return nil, err
				}
			}
			means[k] = append(means[k], float64(time.Since(started))/float64(kind.calls))
		}
	}
	for _, kindMeans := range means {
		medians = append(medians, median(kindMeans[warmUp:]))
	}
	return medians, nil
}
