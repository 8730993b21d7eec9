package main

import (
	"errors"
	"fmt"
	"runtime"
	"slices"
	"strings"
)

func cores(h *harness) (*table, error) {
	const runs = 3
	t := newTable(1, "Graph", "Edges", "Landmarks", "Index MB", "One core s", "Two cores s", "Gain")
	for _, model := range []string{"pa", "er"} {
		in := generated(model, 1e6, 6, 8)
		graph, err := h.graphFile(in)
		if err != nil {
			return nil, err
		}
		var seconds [2][]float64
		var report inspection
		for i := range 2 * runs {
			report, err = h.inspect(1+i%2, "--data", graph, "--index", "pruned")
			if err != nil {
				return nil, err
			}
			seconds[i%2] = append(seconds[i%2], report.BuildSeconds)
		}
		one, two := median(seconds[0]), median(seconds[1])
		t.add(in.String(), number(report.Edges), number(report.Landmarks), megabytes(report.LandmarkBytes), number(one), number(two), ratio(one, two))
	}
	return t, nil
}

func median(values []float64) float64 { return slices.Sorted(slices.Values(values))[len(values)/2] }

func scale(h *harness) (*table, error) {
	const manyEdges = 10_000_000
	t := newTable(1, "Graph", "Edges", "Build s", "Index MB")
	var previous inspection
	for i, in := range []input{generated("pa", 1e6, 6, 8), generated("pa", 1e7, 6, 8), generated("chain", manyEdges+1, 1, 1), generated("star", manyEdges+1, 1, 1)} {
		graph, err := h.graphFile(in)
		if err != nil {
			return nil, err
		}
		r, err := h.inspect(runtime.GOMAXPROCS(0), "--data", graph)
		if err != nil {
			return nil, err
		}
		if in.model != "pa" {
			count, err := h.command(h.binary, "reach", "--data", graph, "--index", "views", "--precompute", "<urn:p:0>+", "--from", "<urn:v:0>", "--path", "<urn:p:0>+", "--count").Output()
			if err != nil || strings.TrimSpace(string(count)) != fmt.Sprint(manyEdges) {
				return nil, errors.Join(fmt.Errorf("%v: counted %q", in, count), err)
			}
		}
		t.add(in.String(), number(r.Edges), number(r.BuildSeconds), megabytes(r.LandmarkBytes))
		if i == 1 {
			t.add("growth", ratio(r.Edges, previous.Edges), ratio(r.BuildSeconds, previous.BuildSeconds), ratio(r.LandmarkBytes, previous.LandmarkBytes))
		}
		previous = r
	}
	return t, nil
}
