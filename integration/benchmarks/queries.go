package main

import "fmt"

// comparison is the results of one run, the baseline first.
type comparison struct {
	name    string
	results []result
}

func (l *lab) compare(inputs []input, flags ...string) ([]comparison, error) {
	var runs []comparison
	for _, in := range inputs {
		results, err := l.bench(in, flags...)
		if err != nil {
			return nil, fmt.Errorf("%v: %w", in, err)
		}
		runs = append(runs, comparison{in.String(), results})
	}
	return runs, nil
}

func pairTable(runs []comparison) *table {
	t := newTable(2, "Graph", "Method", "Build s", "Index MB", "True ns", "False ns", "True gain", "False gain")
	for _, run := range runs {
		base := run.results[0]
		t.add(run.name, base.Index, "", "", number(base.TrueNs), number(base.FalseNs), "", "")
		for _, r := range run.results[1:] {
			t.add("", r.Index, number(r.BuildSeconds), megabytes(r.IndexBytes), number(r.TrueNs), number(r.FalseNs),
				ratio(base.TrueNs, r.TrueNs), ratio(base.FalseNs, r.FalseNs))
		}
	}
	return t
}

func landmarks(l *lab) (*table, error) {
	runs, err := l.compare([]input{
		{real: "advogato"}, {real: "wn18rr"}, generated("pa", 125_000, 5, 8), generated("er", 125_000, 5, 8),
		{real: "advogato", queries: "mixed"}, {real: "wn18rr", queries: "mixed"},
	}, "--index", "search,li+,pruned")
	if err != nil {
		return nil, err
	}
	return pairTable(runs), plotGains("docs/benchmarks.png", runs)
}

func manyLabels(l *lab) (*table, error) {
	runs, err := l.compare([]input{
		{real: "codex-m", queries: "repeated"}, {real: "fb15k237", queries: "repeated"},
		{real: "codex-m", queries: "mixed"}, {real: "fb15k237", queries: "mixed"},
	}, "--index", "search,auto")
	return pairTable(runs), err
}

func hardGraphs(l *lab) (*table, error) {
	equal := generated("er", 25_000, 5, 16)
	equal.skew = "uniform"
	runs, err := l.compare([]input{equal, generated("dag", 200_000, 5, 8), generated("dag", 200_000, 5, 1)},
		"--index", "search,auto", "--memory", "64MiB")
	return pairTable(runs), err
}

func sets(l *lab) (*table, error) {
	runs, err := l.compare([]input{
		{real: "advogato", queries: "mixed"}, {real: "wn18rr", queries: "repeated"}, {real: "fb15k237", queries: "repeated"},
		generated("pa", 125_000, 5, 8), generated("er", 125_000, 5, 8),
	}, "--index", "bfs,auto", "--sets", "--draw", "200")
	t := newTable(1, "Graph", "bfs count µs", "auto count µs", "Gain", "bfs set µs", "auto set µs", "Gain")
	for _, run := range runs {
		bfs, auto := run.results[0], run.results[1]
		t.add(run.name, number(bfs.CountNs/1e3), number(auto.CountNs/1e3), ratio(bfs.CountNs, auto.CountNs),
			number(bfs.SetNs/1e3), number(auto.SetNs/1e3), ratio(bfs.SetNs, auto.SetNs))
	}
	return t, err
}

func techniques(l *lab) (*table, error) {
	return l.ablation("./core/internal/view", "BenchmarkTechniques")
}

func guides(l *lab) (*table, error) { return l.ablation("./core", "BenchmarkGuides") }

// ablation tabulates a Go benchmark that switches parts of an index on one by one.
func (l *lab) ablation(pkg, name string) (*table, error) {
	if _, err := realGraphs(); err != nil {
		return nil, err
	}
	lines, err := l.goBenchmark(pkg, name)
	var runs []comparison
	for i, line := range lines {
		if i == 0 || line.group != lines[i-1].group {
			runs = append(runs, comparison{name: line.group})
		}
		run, m := &runs[len(runs)-1], line.metrics
		run.results = append(run.results, result{
			Index: line.variant, BuildSeconds: m["build-s"], IndexBytes: m["index-B"], TrueNs: m["true-ns"], FalseNs: m["false-ns"],
		})
	}
	return pairTable(runs), err
}

func cancellation(l *lab) (*table, error) {
	lines, err := l.goBenchmark("./core", "BenchmarkCancellation")
	t := newTable(2, "Graph", "Method", "Longest wait ms")
	for _, line := range lines {
		t.add(line.group, line.variant, number(line.metrics["longest-ms"]))
	}
	return t, err
}
