package main

import "fmt"

// A result is one index's entry in the report of the bench command.
type result struct {
	Index        string  `json:"index"`
	BuildSeconds float64 `json:"build_seconds"`
	IndexBytes   float64 `json:"index_bytes"`
	TrueNs       float64 `json:"true_ns"`
	FalseNs      float64 `json:"false_ns"`
	CountNs      float64 `json:"count_ns"`
	SetNs        float64 `json:"set_ns"`
}

// A comparison holds the results for one graph, with the baseline first.
type comparison struct {
	name    string
	Results []result
}

// compare runs the bench command on each input. That fails if an index gives a wrong answer.
func (h *harness) compare(inputs []input, flags ...string) (runs []comparison, err error) {
	for _, in := range inputs {
		graph, err := h.graphFile(in)
		if err != nil {
			return nil, err
		}
		args := append([]string{"bench", "--json", "--data", graph}, flags...)
		if in.queries != "" {
			args = append(args, "--queries", in.queryFile(graph))
		}
		run := comparison{name: in.String()}
		if err := decode(h.command(h.binary, args...), &run); err != nil {
			return nil, fmt.Errorf("%v: %w", in, err)
		}
		runs = append(runs, run)
	}
	return runs, nil
}

func pairTable(runs []comparison) *table {
	t := newTable(2, "Graph", "Method", "Build s", "Index MB", "True ns", "False ns", "True gain", "False gain")
	for _, run := range runs {
		base := run.Results[0]
		t.add(run.name, base.Index, "", "", number(base.TrueNs), number(base.FalseNs), "", "")
		for _, r := range run.Results[1:] {
			t.add("", r.Index, number(r.BuildSeconds), megabytes(r.IndexBytes), number(r.TrueNs), number(r.FalseNs),
				ratio(base.TrueNs, r.TrueNs), ratio(base.FalseNs, r.FalseNs))
		}
	}
	return t
}

func landmarks(h *harness) (*table, error) {
	runs, err := h.compare([]input{
		{real: "advogato"}, {real: "wn18rr"}, generated("pa", 125_000, 5, 8), generated("er", 125_000, 5, 8),
		{real: "advogato", queries: "mixed"}, {real: "wn18rr", queries: "mixed"},
	}, "--index", "search,li+,pruned")
	if err != nil {
		return nil, err
	}
	return pairTable(runs), plotGains("docs/benchmarks.png", runs)
}

func manyLabels(h *harness) (*table, error) {
	runs, err := h.compare([]input{
		{real: "codex-m", queries: "repeated"}, {real: "fb15k237", queries: "repeated"},
		{real: "codex-m", queries: "mixed"}, {real: "fb15k237", queries: "mixed"},
	}, "--index", "search,auto")
	return pairTable(runs), err
}

func hardGraphs(h *harness) (*table, error) {
	equal := generated("er", 25_000, 5, 16)
	equal.skew = "uniform"
	runs, err := h.compare([]input{equal, generated("dag", 200_000, 5, 8), generated("dag", 200_000, 5, 1)},
		"--index", "search,auto", "--memory", "64MiB")
	return pairTable(runs), err
}

func sets(h *harness) (*table, error) {
	runs, err := h.compare([]input{
		{real: "advogato", queries: "mixed"}, {real: "wn18rr", queries: "repeated"}, {real: "fb15k237", queries: "repeated"},
		generated("pa", 125_000, 5, 8), generated("er", 125_000, 5, 8),
	}, "--index", "bfs,auto", "--sets", "--draw", "200")
	t := newTable(1, "Graph", "bfs count µs", "auto count µs", "Gain", "bfs set µs", "auto set µs", "Gain")
	for _, run := range runs {
		bfs, auto := run.Results[0], run.Results[1]
		t.add(run.name, number(bfs.CountNs/1e3), number(auto.CountNs/1e3), ratio(bfs.CountNs, auto.CountNs),
			number(bfs.SetNs/1e3), number(auto.SetNs/1e3), ratio(bfs.SetNs, auto.SetNs))
	}
	return t, err
}

func techniques(h *harness) (*table, error) {
	return h.ablation("./core/internal/view", "BenchmarkTechniques")
}

func guides(h *harness) (*table, error) { return h.ablation("./core", "BenchmarkGuides") }

// ablation tabulates a Go benchmark that switches parts of an index on one by one.
func (h *harness) ablation(pkg, name string) (*table, error) {
	if testData == "" {
		return nil, errNoRealGraphs
	}
	lines, err := h.goBenchmark(pkg, name)
	var runs []comparison
	for i, line := range lines {
		if i == 0 || line.group != lines[i-1].group {
			runs = append(runs, comparison{name: line.group})
		}
		run, m := &runs[len(runs)-1], line.metrics
		run.Results = append(run.Results, result{
			Index: line.variant, BuildSeconds: m["build-s"], IndexBytes: m["index-B"], TrueNs: m["true-ns"], FalseNs: m["false-ns"],
		})
	}
	return pairTable(runs), err
}

func cancellation(h *harness) (*table, error) {
	lines, err := h.goBenchmark("./core", "BenchmarkCancellation")
	t := newTable(2, "Graph", "Method", "Longest wait ms")
	for _, line := range lines {
		t.add(line.group, line.variant, number(line.metrics["longest-ms"]))
	}
	return t, err
}
